// SPDX-License-Identifier: GPL-2.0
/* It never waits for more than was asked, so that it can serve a dialogue. */

#include <archive.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "progress.h"
#include "source.h"

#define GZIP_ONLY (16 + MAX_WBITS)
/* What libarchive waits for, to tell the format. */
#define SIGNATURE_MAX 14
#define DAMAGED "the compressed data is damaged; fetch the file again"

/* Against decompression bombs. Real tables compress some 5 to 30 times. */
#define RATIO_MAX 1000
#define ANY_RATIO_UP_TO (256ULL << 20)
#define UNPACKED_MAX (64ULL << 30)
#define TOO_MUCH \
	"it unpacks to more than 64 GiB, or to over 1000 times its size; if that is meant, unpack it into a pipe"

/* With @problem NULL, at the proper end. A problem of the inner source is the real cause. */
static size_t stop(struct source *source, const char *problem)
{
	if (source->inner && source->inner->problem)
		problem = source->inner->problem;
	source->problem = problem;
	source->cut_off = problem && !strcmp(problem, CUT_OFF);
	source->ended = true;
	return 0;
}

static size_t read_file(struct source *source, u8 *to, size_t room)
{
	ssize_t got = TEMP_FAILURE_RETRY(read(source->fd, to, room));

	progress_at(source->given, source->size);
	return got > 0 ? (size_t)got : stop(source, got ? strerror(errno) : NULL);
}

static void close_file(struct source *source)
{
	close(source->fd);
}

/* libarchive does not check gzip's CRC, and so would let a damaged table through. */
static size_t read_gzip(struct source *source, u8 *to, size_t room)
{
	struct source *inner = source->inner;
	z_stream *gzip = &source->gzip;
	int result;

	/* Files may be joined, and tapes and some servers pad them with zeros. */
	while (!gzip->total_in && source_peek(inner, 1) && !*inner->next)
		inner->next++;
	gzip->avail_in = source_peek(inner, 1);
	if (!gzip->avail_in && !gzip->total_in)
		return stop(source, NULL);
	gzip->next_in = (u8 *)inner->next;
	gzip->next_out = to;
	gzip->avail_out = room;
	result = inflate(gzip, Z_NO_FLUSH);
	inner->next = gzip->next_in;
	if (result == Z_STREAM_END)
		inflateReset(gzip);
	else if (result == Z_MEM_ERROR)
		stop(source, strerror(ENOMEM));
	else if (result != Z_OK)
		stop(source, result == Z_BUF_ERROR ? CUT_OFF : DAMAGED);
	return room - gzip->avail_out;
}

static void close_gzip(struct source *source)
{
	inflateEnd(&source->gzip);
}

static la_ssize_t give_to_archive(struct archive *archive, void *data,
				  const void **bytes)
{
	struct source *inner = data;
	size_t size = source_peek(inner, 1);

	*bytes = inner->next;
	inner->next += size;
	return size;
}

static size_t stop_archive(struct source *source)
{
	if (archive_errno(source->archive) == ENOMEM)
		return stop(source, strerror(ENOMEM));
	return stop(source, source->inner->ended ? CUT_OFF : DAMAGED);
}

static size_t read_archive(struct source *source, u8 *to, size_t room)
{
	const struct source *inner = source->inner;
	la_int64_t offset;
	int result = source->left ?
			     ARCHIVE_OK :
			     archive_read_data_block(source->archive,
						     &source->block,
						     &source->left, &offset);

	/* It would pass over whatever follows a bzip2 stream. */
	if (result == ARCHIVE_EOF)
		return stop(source,
			    source_peek(source->inner, 1) ||
					    (u64)archive_filter_bytes(source->archive,
								      -1) <
						    inner->given ?
				    DAMAGED :
				    NULL);
	if (result != ARCHIVE_OK)
		return stop_archive(source);
	room = min(room, source->left);
	memcpy(to, source->block, room);
	source->block = (const u8 *)source->block + room;
	source->left -= room;
	return room;
}

static void close_archive(struct source *source)
{
	archive_read_free(source->archive);
}

static size_t read_utf16(struct source *source, u8 *to, size_t room)
{
	struct source *inner = source->inner;
	size_t had = source_peek(inner, 2), left = had;
	char *out = (char *)to;

	if (iconv(source->utf16, (char **)&inner->next, &left, &out, &room) ==
		    (size_t)-1 &&
	    errno == EILSEQ)
		stop(source, "the file begins as UTF-16 does, but is not that");
	else if (left == had && source_peek(inner, had + 1) == had)
		stop(source, had ? CUT_OFF : NULL);
	return (u8 *)out - to;
}

static void close_utf16(struct source *source)
{
	iconv_close(source->utf16);
}

static bool unpacks_to_too_much(const struct source *source)
{
	const struct source *file = source;

	while (file->inner)
		file = file->inner;
	return source->is_decoded &&
	       source->given > min(UNPACKED_MAX, max(ANY_RATIO_UP_TO,
						     file->given * RATIO_MAX));
}

/* Returns how many bytes are at hand: fewer than @wanted only at the end. */
size_t source_peek(struct source *source, size_t wanted)
{
	size_t had = source->end - source->next, size = had;

	if (had >= wanted)
		return had;
	source->next = memmove(source->bytes, source->next, had);
	while (size < wanted && !source->ended)
		size += source->read(source, source->bytes + size,
				     sizeof(source->bytes) - size);
	source->end = source->next + size;
	source->given += size - had;
	if (unpacks_to_too_much(source))
		stop(source, TOO_MUCH);
	return size;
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

bool source_begins_with(struct source *source, const char *bytes)
{
	size_t i;

	for (i = 0; bytes[i]; i++)
		if (source_peek(source, i + 1) <= i ||
		    source->next[i] != (u8)bytes[i])
			return false;
	return true;
}

/* Puts a new source, which is yet to get its state, over @*top. */
static bool push(struct source **top,
		 size_t (*read)(struct source *source, u8 *to, size_t room),
		 void (*close)(struct source *source))
{
	struct source *source = calloc(1, sizeof(*source));

	if (!source)
		return false;
	source->next = source->bytes;
	source->end = source->bytes;
	source->read = read;
	source->close = close;
	source->inner = *top;
	if (*top) {
		source->name = (*top)->name;
		source->size = (*top)->size;
		source->is_decoded = true;
	}
	*top = source;
	return true;
}

static bool push_archive(struct source **top)
{
	struct archive *archive = push(top, read_archive, close_archive) ?
					  archive_read_new() :
					  NULL;
	struct archive_entry *entry;

	if (!archive)
		return false;
	(*top)->archive = archive;
	archive_read_support_filter_bzip2(archive);
	archive_read_support_filter_xz(archive);
	archive_read_support_filter_zstd(archive);
	archive_read_support_format_raw(archive);
	archive_read_support_format_empty(archive);
	if (archive_read_open(archive, (*top)->inner, NULL, give_to_archive, NULL))
		stop_archive(*top);
	else if (archive_read_next_header(archive, &entry))
		stop(*top, NULL);
	(*top)->is_decoded = archive_filter_count(archive) != 1;
	return true;
}

/* These two return false without memory. */
static bool decompress(struct source **top)
{
	size_t size = source_peek(*top, 1);

	if (source_begins_with(*top, "\x1f\x8b"))
		return push(top, read_gzip, close_gzip) &&
		       inflateInit2(&(*top)->gzip, GZIP_ONLY) == Z_OK;
	/* Whoever has typed so short a line is waiting for its answer. */
	return !size ||
	       (size < SIGNATURE_MAX && strchr("\r\n", (*top)->next[size - 1])) ||
	       push_archive(top);
}

static bool decode(struct source **top)
{
	iconv_t utf16;

	if (!source_begins_with(*top, "\xff\xfe") &&
	    !source_begins_with(*top, "\xfe\xff"))
		return true;
	utf16 = iconv_open("UTF-8", "UTF-16");
	if (utf16 == (iconv_t)-1) {
		(*top)->next = (*top)->end;
		stop(*top,
		     errno == ENOMEM ?
			     strerror(errno) :
			     "the file is in UTF-16, for which this system's iconv has no converter");
		return true;
	}
	if (!push(top, read_utf16, close_utf16)) {
		iconv_close(utf16);
		return false;
	}
	(*top)->utf16 = utf16;
	return true;
}

const char *source_name(const char *path)
{
	return strcmp(path, "-") ? path : "<stdin>";
}

/* "-" is standard input. @path must outlive the source. */
struct source *source_open(const char *path, struct error *error)
{
	struct source *source = NULL;
	struct stat file;

	if (!push(&source, read_file, close_file)) {
		fail_memory(error);
		return NULL;
	}
	source->name = source_name(path);
	source->fd = strcmp(path, "-") ? open(path, O_RDONLY | O_CLOEXEC) :
					 dup(STDIN_FILENO);
	if (source->fd < 0 || fstat(source->fd, &file))
		stop(source, strerror(errno));
	else if (S_ISREG(file.st_mode))
		source->size = file.st_size;
	if (!source_peek(source, 1) && source->problem)
		fail(error, "%s: %s", path, source->problem);
	else if (!decompress(&source) || !decode(&source))
		fail_memory(error);
	else
		return source;
	source_close(source);
	return NULL;
}

void source_close(struct source *source)
{
	if (source->inner)
		source_close(source->inner);
	source->close(source);
	free(source);
}
