// SPDX-License-Identifier: GPL-2.0
/* Not gzread(), which waits for a full buffer and so cannot serve a dialogue. */

#include <fcntl.h>
#include <unistd.h>

#include "source.h"

#define GZIP_MAGIC "\x1f\x8b"
#define GZIP_ONLY (16 + MAX_WBITS)

static const struct {
	const char *magic, *problem;
} foreign[] = {
	{ "BZh", "bzip2 is not read here; pipe it through bzcat" },
	{ "\3757zXZ", "xz is not read here; pipe it through xzcat" },
	{ "\x28\xb5\x2f\xfd", "zstd is not read here; pipe it through zstdcat" },
	{ "PK\3\4", "this is a zip archive or a spreadsheet, not text" },
};

static size_t read_raw(struct source *source, size_t at)
{
	ssize_t got;

	do
		got = read(source->fd, source->raw + at, sizeof(source->raw) - at);
	while (got < 0 && errno == EINTR);
	if (got < 0)
		source->problem = strerror(errno);
	source->ended = got <= 0;
	return got < 0 ? 0 : got;
}

static bool begins_with(const struct source *source, size_t size, const char *magic)
{
	return size >= strlen(magic) &&
	       !memcmp(source->raw, magic, strlen(magic));
}

/* "-" is standard input. Afterwards two bytes are at hand, if there are two. */
int source_open(struct source *source, const char *path, struct error *error)
{
	size_t size = 0, i;

	memset(source, 0, offsetof(struct source, raw));
	source->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
					 dup(STDIN_FILENO);
	if (source->fd < 0)
		return fail(error, "%s: %m", path);
	while (size < strlen(GZIP_MAGIC) && !source->ended)
		size += read_raw(source, size);

	for (i = 0; i < ARRAY_SIZE(foreign); i++)
		if (begins_with(source, size, foreign[i].magic))
			source->problem = foreign[i].problem;
	source->gzipped = begins_with(source, size, GZIP_MAGIC);
	if (source->gzipped && inflateInit2(&source->stream, GZIP_ONLY) != Z_OK)
		source->problem = strerror(ENOMEM);
	if (source->problem) {
		close(source->fd);
		return fail(error, "%s: %s", path, source->problem);
	}

	source->next = source->raw;
	source->end = source->raw + (source->gzipped ? 0 : size);
	source->stream.next_in = source->raw;
	source->stream.avail_in = size;
	if (source->gzipped)
		source_refill(source);
	return 0;
}

void source_close(struct source *source)
{
	if (source->gzipped)
		inflateEnd(&source->stream);
	close(source->fd);
}

static void inflate_some(struct source *source)
{
	z_stream *stream = &source->stream;
	int result;

	if (!stream->avail_in) {
		stream->next_in = source->raw;
		stream->avail_in = read_raw(source, 0);
	}
	/* Tapes and some servers pad with zeros. */
	while (!source->in_member && stream->avail_in && !*stream->next_in) {
		stream->next_in++;
		stream->avail_in--;
	}
	if (!stream->avail_in && !source->in_member)
		return;

	result = inflate(stream, Z_NO_FLUSH);
	source->in_member = result != Z_STREAM_END;
	if (result == Z_STREAM_END)
		inflateReset(stream); /* gzip files may be joined */
	else if (result == Z_BUF_ERROR && !source->problem)
		source->problem = "the file is cut off; fetch it again";
	else if (result == Z_MEM_ERROR)
		source->problem = strerror(ENOMEM);
	else if (result != Z_OK && !source->problem)
		source->problem = "the compressed data is damaged";
	source->ended = source->problem;
}

/* Wait for more bytes. Returns false if there are none. */
bool source_refill(struct source *source)
{
	z_stream *stream = &source->stream;

	if (!source->gzipped) {
		source->next = source->raw;
		source->end = source->raw +
			      (source->ended ? 0 : read_raw(source, 0));
		return source->next < source->end;
	}

	stream->next_out = source->inflated;
	stream->avail_out = sizeof(source->inflated);
	while (stream->next_out < source->inflated + 2 && !source->ended)
		inflate_some(source);
	source->next = source->inflated;
	source->end = stream->next_out;
	return source->next < source->end;
}
