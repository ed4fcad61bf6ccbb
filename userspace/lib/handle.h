/* SPDX-License-Identifier: GPL-2.0 */
/* What the library's exported functions share. libstridefib.3 is their contract. */
#ifndef _STRIDEFIB_HANDLE_H
#define _STRIDEFIB_HANDLE_H

#pragma GCC visibility push(default)
#include "stridefib.h"
#pragma GCC visibility pop

#include "routes/table.h"

/**
 * struct stridefib - a program's table
 * @is_shared: other threads look up while it changes
 * @rest: the changes until a trie may be improved
 * @has_lengths: see @lengths
 * @table: both of its tries are always built
 * @origin: of each family's hops, close together, so that they stay in the cache
 * @lengths: for a file of origins, until it changes: the same prefixes, each with its length
 *	plus one for a hop. So an address finds its prefix with no walk of the 1-bit trie
 */
struct stridefib {
	bool is_shared, has_lengths;
	u32 rest;
	struct table table;
	u32 *origin[TABLE_PARTS];
	struct table lengths;
};

struct stridefib *handle_build(struct stridefib *table, struct error *error);

static inline bool is_family(int family)
{
	return family == AF_INET || family == AF_INET6;
}

static inline const struct table_part *part_of(const struct stridefib *table,
					       int family)
{
	return &table->table.part[family == AF_INET6];
}

/* NULL unless the table's file has given @hop a meaning. */
static inline const struct nexthop *nexthop_of(const struct table_part *part,
					       u32 hop)
{
	return hop && hop <= part->nexthops ? &part->nh[hop]->nh : NULL;
}

/* Returns false for a bad family or length. */
static inline bool take_prefix_bytes(struct trie_prefix *prefix, int family,
				     const void *bytes, unsigned int length)
{
	struct address address = {};

	if (!is_family(family) || length > family_width(family))
		return false;
	if (bytes)
		address_from_bytes(&address, bytes,
				   family_width(family) / CHAR_BIT);
	*prefix = (struct trie_prefix){ address.prefix.key, length };
	return true;
}

#endif
