/* SPDX-License-Identifier: GPL-2.0 */
/* Many lookups at a time, which user mode can do with vector registers. */
#ifndef _STRIDEFIB_BATCH_H
#define _STRIDEFIB_BATCH_H

#include "key_in6.h"
#include "trie.h"

/* Each needs more CPU features than the one before. */
enum batch_path {
	BATCH_PORTABLE,
	BATCH_AVX2,
	BATCH_AVX512,
	BATCH_PATHS
};

void batch_lookup32(const struct trie *trie, const struct in_addr *addr,
		    u32 *nh, size_t count);
void batch_lookup128(const struct trie *trie, const struct in6_addr *addr,
		     u32 *nh, size_t count);

bool batch_select(enum batch_path path);
const char *batch_path_name(enum batch_path path);

#endif
