// SPDX-License-Identifier: GPL-2.0
/* All that the shared library exports. libstridefib.3 is its contract. */

#include <stdlib.h>

#pragma GCC visibility push(default)
#include "stridefib.h"
#pragma GCC visibility pop

#include "engine/batch.h"
#include "flat.h"
#include "formats/read.h"
#include "improve.h"
#include "plan/plan.h"

_Static_assert(STRIDEFIB_HOP_MAX == TRIE_MAX_NH, "the limit is the engines'");

/* Room that is not used costs a process nothing, so a table that is filled may double. */
#define ROOM_PER_ROUTE 16
#define MOST_ROOM (64ULL << 20)

/* Both of its tries are always built. @rest counts the changes until one may be improved. */
struct stridefib {
	struct table table;
	u32 rest;
};

static bool is_family(int family)
{
	return family == AF_INET || family == AF_INET6;
}

static struct stridefib *build_both(struct stridefib *table, struct error *error)
{
	struct table_part *part;

	table_for_each_part(part, &table->table) {
		if (plan_build(&part->trie, &part->engine, error)) {
			stridefib_free(table);
			return NULL;
		}
	}
	return table;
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
		return build_both(table, &error);
	free(table);
	return NULL;
}

/**
 * stridefib_read() - make a table from any file that the command reads
 * @path: the file, or "-"
 * @message: gets the cause of a failure; else a warning of what was passed over, or ""
 * @size: room in @message, which may be 0
 *
 * Return: the table, or NULL.
 */
struct stridefib *stridefib_read(const char *path, char *message, size_t size)
{
	struct stridefib *table = calloc(1, sizeof(*table));
	struct error error = {};
	enum table_note note;

	if (!table) {
		fail_memory(&error);
	} else if (table_read(&table->table, path, NULL, &error)) {
		free(table);
		table = NULL;
	} else {
		for (note = 0; note < TABLE_NOTES; note++)
			table_explain(&table->table, note, &error);
		table = build_both(table, &error);
	}
	if (size)
		snprintf(message, size, "%s", error.text);
	return table;
}

/**
 * stridefib_free() - free a table
 * @table: or NULL
 */
void stridefib_free(struct stridefib *table)
{
	if (table)
		table_free(&table->table);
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
	struct address dst;
	struct trie *trie;
	int err;

	if (!is_family(family) || length > family_width(family) ||
	    hop > STRIDEFIB_HOP_MAX)
		return -EINVAL;
	address_from_bytes(&dst, address, family_width(family) / CHAR_BIT);
	dst.prefix.len = length;
	if (key_reach(dst.prefix.key) > length)
		return -EINVAL;
	trie = &table_part(&table->table, family)->trie;
	/* An earlier delete may have had no memory. */
	trie_restore(trie);
	trie->extra_room = min(trie->onebit.routes * (u64)ROOM_PER_ROUTE,
			       MOST_ROOM);
	err = trie_exchange(trie, &dst.prefix, &hop);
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
 * stridefib_path() - what a next hop of stridefib_read() means
 * @table: the table
 * @family: of the routes
 * @hop: as a lookup gave it. They are numbered from 1, without gaps
 * @index: of the path, from 0
 * @path: filled in
 *
 * Return: 0, -EINVAL, or -ENOENT past the last nexthop or path.
 */
int stridefib_path(const struct stridefib *table, int family, uint32_t hop,
		   unsigned int index, struct stridefib_path *path)
{
	const struct table_part *part = &table->table.part[family == AF_INET6];
	const struct nexthop *whole, *chosen;

	if (!is_family(family))
		return -EINVAL;
	if (!hop || hop > part->nexthops ||
	    index >= (part->nh[hop]->nh.paths ?: 1))
		return -ENOENT;
	whole = &part->nh[hop]->nh;
	chosen = whole->paths ? &whole->path[index] : whole;
	*path = (struct stridefib_path){ whole->type, chosen->gateway.family,
					 .weight = chosen->weight ?: 1,
					 .mtu = whole->mtu };
	if (chosen->gateway.family)
		address_to_bytes(&chosen->gateway, path->gateway);
	memcpy(path->device, chosen->device, sizeof(path->device));
	return 0;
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
	batch_lookup32(&table->table.part[0].trie, address, hop, count);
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
	batch_lookup128(&table->table.part[1].trie, address, hop, count);
}
