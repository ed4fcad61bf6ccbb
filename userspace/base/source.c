// SPDX-License-Identifier: GPL-2.0
/* It never waits for more than was asked, so that it can serve a dialogue. */

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "progress.h"
#include "source.h"

/* Against decompression bombs. Real tables compress some 5 to 30 times. */
#define RATIO_MAX 1000
#define ANY_RATIO_UP_TO (256ULL << 20)
#define TOO_MUCH \
	"it unpacks to more than 64 GiB, or to over 1000 times its size; if that is meant, unpack it into a pipe"

static size_t read_raw(struct source *source, u8 *to, size_t room)
{
	ssize_t got = 0;

	while (!source->drained && (got = read(source->fd, to, room)) < 0 &&
	       errno == EINTR)
		continue;
	if (got < 0)
		source->problem = strerror(errno);
	source->drained = got <= 0;
	if (source->drained)
		return 0;
	source->taken += got;
	progress_at(source->taken, source->size);
	return got;
}

static void stop(struct source *source, const char *problem)
{
	source->problem = source->problem ?: problem;
	source->ended = true;
}

/* Compressed files may be joined, and tapes and some servers pad them with zeros. */
static void begin_member(struct source *source)
{
	struct codec_buffers *at = &source->at;

	while (at->in < at->in_end && !*at->in)
		at->in++;
	if (at->in == at->in_end) {
		source->ended = source->drained;
		return;
	}
	source->in_member = source->codec->begin(&source->state);
	if (!source->in_member)
		stop(source, strerror(ENOMEM));
}

static void decompress(struct source *source)
{
	struct codec_buffers *at = &source->at;
	const u8 *before = at->out;
	enum codec_result result;

	if (!source->in_member)
		begin_member(source);
	result = source->in_member ? source->codec->step(&source->state, at) :
				     CODEC_GOING;
	if (result == CODEC_MEMBER_ENDED) {
		source->codec->end(&source->state);
		source->in_member = false;
	} else if (result != CODEC_GOING) {
		stop(source,
		     result == CODEC_DAMAGED ?
			     "the compressed data is damaged; fetch the file again" :
			     strerror(ENOMEM));
	} else if (at->out > before || at->in < at->in_end || source->ended) {
		return;
	} else if (source->drained) {
		source->cut_off = !source->problem;
		stop(source, CUT_OFF);
	} else {
		at->in = source->raw;
		at->in_end = at->in +
			     read_raw(source, at->in, sizeof(source->raw));
	}
}

static bool unpacks_to_too_much(const struct source *source)
{
	return source->given > SOURCE_UNPACKED_MAX ||
	       source->given > max(ANY_RATIO_UP_TO, source->taken * RATIO_MAX);
}

/* Returns how many bytes are at hand: fewer than @wanted only at the end. */
size_t source_peek(struct source *source, size_t wanted)
{
	size_t had = source->end - source->next;
	struct codec_buffers *at = &source->at;

	if (had >= wanted)
		return had;
	source->next = memmove(source->bytes, source->next, had);
	at->out = source->bytes + had;
	while (at->out < source->next + wanted && !source->ended) {
		if (source->codec) {
			decompress(source);
		} else {
			at->out += read_raw(source, at->out,
					    at->out_end - at->out);
			source->ended = source->drained;
		}
	}
	source->end = at->out;
	source->given += source->end - source->next - had;
	if (source->codec && unpacks_to_too_much(source))
		stop(source, TOO_MUCH);
	return source->end - source->next;
}

/* Returns less than @size only at the end. */
size_t source_read(struct source *source, void *to, size_t size)
{
	size_t done = 0, part;

	while (done < size && (part = min(source_peek(source, 1), size - done))) {
		memcpy((u8 *)to + done, source->next, part);
		source->next += part;
		done += part;
	}
	return done;
}

static void choose_codec(struct source *source)
{
	size_t size = source_peek(source, 1);

	while (!source->ended && codec_may_begin(source->next, size))
		size = source_peek(source, size + 1);
	source->codec = codec_find(source->next, size);
	if (!source->codec)
		return;
	source->at.in = memcpy(source->raw, source->next, size);
	source->at.in_end = source->raw + size;
	source->end = source->next;
	source->given = 0;
	source->ended = false;
}

const char *source_name(const char *path)
{
	return strcmp(path, "-") ? path : "<stdin>";
}

/* "-" is standard input. @path must outlive the source. */
struct source *source_open(const char *path, struct error *error)
{
	struct source *source = calloc(1, sizeof(*source));
	struct stat file;

	if (!source) {
		fail_memory(error);
		return NULL;
	}
	source->name = source_name(path);
	source->next = source->bytes;
	source->end = source->bytes;
	source->at.out_end = source->bytes + sizeof(source->bytes);
	source->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
					 dup(STDIN_FILENO);
	if (source->fd < 0 || fstat(source->fd, &file)) {
		source->problem = strerror(errno);
	} else {
		source->size = S_ISREG(file.st_mode) ? file.st_size : 0;
		choose_codec(source);
	}
	if (!source->problem)
		return source;
	fail(error, "%s: %s", path, source->problem);
	source_close(source);
	return NULL;
}

void source_close(struct source *source)
{
	if (source->in_member)
		source->codec->end(&source->state);
	if (source->fd >= 0)
		close(source->fd);
	free(source);
}
