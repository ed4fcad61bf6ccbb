// SPDX-License-Identifier: GPL-2.0
/* Routes in 1-bit tries, with the next hops that they share. */

#include <search.h>

#include "array.h"
#include "table.h"

static int compare_hops(const void *a, const void *b)
{
	return nexthop_compare(a, b);
}

static struct table_hop *new_hop(struct table_part *part, const struct nexthop *hop)
{
	struct table_hop *new = malloc(sizeof(*new) + hop->paths * sizeof(*hop));

	if (!new)
		return NULL;
	*new = (struct table_hop){ *hop, part->hops + 1 };
	new->hop.path = new->path;
	if (hop->paths)
		memcpy(new->path, hop->path, hop->paths * sizeof(*hop));
	if (!grow_array(&part->hop, new->index, sizeof(*part->hop)) ||
	    !tsearch(new, &part->hop_tree, compare_hops)) {
		free(new);
		return NULL;
	}
	part->hop[++part->hops] = new;
	return new;
}

/* Returns the next hop's index, or 0 after a failure. */
u32 table_intern(struct table_part *part, const struct nexthop *hop,
		 unsigned long line, struct error *error)
{
	struct table_hop **found = tfind(hop, &part->hop_tree, compare_hops),
			 *new;

	if (found)
		return (*found)->index;
	if (part->hops == TRIE_MAX_NH) {
		fail(error, "more than %u next hops", TRIE_MAX_NH);
		return 0;
	}
	new = new_hop(part, hop);
	if (!new) {
		fail_memory(error);
		return 0;
	}
	new->line = line;
	return new->index;
}

/* A @hop of 0 deletes. Only a new prefix can fail. */
int table_set(struct table_part *part, const struct trie_prefix *prefix,
	      u32 hop, struct error *error)
{
	int err = trie_exchange(&part->trie, prefix, &hop);

	if (err == -E2BIG && part->trie.onebit.routes == TRIE_MAX_ROUTES)
		return fail(error, "a table holds at most %u routes a family",
			    TRIE_MAX_ROUTES);
	if (err == -E2BIG)
		return fail(error, "the table is past its limit of %u nodes",
			    POOL_MAX_NODES);
	return err ? fail_memory(error) : 0;
}

/* In place of any route for the prefix. */
int table_add(struct table *table, const struct route *route, struct error *error)
{
	struct table_part *part = table_part(table, route->dst.family);
	u32 hop = table_intern(part, &route->hop, 0, error);

	return hop ? table_set(part, &route->dst.prefix, hop, error) : -1;
}

/* Say where in the file @error arose: at @line or, without one, at @hop. */
int table_blame(const struct table *table, const struct nexthop *hop,
		unsigned long line, struct error *error)
{
	char way[2 * PREFIX_TEXT_SIZE] = {};
	int refusal = error->refusal;
	FILE *out;

	if (line)
		return fail_at(error, table->name, line);
	out = fmemopen(way, sizeof(way) - 1, "w");
	if (out) {
		nexthop_print(out, hop);
		fclose(out);
	}
	fail(error, "%s:%s: %s%s", table->name, way, error->text,
	     refusal == ENETUNREACH ?
		     "; --via puts your own gateways in its place" :
		     "");
	error->refusal = refusal;
	error->located = true;
	return -1;
}

/* An empty table; on success, for table_free(). */
int table_init(struct table *table, const char *name, int family,
	       struct error *error)
{
	*table = (struct table){
		.part = { { .family = AF_INET }, { .family = AF_INET6 } },
		.name = name,
		.family = family,
	};
	if (trie_init(&table->part[0].trie, family_width(AF_INET)))
		return fail_memory(error);
	if (trie_init(&table->part[1].trie, family_width(AF_INET6))) {
		trie_destroy(&table->part[0].trie);
		return fail_memory(error);
	}
	return 0;
}

void table_free_hops(struct table_part *part)
{
	tdestroy(part->hop_tree, free);
	free(part->hop);
}

void table_free(struct table *table)
{
	struct table_part *part;

	table_for_each_part(part, table) {
		trie_destroy(&part->trie);
		table_free_hops(part);
		free((u8 *)part->engine.stride);
	}
	free(table->saved);
}
