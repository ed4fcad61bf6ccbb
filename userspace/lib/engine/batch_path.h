/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A path answers BATCH_GROUP addresses in passes: it starts one read for every address
 * before it waits for any. It takes a packed trie that has a wide root, and any
 * fixed- or variable-stride trie.
 */
#ifndef _STRIDEFIB_BATCH_PATH_H
#define _STRIDEFIB_BATCH_PATH_H

#include "batch.h"
#include "flat.h"
#include "multibit.h"
#include "packed.h"
#include "packed_fast.h"

#define BATCH_GROUP 64

struct batch_groups {
	void (*ipv4)(const struct arena *arena, const struct in_addr *addr,
		     u32 *nh);
	void (*ipv6)(const struct arena *arena, const struct in6_addr *addr,
		     u32 *nh);
};

struct batch_ops {
	const char *name;
	bool (*usable)(void);
	struct batch_groups flat, packed, multibit;
};

extern const struct batch_ops batch_portable, batch_avx2, batch_avx512;

/* Look up, node by node, the addresses whose bit is set in @unusual. */
static inline void batch_redo128(const struct arena *arena,
				 const struct in6_addr *addr, u32 *nh, u64 unusual)
{
	for (; unusual; unusual &= unusual - 1)
		nh[__ffs64(unusual)] =
			arena->engine->lookup(NULL, arena,
					      key_from_in6(
						      &addr[__ffs64(unusual)]));
}

#endif
