// SPDX-License-Identifier: GPL-2.0
/* What a program's table holds. */

#include "engine/readers.h"
#include "handle.h"
#include "walk.h"

static struct stridefib_route route_of(int family, struct trie_prefix prefix,
				       u32 hop)
{
	struct stridefib_route route = { family, .length = prefix.len,
					 .hop = hop };

	prefix.key = key_first(prefix.key, prefix.len);
	address_to_bytes(&(struct address){ family, prefix }, route.address);
	return route;
}

/* As onebit_match(). */
static u32 match(const struct stridefib *table, int family,
		 struct trie_prefix *prefix)
{
	const struct trie *trie = &part_of(table, family)->trie;
	u32 hop;

	if (table->has_lengths && prefix->len == trie->width) {
		prefix->len =
			trie_lookup(&table->lengths.part[family == AF_INET6].trie,
				    prefix->key) -
			1;
		return trie_lookup(trie, prefix->key);
	}
	if (!table->is_shared)
		return onebit_match(&trie->onebit, prefix);
	readers_enter();
	hop = onebit_match(&trie->onebit, prefix);
	readers_leave();
	return hop;
}

/* The longest route that covers the prefix. Returns 0, -ENOENT or -EINVAL. */
int stridefib_match(const struct stridefib *table, int family, const void *address,
		    unsigned int length, struct stridefib_route *route)
{
	struct trie_prefix prefix;
	u32 hop;

	if (!take_prefix_bytes(&prefix, family, address, length))
		return -EINVAL;
	hop = match(table, family, &prefix);
	if (!hop)
		return -ENOENT;
	*route = route_of(family, prefix, hop);
	return 0;
}

/* The routes inside the prefix, in order. Returns 0, what @visit has stopped it with, or -EINVAL. */
int stridefib_walk(const struct stridefib *table, int family,
		   const void *address, unsigned int length,
		   int (*visit)(const struct stridefib_route *route, void *data),
		   void *data)
{
	struct stridefib_route route;
	struct trie_prefix prefix;
	struct walk walk;
	int result = 0;
	bool more;

	if (!take_prefix_bytes(&prefix, family, address, length))
		return -EINVAL;
	prefix.key = key_first(prefix.key, length);
	walk_start(&walk, &part_of(table, family)->trie.onebit, &prefix);
	for (more = walk.nh || walk_next_route(&walk); more && !result;
	     more = walk_next_route(&walk)) {
		route = route_of(family, walk.at, walk.nh);
		result = visit(&route, data);
	}
	return result;
}

/* With AF_UNSPEC, the prefixes of both families. */
size_t stridefib_count(const struct stridefib *table, int family)
{
	if (family == AF_UNSPEC)
		return table_routes(&table->table);
	return is_family(family) ? part_of(table, family)->trie.onebit.routes : 0;
}

/* The origin AS that the file gave for a hop; or 0. */
uint32_t stridefib_origin(const struct stridefib *table, int family, uint32_t hop)
{
	if (!is_family(family) || hop > part_of(table, family)->nexthops)
		return 0;
	return table->origin[family == AF_INET6][hop];
}

/* A path of a file's hop, by its @index from 0. Returns 0, -EINVAL, or -ENOENT past the last. */
int stridefib_path(const struct stridefib *table, int family, uint32_t hop,
		   unsigned int index, struct stridefib_path *path)
{
	const struct nexthop *whole = nexthop_of(part_of(table, family), hop),
			     *chosen;

	if (!is_family(family))
		return -EINVAL;
	if (!whole || index >= (whole->paths ?: 1))
		return -ENOENT;
	chosen = whole->paths ? &whole->path[index] : whole;
	*path = (struct stridefib_path){ whole->type, chosen->gateway.family,
					 .weight = chosen->weight ?: 1,
					 .mtu = whole->mtu };
	if (chosen->gateway.family)
		address_to_bytes(&chosen->gateway, path->gateway);
	memcpy(path->device, chosen->device, sizeof(path->device));
	return 0;
}
