// SPDX-License-Identifier: GPL-2.0
/* Batches with AVX2: eight addresses at a time. */

#include "batch_path.h"

#if defined(__x86_64__) && !defined(__CHECKER__)
#include <immintrin.h>

#define VECTOR_TARGET __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define VECTOR_FN static VECTOR_TARGET __always_inline
#define LANES 8

typedef u32 vector __attribute__((vector_size(32), aligned(4)));

VECTOR_FN vector gather(const struct arena *arena, vector offset)
{
	return (vector)_mm256_i32gather_epi32((const int *)arena,
					      (__m256i)offset, 1);
}

VECTOR_FN vector popcount(vector x)
{
	const __m256i of_nibble = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));

	x = (vector)_mm256_shuffle_epi8(of_nibble, (__m256i)(x & 0x0f0f0f0f)) +
	    (vector)_mm256_shuffle_epi8(of_nibble, (__m256i)(x >> 4 & 0x0f0f0f0f));
	return x * 0x01010101 >> 24;
}

VECTOR_FN u32 lanes_with(vector entry, u32 bits)
{
	return _mm256_movemask_ps((__m256)((entry & bits) != 0));
}

VECTOR_FN vector to_host_order(vector words)
{
	const __m256i swap = _mm256_broadcastsi128_si256(
		_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13,
			      12));

	return (vector)_mm256_shuffle_epi8((__m256i)words, swap);
}

/* The @nth 32 bits of each of eight addresses, in host order. */
VECTOR_FN vector address_words(const struct in6_addr *addr, u32 nth)
{
	const __m128i *one = (const __m128i *)addr;
	__m256i pair[4], first, second;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(pair); i++)
		pair[i] = _mm256_loadu2_m128i(one + 4 + i, one + i);
	first = nth < 2 ? _mm256_unpacklo_epi32(pair[0], pair[1]) :
			  _mm256_unpackhi_epi32(pair[0], pair[1]);
	second = nth < 2 ? _mm256_unpacklo_epi32(pair[2], pair[3]) :
			   _mm256_unpackhi_epi32(pair[2], pair[3]);
	return to_host_order(
		(vector)(nth % 2 ? _mm256_unpackhi_epi64(first, second) :
				   _mm256_unpacklo_epi64(first, second)));
}

#include "batch_vector.h"

static bool usable(void)
{
	return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

const struct batch_ops batch_avx2 = {
	.name = "avx2",
	.usable = usable,
	.flat = { flat32 },
	.packed = { packed32, packed128 },
	.multibit = { multibit32, multibit128 },
};
#endif
