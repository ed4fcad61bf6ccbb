/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_SOURCE_H
#define _STRIDEFIB_SOURCE_H

#include <stdio.h>
#include <zlib.h>

#include "error.h"

#define SOURCE_BUFFER (1 << 16)

/**
 * struct source - the bytes of a file or pipe, decompressed if they need it
 * @next: the next of those at hand
 * @end: their end
 * @fd: where more come from
 * @gzipped: they pass through @stream
 * @in_member: @stream is inside a gzip member, where the file must not end
 * @ended: there are no more
 * @problem: why they ended early, or NULL
 * @stream: zlib's state
 * @raw: as read
 * @inflated: as decompressed
 */
struct source {
	const u8 *next, *end;
	int fd;
	bool gzipped, in_member, ended;
	const char *problem;
	z_stream stream;
	u8 raw[SOURCE_BUFFER], inflated[SOURCE_BUFFER];
};

int source_open(struct source *source, const char *path, struct error *error);
void source_close(struct source *source);
bool source_refill(struct source *source);

/* The next byte, or EOF; see @source->problem then. */
static inline int source_get(struct source *source)
{
	if (unlikely(source->next == source->end) && !source_refill(source))
		return EOF;
	return *source->next++;
}

#endif
