/* SPDX-License-Identifier: GPL-2.0 */
/* The decompression libraries, behind one interface. */
#ifndef _STRIDEFIB_CODEC_H
#define _STRIDEFIB_CODEC_H

#include <bzlib.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "types.h"

enum codec_result {
	CODEC_GOING,
	CODEC_MEMBER_ENDED,
	CODEC_DAMAGED,
	CODEC_NO_MEMORY,
};

union codec_state {
	z_stream gzip;
	bz_stream bzip2;
	lzma_stream xz;
	ZSTD_DStream *zstd;
};

/* A step moves @in and @out past what it has taken and given. */
struct codec_buffers {
	u8 *in, *in_end, *out, *out_end;
};

/* One member of a file lies between @begin, which may fail, and @end. */
struct codec {
	bool (*begin)(union codec_state *state);
	enum codec_result (*step)(union codec_state *state,
				  struct codec_buffers *at);
	void (*end)(union codec_state *state);
};

const struct codec *codec_find(const u8 *start, size_t size);
bool codec_may_begin(const u8 *start, size_t size);

#endif
