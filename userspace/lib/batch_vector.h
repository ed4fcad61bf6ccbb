/* SPDX-License-Identifier: GPL-2.0 */
/*
 * finish32() for a vector of addresses, of whatever width. The file that
 * includes this has defined vector, LANES, VECTOR_FN, gather(), popcount() and
 * lanes_with().
 */

#define VECTORS (BATCH_GROUP / LANES)

VECTOR_FN vector node_offsets(vector entry)
{
	return (entry >> ENTRY_TAG_BITS) * ARENA_GRAIN;
}

/* Whole words are read, so as not to run past the arena. */
VECTOR_FN vector gather_leaves(const struct arena *arena, vector offset)
{
	u32 mask = U32_MAX >> (32 - CHAR_BIT * arena->leaf_size);

	return gather(arena, offset & ~3U) >> (offset & 3) * CHAR_BIT & mask;
}

VECTOR_FN vector or_defaults(const struct arena *arena, vector hop)
{
	return hop | ((vector)(hop == 0) & arena->default_nh);
}

/* Nearly all are trees, whose search has no branch and so can overlap the next. */
VECTOR_FN u32 finish_unusual(const struct arena *arena, u32 entry, u32 addr)
{
	if (packed_kind(entry) != PACKED_TREE)
		return packed_resume(arena, entry, key_from_u32(addr),
				     ROOT_STRIDE);
	return answer(arena, entry, PACKED_TREE,
		      tree_search(entry_node(arena, entry), tree_size(entry),
				  addr << ROOT_STRIDE, arena->leaf_size));
}

VECTOR_FN void vector_group32(const struct arena *arena, const u32 *addr, u32 *hop)
{
	const vector *address = (const vector *)addr;
	vector entry[VECTORS], leaf[VECTORS];
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < VECTORS; i++)
		entry[i] = gather(arena, (address[i] >> (32 - ROOT_STRIDE)) * 4 +
						 (u32)sizeof(*arena));

	for (i = 0; i < VECTORS; i++) {
		vector map = node_offsets(entry[i]) &
			     (vector)((entry[i] & ENTRY_TAG_MASK) == PACKED_MAP);
		vector bits = address[i] >> 8 & U8_MAX;
		vector word = gather(arena, map + map_word(bits) * 4);
		vector rank = (word & U8_MAX) + popcount(word >> map_bit(bits));

		leaf[i] = map + (u32)sizeof(struct packed_map) +
			  rank * arena->leaf_size;
	}

	for (i = 0; i < VECTORS; i++) {
		vector own = entry[i] >> ENTRY_TAG_BITS &
			     (vector)((entry[i] & ENTRY_TAG_MASK) == PACKED_LEAF);

		((vector *)hop)[i] =
			or_defaults(arena, gather_leaves(arena, leaf[i]) | own);
		unusual |= (u64)lanes_with(entry[i], ENTRY_TAG_MASK & ~PACKED_MAP)
			   << i * LANES;
	}

	for (; unusual; unusual &= unusual - 1) {
		i = __ffs64(unusual);
		hop[i] = finish_unusual(arena, entry[i / LANES][i % LANES],
					addr[i]);
	}
}
