// SPDX-License-Identifier: GPL-2.0
/* Batches with AVX-512: sixteen addresses at a time. */

#include "batch_path.h"

#if defined(__x86_64__) && !defined(__CHECKER__)
#include <immintrin.h>

#define VECTOR_TARGET \
	__attribute__((target("avx512f,avx512bw,avx512dq,bmi2,popcnt")))
#define VECTOR_FN static VECTOR_TARGET __always_inline
#define LANES 16

typedef u32 vector __attribute__((vector_size(64), aligned(4)));

VECTOR_FN vector gather(const struct arena *arena, vector offset)
{
	return (vector)_mm512_i32gather_epi32((__m512i)offset, arena, 1);
}

/* Not VPOPCNTD, which the first CPUs with AVX-512 lack. */
VECTOR_FN vector popcount(vector x)
{
	const __m512i of_nibble = _mm512_broadcast_i32x4(
		_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));

	x = (vector)_mm512_shuffle_epi8(of_nibble, (__m512i)(x & 0x0f0f0f0f)) +
	    (vector)_mm512_shuffle_epi8(of_nibble, (__m512i)(x >> 4 & 0x0f0f0f0f));
	return x * 0x01010101 >> 24;
}

VECTOR_FN u32 lanes_with(vector entry, u32 bits)
{
	return _mm512_test_epi32_mask((__m512i)entry, _mm512_set1_epi32(bits));
}

VECTOR_FN vector to_host_order(vector words)
{
	const __m512i swap = _mm512_broadcast_i32x4(
		_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13,
			      12));

	return (vector)_mm512_shuffle_epi8((__m512i)words, swap);
}

/* The @nth 32 bits of each of sixteen addresses, in host order. */
VECTOR_FN vector address_words(const struct in6_addr *addr, u32 nth)
{
	const vector every_fourth = { 0, 4, 8, 12, 16, 20, 24, 28,
				      0, 4, 8, 12, 16, 20, 24, 28 };
	const vector *word = (const vector *)addr;
	vector first =
		(vector)_mm512_permutex2var_epi32((__m512i)word[0],
						  (__m512i)(every_fourth + nth),
						  (__m512i)word[1]);
	vector second =
		(vector)_mm512_permutex2var_epi32((__m512i)word[2],
						  (__m512i)(every_fourth + nth),
						  (__m512i)word[3]);

	return to_host_order((vector)_mm512_mask_blend_epi32(0xff00, (__m512i)first,
							     (__m512i)second));
}

#include "batch_vector.h"

static bool usable(void)
{
	return __builtin_cpu_supports("avx512bw") &&
	       __builtin_cpu_supports("avx512dq");
}

const struct batch_ops batch_avx512 = {
	.name = "avx512",
	.usable = usable,
	.flat = { flat32 },
	.packed = { packed32, packed128 },
	.multibit = { multibit32, multibit128 },
};
#endif
