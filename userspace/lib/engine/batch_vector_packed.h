/* SPDX-License-Identifier: GPL-2.0 */
/* The usual paths of packed_fast.h and flat.h, for a vector of addresses. See batch_vector.h. */

VECTOR_FN vector or_defaults(const struct arena *arena, vector nh)
{
	return nh | ((vector)(nh == 0) & arena->default_nh);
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

static VECTOR_TARGET void packed32(const struct arena *arena,
				   const struct in_addr *addr, u32 *nh)
{
	vector address[VECTORS], entry[VECTORS], leaf[VECTORS];
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < VECTORS; i++) {
		address[i] = to_host_order(((const vector *)addr)[i]);
		entry[i] = gather(arena, (address[i] >> (32 - ROOT_STRIDE)) * 4 +
						 (u32)sizeof(*arena));
	}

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

		((vector *)nh)[i] =
			or_defaults(arena, gather_leaves(arena, leaf[i]) | own);
		unusual |= (u64)lanes_with(entry[i], ENTRY_TAG_MASK & ~PACKED_MAP)
			   << i * LANES;
	}

	for (; unusual; unusual &= unusual - 1) {
		i = __ffs64(unusual);
		nh[i] = finish_unusual(arena, entry[i / LANES][i % LANES],
				       ntohl(addr[i].s_addr));
	}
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
		       address_words(addr, 2) >> (32 - ROOT_STRIDE) | 1,
	};
}

/* One by one: a list is one cache line, which takes five gathers to search. */
VECTOR_FN void search_lists(const struct arena *arena, const vector *list,
			    const vector *bits, u32 leaf_size, u32 *nh)
{
	size_t i;

	/* Force the vectors into memory: extracting lanes from a register is slower. */
	__asm__ volatile("" : : "r"(list), "r"(bits) : "memory");
#pragma GCC unroll 4
	for (i = 0; i < BATCH_GROUP; i++)
		__builtin_prefetch((const u8 *)arena + ((const u32 *)list)[i]);
#pragma GCC unroll 4
	for (i = 0; i < BATCH_GROUP; i++)
		nh[i] = list_search((const void *)arena + ((const u32 *)list)[i],
				    ((const u32 *)bits)[i], leaf_size);
}

static VECTOR_TARGET void packed128(const struct arena *arena,
				    const struct in6_addr *addr, u32 *nh)
{
	vector list[VECTORS], bits[VECTORS];
	struct descents at[VECTORS];
	u64 unusual = 0;
	size_t step, i;

	for (i = 0; i < VECTORS; i++)
		at[i] = pass_roots(arena, addr + i * LANES);
	for (step = 0; step < arena->steps; step++)
		for (i = 0; i < VECTORS; i++)
			pass_nodes(arena, &at[i], node_offsets(at[i].entry),
				   mask_of(at[i].entry, PACKED_DIRECT));

	for (i = 0; i < VECTORS; i++) {
		vector is_list = (vector)((at[i].entry & ENTRY_TAG_MASK) ==
					  PACKED_LIST);
		vector lacks_bits = (vector)((at[i].high << LIST_BITS |
					      at[i].low) == 0);

		unusual |= (u64)lanes_with(at[i].entry | lacks_bits,
					   ENTRY_TAG_MASK & ~PACKED_LIST)
			   << i * LANES;
		list[i] = (node_offsets(at[i].entry) & is_list) |
			  (BLANK_LIST_GRAINS * ARENA_GRAIN & ~is_list);
		at[i].entry &= ~is_list;
		bits[i] = at[i].high >> (32 - LIST_BITS);
	}
	if (arena->leaf_size == sizeof(u8))
		search_lists(arena, list, bits, sizeof(u8), nh);
	else
		search_lists(arena, list, bits, arena->leaf_size, nh);
	for (i = 0; i < VECTORS; i++)
		((vector *)nh)[i] =
			or_defaults(arena, ((vector *)nh)[i] |
						   at[i].entry >> ENTRY_TAG_BITS);
	batch_redo128(arena, addr, nh, unusual);
}

VECTOR_FN void flat_group(const struct arena *arena, const struct in_addr *addr,
			  u32 *nh, u32 leaf_size)
{
	vector address[VECTORS], number[VECTORS];
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < VECTORS; i++) {
		address[i] = to_host_order(((const vector *)addr)[i]);
		number[i] = gather(arena, (address[i] >>
					   (32 - flat_root_bits(leaf_size))) *
							  2 +
						  (u32)sizeof(*arena)) &
			    U16_MAX;
	}
	for (i = 0; i < VECTORS; i++) {
		vector is_split = (vector)((signed_vector)number[i] >=
					   (s32)FLAT_FIRST_SPLIT);
		vector leaf = (number[i] & ~is_split) * flat_row_bytes(leaf_size) +
			      (address[i] >> 8 & (flat_columns(leaf_size) - 1)) *
				      leaf_size;

		/* The word that ends with the leaf, so as not to run past the arena. */
		((vector *)nh)[i] = gather(arena, leaf + (flat_rows_at(leaf_size) +
							  leaf_size - 4)) >>
				    (32 - CHAR_BIT * leaf_size);
		unusual |= (u64)lanes_with(is_split, 1) << i * LANES;
	}
	for (; unusual; unusual &= unusual - 1) {
		i = __ffs64(unusual);
		nh[i] = flat_resume(arena, number[i / LANES][i % LANES],
				    ntohl(addr[i].s_addr));
	}
}

static VECTOR_TARGET void flat32(const struct arena *arena,
				 const struct in_addr *addr, u32 *nh)
{
	if (arena->flat == sizeof(u8))
		flat_group(arena, addr, nh, sizeof(u8));
	else
		flat_group(arena, addr, nh, sizeof(u16));
}
