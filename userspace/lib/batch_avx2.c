// SPDX-License-Identifier: GPL-2.0
/* Batches with AVX2: eight IPv4 addresses, or one line of a tree, at a time. */

#include "batch_path.h"

#if defined(__x86_64__) && !defined(__CHECKER__)
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define VECTOR_FN static AVX2 __always_inline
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

#include "batch_vector.h"

static AVX2 void group32(const struct arena *arena, const u32 *addr, u32 *hop)
{
	vector_group32(arena, addr, hop);
}

/* The line is read whole, as an arena is made of whole lines. */
VECTOR_FN u32 rank(const u32 *keys, u32 count, u32 bits)
{
	u32 first = (uintptr_t)keys % ARENA_LINE / sizeof(*keys);
	const vector *line = (const vector *)(keys - first);
	u32 below = _mm256_movemask_ps((__m256)(line[0] < bits)) |
		    _mm256_movemask_ps((__m256)(line[1] < bits)) << LANES;

	return __builtin_popcount(_bzhi_u32(below >> first, count) >> 1);
}

static AVX2 void group128(const struct arena *arena,
			  const struct in6_addr *addr, u32 *hop)
{
	batch_staged128(arena, addr, hop, rank);
}

static bool usable(void)
{
	return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
}

const struct batch_ops batch_avx2 = { "avx2", usable, group32, group128 };
#endif
