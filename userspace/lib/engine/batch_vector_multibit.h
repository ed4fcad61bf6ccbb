/* SPDX-License-Identifier: GPL-2.0 */
/* multibit.h's usual path, for a vector of addresses. See batch_vector.h. */

VECTOR_FN vector pass_wides(const struct arena *arena, struct descents *at)
{
	return pass_nodes(arena, at, node_offsets(at->entry & ~LINK_WIDE),
			  mask_of(at->entry, LINK_WIDE));
}

/* @depth is NULL for IPv4. Most lanes end together, and a few go on after them. */
VECTOR_FN void pass_all_wides(const struct arena *arena, struct descents *at,
			      vector *depth)
{
	size_t step, i;

	for (step = 0; step < arena->steps; step++) {
		for (i = 0; i < VECTORS; i++) {
			vector stride = pass_wides(arena, &at[i]);

			if (depth)
				depth[i] += stride;
		}
	}
	for (i = 0; i < VECTORS; i++) {
		while (lanes_with(at[i].entry, LINK_WIDE)) {
			vector stride = pass_wides(arena, &at[i]);

			if (depth)
				depth[i] += stride;
		}
	}
}

VECTOR_FN vector pass_narrows(const struct arena *arena, const struct descents *at)
{
	vector narrow = mask_of(at->entry, LINK_NARROW);
	vector unit = node_offsets(at->entry & ~LINK_NARROW) + slots_of(at);

	return gather_leaves(arena, unit & narrow) | (at->entry & ~narrow);
}

static VECTOR_TARGET void multibit32(const struct arena *arena,
				     const struct in_addr *addr, u32 *nh)
{
	struct descents at[VECTORS];
	size_t i;

	for (i = 0; i < VECTORS; i++)
		at[i] = (struct descents){ (vector){} + arena->top,
					   to_host_order(
						   ((const vector *)addr)[i]) };
	pass_all_wides(arena, at, NULL);
	for (i = 0; i < VECTORS; i++)
		((vector *)nh)[i] = pass_narrows(arena, &at[i]);
}

static VECTOR_TARGET void multibit128(const struct arena *arena,
				      const struct in6_addr *addr, u32 *nh)
{
	vector depth[VECTORS] = {};
	struct descents at[VECTORS];
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < VECTORS; i++)
		at[i] = (struct descents){ (vector){} + arena->top,
					   address_words(addr + i * LANES, 0),
					   address_words(addr + i * LANES, 1) };
	pass_all_wides(arena, at, depth);
	for (i = 0; i < VECTORS; i++) {
		depth[i] += -at[i].entry & ENTRY_TAG_MASK &
			    mask_of(at[i].entry, LINK_NARROW);
		unusual |= (u64)lanes_with(64 - depth[i], 1U << 31) << i * LANES;
		((vector *)nh)[i] = pass_narrows(arena, &at[i]);
	}
	batch_redo128(arena, addr, nh, unusual);
}
