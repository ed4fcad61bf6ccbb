// SPDX-License-Identifier: GPL-2.0
/* Batches for any CPU: the packet path's own steps, each for a whole group. */

#include "batch_path.h"

static __always_inline void flat_group(const struct arena *arena,
				       const struct in_addr *addr, u32 *nh,
				       u32 leaf_size)
{
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++)
		nh[i] = flat_lookup(arena, ntohl(addr[i].s_addr), leaf_size);
}

static void flat32(const struct arena *arena, const struct in_addr *addr, u32 *nh)
{
	if (arena->flat == sizeof(u8))
		flat_group(arena, addr, nh, sizeof(u8));
	else
		flat_group(arena, addr, nh, sizeof(u16));
}

__counts_bits static void packed32(const struct arena *arena,
				   const struct in_addr *addr, u32 *nh)
{
	u32 entry[BATCH_GROUP];
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++) {
		entry[i] = root_entry32(arena, ntohl(addr[i].s_addr));
		__builtin_prefetch(map_or_blank(arena, entry[i]));
	}
	for (i = 0; i < BATCH_GROUP; i++)
		nh[i] = finish32(arena, entry[i], ntohl(addr[i].s_addr),
				 arena->leaf_size);
}

__counts_bits static void packed128(const struct arena *arena,
				    const struct in6_addr *addr, u32 *nh)
{
	struct descent128 at[BATCH_GROUP];
	u64 unusual = 0;
	size_t step, i;

	for (i = 0; i < BATCH_GROUP; i++)
		at[i] = pass_root(arena, key_from_in6(&addr[i]));
	for (step = 0; step < arena->steps; step++)
		for (i = 0; i < BATCH_GROUP; i++)
			pass_direct(arena, &at[i]);
	for (i = 0; i < BATCH_GROUP; i++) {
		if (unlikely(!is_list_or_leaf(at[i].entry) ||
			     !has_list_bits(&at[i]))) {
			unusual |= 1ULL << i;
			at[i].entry = PACKED_LEAF;
		}
		__builtin_prefetch(list_or_blank(arena, at[i].entry));
	}
	for (i = 0; i < BATCH_GROUP; i++)
		nh[i] = finish128(arena, &at[i], arena->leaf_size);
	batch_redo128(arena, addr, nh, unusual);
}

static __always_inline void multibit_group(const struct arena *arena,
					   struct multibit_descent *at, u32 *nh)
{
	size_t step, i;

	for (step = 0; step < arena->steps; step++)
		for (i = 0; i < BATCH_GROUP; i++)
			pass_wide(arena, &at[i]);
	for (i = 0; i < BATCH_GROUP; i++)
		nh[i] = multibit_finish(arena, &at[i]);
}

__counts_bits static void multibit32(const struct arena *arena,
				     const struct in_addr *addr, u32 *nh)
{
	struct multibit_descent at[BATCH_GROUP];
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++)
		at[i] = multibit_start(arena, key_from_u32(ntohl(addr[i].s_addr)));
	multibit_group(arena, at, nh);
}

__counts_bits static void multibit128(const struct arena *arena,
				      const struct in6_addr *addr, u32 *nh)
{
	struct multibit_descent at[BATCH_GROUP];
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++)
		at[i] = multibit_start(arena, key_from_in6(&addr[i]));
	multibit_group(arena, at, nh);
}

const struct batch_ops batch_portable = {
	.name = "portable",
	.flat = { flat32 },
	.packed = { packed32, packed128 },
	.multibit = { multibit32, multibit128 },
};
