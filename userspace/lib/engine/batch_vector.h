/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the engines' vector paths share, for vectors of whatever width. The file that
 * includes this has defined vector, LANES, VECTOR_FN, gather(), popcount(), lanes_with(), to_host_order() and address_words().
 */

#define VECTORS (BATCH_GROUP / LANES)

typedef s32 signed_vector __attribute__((vector_size(sizeof(vector))));

/* In each lane, an entry and the address's next 64 bits. */
struct descents {
	vector entry, high, low;
};

VECTOR_FN vector node_offsets(vector entry)
{
	return (entry >> ENTRY_TAG_BITS) * ARENA_GRAIN;
}

/* All ones in the lanes that have the one-bit @flag. */
VECTOR_FN vector mask_of(vector entry, u32 flag)
{
	return (vector)((signed_vector)(entry << __builtin_clz(flag)) >> 31);
}

/* Whole words are read, so as not to run past the arena. */
VECTOR_FN vector gather_leaves(const struct arena *arena, vector offset)
{
	u32 mask = U32_MAX >> (32 - CHAR_BIT * arena->leaf_size);

	return gather(arena, offset & ~3U) >> (offset & 3) * CHAR_BIT & mask;
}

/* The slot for the next bits, in a node whose tag is a shift. */
VECTOR_FN vector slots_of(const struct descents *at)
{
	return at->high >> (at->entry & ENTRY_TAG_MASK);
}

/* Pass such a node in the lanes of @mask. Returns their strides. */
VECTOR_FN vector pass_nodes(const struct arena *arena, struct descents *at,
			    vector node, vector mask)
{
	vector stride = -at->entry & ENTRY_TAG_MASK & mask;

	at->entry = gather(arena, (node + slots_of(at) * 4) & mask) |
		    (at->entry & ~mask);
	at->high = at->high << stride | at->low >> 1 >> (31 - stride);
	at->low <<= stride;
	return stride;
}

#include "batch_vector_multibit.h"
#include "batch_vector_packed.h"
