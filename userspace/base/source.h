/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_SOURCE_H
#define _STRIDEFIB_SOURCE_H

#include <iconv.h>
#include <stdio.h>
#include <zlib.h>

#include "error.h"

#define SOURCE_BUFFER (1 << 16)
#define CUT_OFF "the file is cut off; fetch it again"
#define NOT_TEXT "this is not a text file, or is UTF-16 with no byte-order mark"

/**
 * struct source - the bytes of a file or pipe, decompressed, and in UTF-8 if they were in UTF-16
 * @next: the next of those at hand
 * @end: their end
 * @name: for messages
 * @size: of the file, or 0 for a pipe
 * @given: bytes up to @end
 * @is_decoded: they are not the file's own bytes
 * @ended: there are no more
 * @cut_off: they ended inside a compressed stream or a character
 * @problem: why they ended early, or NULL
 * @inner: the source that they are decoded from, or NULL
 * @read: makes some more, or sets @ended
 * @close: undoes the making of this source alone
 * @fd: the state of the one that has no @inner
 * @gzip: of one that inflates
 * @archive: of one that decompresses another format
 * @block: what that has made, and is yet to be taken
 * @left: its size
 * @utf16: of one that converts
 * @bytes: where @next points
 */
struct source {
	const u8 *next, *end;
	const char *name;
	u64 size, given;
	bool is_decoded, ended, cut_off;
	const char *problem;
	struct source *inner;
	size_t (*read)(struct source *source, u8 *to, size_t room);
	void (*close)(struct source *source);
	union {
		int fd;
		z_stream gzip;
		struct {
			struct archive *archive;
			const void *block;
			size_t left;
		};
		iconv_t utf16;
	};
	u8 bytes[SOURCE_BUFFER];
};

struct source *source_open(const char *path, struct error *error);
void source_close(struct source *source);
size_t source_peek(struct source *source, size_t wanted);
size_t source_read(struct source *source, void *to, size_t size);
bool source_begins_with(struct source *source, const char *bytes);
const char *source_name(const char *path);

/* The next byte, or EOF; see @source->problem then. */
static inline int source_get(struct source *source)
{
	if (unlikely(source->next == source->end) && !source_peek(source, 1))
		return EOF;
	return *source->next++;
}

static inline u64 source_offset(const struct source *source)
{
	return source->given - (source->end - source->next);
}

#endif
