// SPDX-License-Identifier: GPL-2.0
/* Batches with AVX-512: sixteen addresses, or one line of a tree, at a time. */

#include "batch_path.h"

#if defined(__x86_64__) && !defined(__CHECKER__)
#include <immintrin.h>

#define AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,bmi2,popcnt")))
#define VECTOR_FN static AVX512 __always_inline
#define LANES 16

typedef u32 vector __attribute__((vector_size(64), aligned(4)));

VECTOR_FN vector gather(const struct arena *arena, vector offset)
{
	return (vector)_mm512_i32gather_epi32((__m512i)offset, arena, 1);
}

/* Not VPOPCNTD, which the first processors with AVX-512 lack. */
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

#include "batch_vector.h"

static AVX512 void group32(const struct arena *arena, const u32 *addr, u32 *hop)
{
	vector_group32(arena, addr, hop);
}

/* A struct descent128 in each lane, with its bits in two halves. */
struct descents {
	vector entry, high, low;
};

/* The @nth 32 bits of each of sixteen addresses, in host order. */
VECTOR_FN vector address_words(const struct in6_addr *addr, u32 nth)
{
	const __m512i swap = _mm512_broadcast_i32x4(
		_mm_setr_epi8(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13,
			      12));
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

	return (vector)_mm512_shuffle_epi8(_mm512_mask_blend_epi32(0xff00,
								   (__m512i)first,
								   (__m512i)second),
					   swap);
}

VECTOR_FN struct descents pass_roots(const struct arena *arena,
				     const struct in6_addr *addr)
{
	vector first = address_words(addr, 0), second = address_words(addr, 1);

	return (struct descents){
		.entry = gather(arena, (first >> (32 - ROOT_STRIDE)) * 4 +
					       (u32)sizeof(*arena)),
		.high = first << ROOT_STRIDE | second >> (32 - ROOT_STRIDE),
		.low = second << ROOT_STRIDE |
		       address_words(addr, 2) >> (32 - ROOT_STRIDE),
	};
}

VECTOR_FN void pass_directs(const struct arena *arena, struct descents *at)
{
	vector direct = (vector)((at->entry & PACKED_DIRECT) != 0);
	vector stride = -at->entry & ENTRY_TAG_MASK & direct;
	vector slot = at->high >> 1 >> (31 - stride);

	at->entry = gather(arena, (node_offsets(at->entry) & direct) + slot * 4) |
		    (at->entry & ~direct);
	at->high = at->high << stride | at->low >> 1 >> (31 - stride);
	at->low <<= stride;
}

/* One search of a line for each address of a group. */
struct searches {
	u32 line[BATCH_GROUP], lanes[BATCH_GROUP], bits[BATCH_GROUP],
		rank[BATCH_GROUP];
} __aligned(ARENA_LINE);

/* Of the @count keys at @offset, all but the first. */
VECTOR_FN void aim(struct searches *searches, size_t i, vector offset, vector count)
{
	((vector *)searches->line)[i] = offset & -ARENA_LINE;
	((vector *)searches->lanes)[i] = (((1 << count) - 1) & ~1)
					 << offset % ARENA_LINE / 4;
}

VECTOR_FN void search(const struct arena *arena, struct searches *searches)
{
	size_t i;

	/* From memory: taking lanes out of a register is slower. */
	__asm__ volatile("" : : "r"(searches) : "memory");
#pragma GCC unroll 4
	for (i = 0; i < BATCH_GROUP; i++)
		searches->rank[i] = __builtin_popcount(
			searches->lanes[i] &
			_mm512_cmpgt_epu32_mask(_mm512_set1_epi32(
							searches->bits[i]),
						_mm512_load_si512(
							(const u8 *)arena +
							searches->line[i])));
}

static AVX512 void group128(const struct arena *arena,
			    const struct in6_addr *addr, u32 *hop)
{
	vector keys[VECTORS], index[VECTORS], size[VECTORS], block[VECTORS];
	struct descents at[VECTORS];
	struct searches searches;
	const vector *rank = (const vector *)searches.rank;
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < VECTORS; i++)
		at[i] = pass_roots(arena, addr + i * LANES);
	for (i = 0; i < 2 * VECTORS; i++)
		pass_directs(arena, &at[i % VECTORS]);

	for (i = 0; i < VECTORS; i++) {
		vector entry = at[i].entry;
		vector tree = (vector)((entry & (PACKED_DIRECT | PACKED_TREE)) ==
				       PACKED_TREE);

		keys[i] = (node_offsets(entry) & tree) |
			  (BLANK_TREE_GRAINS * ARENA_GRAIN & ~tree);
		size[i] = 2 << entry % PACKED_TREE & tree;
		index[i] = keys[i] - (size[i] / TREE_BLOCK & ~1) * 4;
		((vector *)searches.bits)[i] = at[i].high;
		aim(&searches, i, index[i], size[i] / TREE_BLOCK);
		unusual |= (u64)lanes_with(entry & ~tree, ENTRY_TAG_MASK)
			   << i * LANES;
	}
	search(arena, &searches);

	for (i = 0; i < VECTORS; i++) {
		block[i] = rank[i] * TREE_BLOCK;
		aim(&searches, i, keys[i] + block[i] * 4,
		    (vector)_mm512_min_epu32((__m512i)size[i],
					     _mm512_set1_epi32(TREE_BLOCK)));
	}
	search(arena, &searches);

	for (i = 0; i < VECTORS; i++) {
		vector leaf = gather_leaves(arena,
					    index[i] + ~(block[i] + rank[i]) *
							       arena->leaf_size);

		((vector *)hop)[i] =
			or_defaults(arena, leaf | (at[i].entry >> ENTRY_TAG_BITS &
						   (vector)(size[i] == 0)));
	}
	batch_redo128(arena, addr, hop, unusual);
}

static bool usable(void)
{
	return __builtin_cpu_supports("avx512bw") &&
	       __builtin_cpu_supports("avx512dq");
}

const struct batch_ops batch_avx512 = { "avx512", usable, group32, group128 };
#endif
