// SPDX-License-Identifier: GPL-2.0

#include "codec.h"

#define GZIP_ONLY (16 + MAX_WBITS)

static enum codec_result result_of(bool going, bool ended, bool no_memory)
{
	if (going || ended)
		return going ? CODEC_GOING : CODEC_MEMBER_ENDED;
	return no_memory ? CODEC_NO_MEMORY : CODEC_DAMAGED;
}

/* Three of the libraries name their fields as zlib does. */
#define RUN(stream, at, call)                                    \
	({                                                       \
		int result;                                      \
		(stream)->next_in = (void *)(at)->in;            \
		(stream)->avail_in = (at)->in_end - (at)->in;    \
		(stream)->next_out = (void *)(at)->out;          \
		(stream)->avail_out = (at)->out_end - (at)->out; \
		result = (call);                                 \
		(at)->in = (at)->in_end - (stream)->avail_in;    \
		(at)->out = (at)->out_end - (stream)->avail_out; \
		result;                                          \
	})

static bool gzip_begin(union codec_state *state)
{
	state->gzip = (z_stream){};
	return inflateInit2(&state->gzip, GZIP_ONLY) == Z_OK;
}

static enum codec_result gzip_step(union codec_state *state,
				   struct codec_buffers *at)
{
	int got = RUN(&state->gzip, at, inflate(&state->gzip, Z_NO_FLUSH));

	return result_of(got == Z_OK || got == Z_BUF_ERROR, got == Z_STREAM_END,
			 got == Z_MEM_ERROR);
}

static void gzip_end(union codec_state *state)
{
	inflateEnd(&state->gzip);
}

static bool bzip2_begin(union codec_state *state)
{
	state->bzip2 = (bz_stream){};
	return BZ2_bzDecompressInit(&state->bzip2, 0, 0) == BZ_OK;
}

static enum codec_result bzip2_step(union codec_state *state,
				    struct codec_buffers *at)
{
	int got = RUN(&state->bzip2, at, BZ2_bzDecompress(&state->bzip2));

	return result_of(got == BZ_OK, got == BZ_STREAM_END, got == BZ_MEM_ERROR);
}

static void bzip2_end(union codec_state *state)
{
	BZ2_bzDecompressEnd(&state->bzip2);
}

static bool xz_begin(union codec_state *state)
{
	state->xz = (lzma_stream){};
	return lzma_stream_decoder(&state->xz, UINT64_MAX, 0) == LZMA_OK;
}

static enum codec_result xz_step(union codec_state *state,
				 struct codec_buffers *at)
{
	int got = RUN(&state->xz, at, lzma_code(&state->xz, LZMA_RUN));

	return result_of(got == LZMA_OK || got == LZMA_BUF_ERROR,
			 got == LZMA_STREAM_END, got == LZMA_MEM_ERROR);
}

static void xz_end(union codec_state *state)
{
	lzma_end(&state->xz);
}

static bool zstd_begin(union codec_state *state)
{
	ZSTD_bounds window = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);

	state->zstd = ZSTD_createDStream();
	/* By default it refuses what "zstd --long=30" writes. */
	if (state->zstd)
		ZSTD_DCtx_setParameter(state->zstd, ZSTD_d_windowLogMax,
				       window.upperBound);
	return state->zstd;
}

static enum codec_result zstd_step(union codec_state *state,
				   struct codec_buffers *at)
{
	ZSTD_outBuffer out = { at->out, at->out_end - at->out };
	ZSTD_inBuffer in = { at->in, at->in_end - at->in };
	size_t left = ZSTD_decompressStream(state->zstd, &out, &in);

	at->in += in.pos;
	at->out += out.pos;
	return result_of(left && !ZSTD_isError(left), !left,
			 ZSTD_getErrorCode(left) == ZSTD_error_memory_allocation);
}

static void zstd_end(union codec_state *state)
{
	ZSTD_freeDStream(state->zstd);
}

static const struct {
	const char *magic;
	struct codec codec;
} codecs[] = {
	{ "\x1f\x8b", { gzip_begin, gzip_step, gzip_end } },
	{ "BZh", { bzip2_begin, bzip2_step, bzip2_end } },
	{ "\3757zXZ", { xz_begin, xz_step, xz_end } },
	{ "\x28\xb5\x2f\xfd", { zstd_begin, zstd_step, zstd_end } },
	/* pzstd begins with a frame to be skipped. */
	{ "\x50\x2a\x4d\x18", { zstd_begin, zstd_step, zstd_end } },
};

/* NULL for what is not compressed. */
const struct codec *codec_find(const u8 *start, size_t size)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(codecs); i++)
		if (size >= strlen(codecs[i].magic) &&
		    !memcmp(start, codecs[i].magic, strlen(codecs[i].magic)))
			return &codecs[i].codec;
	return NULL;
}

/* Could more bytes make these a magic number? */
bool codec_may_begin(const u8 *start, size_t size)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(codecs); i++)
		if (size < strlen(codecs[i].magic) &&
		    !memcmp(start, codecs[i].magic, size))
			return true;
	return false;
}
