/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_SOURCE_H
#define _STRIDEFIB_SOURCE_H

#include <stdio.h>

#include "codec.h"
#include "error.h"

#define SOURCE_BUFFER (1 << 16)
#define SOURCE_UNPACKED_MAX (64ULL << 30)
#define CUT_OFF "the file is cut off; fetch it again"

/**
 * struct source - the bytes of a file or pipe, decompressed if they need it
 * @next: the next of those at hand
 * @end: their end
 * @name: for messages
 * @fd: where more come from
 * @size: of the file, or 0 for a pipe
 * @taken: bytes read from @fd
 * @given: bytes up to @end, once decompressed
 * @codec: what they pass through, or NULL
 * @in_member: @state is inside a member, where the file must not end
 * @drained: @fd has no more
 * @ended: nor has @codec
 * @cut_off: they ended inside a member
 * @problem: why they ended early, or NULL
 * @state: @codec's
 * @at: how far @codec is in @raw and in @bytes
 * @raw: as read, if compressed
 * @bytes: where @next points
 */
struct source {
	const u8 *next, *end;
	const char *name;
	int fd;
	u64 size, taken, given;
	const struct codec *codec;
	bool in_member, drained, ended, cut_off;
	const char *problem;
	union codec_state state;
	struct codec_buffers at;
	u8 raw[SOURCE_BUFFER], bytes[SOURCE_BUFFER];
};

struct source *source_open(const char *path, struct error *error);
void source_close(struct source *source);
size_t source_peek(struct source *source, size_t wanted);
size_t source_read(struct source *source, void *to, size_t size);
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
