// SPDX-License-Identifier: GPL-2.0
/* Makes and changes a program's table, and looks up in it. */

#include <stdlib.h>

#include "engine/batch.h"
#include "engine/readers.h"
#include "flat.h"
#include "handle.h"
#include "improve.h"
#include "plan/plan.h"
#include "walk.h"

_Static_assert(STRIDEFIB_HOP_MAX == TRIE_MAX_NH, "the limit is the engines'");

/* Room that is not used costs a process nothing, so a table that is filled may double. */
#define ROOM_PER_ROUTE 16
#define MOST_ROOM (64ULL << 20)

/* Returns how many of the hops have one, or -1. */
static int list_origins(u32 **origin, const struct table_part *part,
			struct error *error)
{
	int count = 0;
	u32 hop;

	*origin = calloc(part->nexthops + 1, sizeof(**origin));
	if (!*origin)
		return fail_memory(error);
	for (hop = 1; hop <= part->nexthops; hop++) {
		(*origin)[hop] = nexthop_of(part, hop)->origin;
		count += !!(*origin)[hop];
	}
	return count;
}

static int build_lengths(struct stridefib *table, struct error *error)
{
	struct table_part *part;
	struct walk walk;

	if (table_init(&table->lengths, NULL, AF_UNSPEC, error))
		return -1;
	table->has_lengths = true;
	table_for_each_part(part, &table->lengths) {
		walk_for_each_route(&walk,
				    &part_of(table, part->family)->trie.onebit)
			if (table_set(part, &walk.at, walk.at.len + 1, error))
				return -1;
		if (plan_build(&part->trie, &part->engine, error))
			return -1;
	}
	return 0;
}

static void drop_lengths(struct stridefib *table)
{
	if (!table->has_lengths)
		return;
	table_free(&table->lengths);
	table->has_lengths = false;
}

static int build_all(struct stridefib *table, struct error *error)
{
	struct table_part *part;
	int origins = 0, count;

	table_for_each_part(part, &table->table) {
		count = list_origins(&table->origin[part->family == AF_INET6],
				     part, error);
		if (count < 0 || plan_build(&part->trie, &part->engine, error))
			return -1;
		origins += count;
	}
	return origins ? build_lengths(table, error) : 0;
}

/* After a failure @table has been freed. */
struct stridefib *handle_build(struct stridefib *table, struct error *error)
{
	if (!build_all(table, error))
		return table;
	stridefib_free(table);
	return NULL;
}

/**
 * stridefib_new() - make an empty table, on the packed engine
 *
 * Return: the table, or NULL for lack of memory.
 */
struct stridefib *stridefib_new(void)
{
	struct stridefib *table = calloc(1, sizeof(*table));
	struct error error;

	if (table && !table_init(&table->table, NULL, AF_UNSPEC, &error))
		return handle_build(table, &error);
	free(table);
	return NULL;
}

/**
 * stridefib_free() - free a table
 * @table: or NULL
 */
void stridefib_free(struct stridefib *table)
{
	if (!table)
		return;
	drop_lengths(table);
	table_free(&table->table);
	free(table->origin[0]);
	free(table->origin[1]);
	free(table);
}

/**
 * stridefib_set() - add, replace or delete a route
 * @table: the table
 * @family: AF_INET or AF_INET6
 * @address: of the prefix, in network order, with no bit set past @length
 * @length: of the prefix
 * @hop: up to STRIDEFIB_HOP_MAX, or 0 to delete
 *
 * Return: 0, -EINVAL, -ENOMEM or -E2BIG. A failure changes no answer.
 */
int stridefib_set(struct stridefib *table, int family, const void *address,
		  unsigned int length, uint32_t hop)
{
	struct trie_prefix prefix;
	struct trie *trie;
	int err;

	if (!take_prefix_bytes(&prefix, family, address, length) ||
	    hop > STRIDEFIB_HOP_MAX || key_reach(prefix.key) > length)
		return -EINVAL;
	drop_lengths(table);
	trie = &table_part(&table->table, family)->trie;
	/* An earlier delete may have had no memory. */
	trie_restore(trie);
	trie->extra_room = min(trie->onebit.routes * (u64)ROOM_PER_ROUTE,
			       MOST_ROOM);
	err = trie_exchange(trie, &prefix, &hop);
	if (table->rest) {
		table->rest--;
	} else if (trie->is_outdated) {
		trie_improve(trie);
		table->rest = trie->onebit.routes / 4;
	}
	return err;
}

/**
 * stridefib_build() - plan a family's routes anew
 * @table: the table
 * @family: AF_INET or AF_INET6
 * @engine: the engine
 * @levels: as --levels, or 0 for the default
 *
 * Return: 0, -EINVAL, -ENOMEM, or -E2BIG if the routes do not fit. A failure
 * changes no answer.
 */
int stridefib_build(struct stridefib *table, int family,
		    enum stridefib_engine engine, unsigned int levels)
{
	struct error error;

	if (!is_family(family) ||
	    (unsigned int)engine > STRIDEFIB_ENGINE_ONEBIT || levels > KEY_BITS)
		return -EINVAL;
	if (!plan_build(&table_part(&table->table, family)->trie,
			&(struct plan_request){ engine, levels }, &error))
		return 0;
	return error.no_memory ? -ENOMEM : -E2BIG;
}

/**
 * stridefib_share() - let other threads look up while one changes the table
 * @table: no other thread may use it yet
 */
void stridefib_share(struct stridefib *table)
{
	drop_lengths(table);
	readers_expect();
	table->is_shared = true;
}

/* These three use only the lookups that the module runs beside changes, and so no vectors. */
static noinline u32 lookup_shared(const struct trie *trie, struct trie_key key)
{
	u32 hop;

	readers_enter();
	hop = trie_lookup(trie, key);
	readers_leave();
	return hop;
}

static void batch4_shared(const struct trie *trie,
			  const struct in_addr *address, u32 *hop, size_t count)
{
	readers_enter();
	while (count--)
		*hop++ = trie_lookup32(trie, ntohl(address++->s_addr));
	readers_leave();
}

static void batch6_shared(const struct trie *trie,
			  const struct in6_addr *address, u32 *hop, size_t count)
{
	readers_enter();
	while (count--)
		*hop++ = trie_lookup128(trie, key_from_in6(address++));
	readers_leave();
}

/**
 * stridefib_lookup4() - the longest match for an IPv4 address
 * @table: the table
 * @address: the address
 *
 * Return: the next hop, or 0.
 */
uint32_t stridefib_lookup4(const struct stridefib *table, struct in_addr address)
{
	if (unlikely(table->is_shared))
		return lookup_shared(&table->table.part[0].trie,
				     key_from_u32(ntohl(address.s_addr)));
	return trie_lookup32_inline(&table->table.part[0].trie,
				    ntohl(address.s_addr));
}

/**
 * stridefib_lookup6() - the longest match for an IPv6 address
 * @table: the table
 * @address: the address
 *
 * Return: the next hop, or 0.
 */
uint32_t stridefib_lookup6(const struct stridefib *table,
			   const struct in6_addr *address)
{
	if (unlikely(table->is_shared))
		return lookup_shared(&table->table.part[1].trie,
				     key_from_in6(address));
	return trie_lookup128(&table->table.part[1].trie, key_from_in6(address));
}

/**
 * stridefib_batch4() - stridefib_lookup4() for many addresses
 * @table: the table
 * @address: the addresses
 * @hop: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void stridefib_batch4(const struct stridefib *table,
		      const struct in_addr *address, uint32_t *hop, size_t count)
{
	(table->is_shared ? batch4_shared :
			    batch_lookup32)(&table->table.part[0].trie, address,
					    hop, count);
}

/**
 * stridefib_batch6() - stridefib_lookup6() for many addresses
 * @table: the table
 * @address: the addresses
 * @hop: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void stridefib_batch6(const struct stridefib *table,
		      const struct in6_addr *address, uint32_t *hop, size_t count)
{
	(table->is_shared ? batch6_shared :
			    batch_lookup128)(&table->table.part[1].trie,
					     address, hop, count);
}
