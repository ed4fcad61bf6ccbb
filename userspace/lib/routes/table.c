// SPDX-License-Identifier: GPL-2.0
/* Routes in 1-bit tries, with the next hops that they share. */

#include <search.h>

#include "array.h"
#include "table.h"
#include "walk.h"

static int compare_nexthops(const void *a, const void *b)
{
	return nexthop_compare(a, b);
}

static struct table_nexthop *new_nexthop(struct table_part *part,
					 const struct nexthop *nh)
{
	struct table_nexthop *added = malloc(sizeof(*added) +
					     nh->paths * sizeof(*nh));

	if (!added)
		return NULL;
	*added = (struct table_nexthop){ *nh, part->nexthops + 1 };
	added->nh.path = added->path;
	if (nh->paths)
		memcpy(added->path, nh->path, nh->paths * sizeof(*nh));
	if (!grow_array(&part->nh, added->index, sizeof(*part->nh)) ||
	    !tsearch(added, &part->nexthop_tree, compare_nexthops)) {
		free(added);
		return NULL;
	}
	part->nh[++part->nexthops] = added;
	return added;
}

/* Returns the next hop's index, or 0 after a failure. */
u32 table_intern(struct table_part *part, const struct nexthop *nh,
		 unsigned long line, struct error *error)
{
	struct table_nexthop **found = tfind(nh, &part->nexthop_tree,
					     compare_nexthops),
			     *added;

	if (found)
		return (*found)->index;
	if (part->nexthops == TRIE_MAX_NH) {
		fail(error, "more than %u next hops", TRIE_MAX_NH);
		return 0;
	}
	added = new_nexthop(part, nh);
	if (!added) {
		fail_memory(error);
		return 0;
	}
	added->line = line;
	return added->index;
}

/* The same for all of a prefix's routes, the best first. Returns the first one's index. */
u32 table_intern_routes(struct table_part *part,
			const struct table_nexthop *const *route, u32 count,
			struct error *error)
{
	u32 index = 0;

	while (count--) {
		struct nexthop nh = route[count]->nh;

		nh.backup = index;
		index = table_intern(part, &nh, route[count]->line, error);
		if (!index)
			break;
	}
	return index;
}

/* A @nh of 0 deletes. Only a new prefix can fail. */
int table_set(struct table_part *part, const struct trie_prefix *prefix, u32 nh,
	      struct error *error)
{
	int err = trie_exchange(&part->trie, prefix, &nh);

	if (err == -E2BIG && part->trie.onebit.routes == TRIE_MAX_ROUTES)
		return fail(error, "a table holds at most %u routes a family",
			    TRIE_MAX_ROUTES);
	if (err == -E2BIG)
		return fail(error, "the table is past its limit of %u nodes",
			    POOL_MAX_NODES);
	return err ? fail_memory(error) : 0;
}

/* After the prefix's other routes. A table has an own one for each metric, and the kernel's. */
int table_add(struct table *table, const struct route *route, struct error *error)
{
	struct table_part *part = table_part(table, route->dst.family);
	const struct table_nexthop *list[STRIDEFIB_METRICS_MAX + 1], *each;
	struct table_nexthop last = { route->nh };
	u32 count = 0, nh;

	table_for_each_route_of(each, part,
				onebit_get(&part->trie.onebit, &route->dst.prefix))
		if (count < STRIDEFIB_METRICS_MAX)
			list[count++] = each;
	list[count++] = &last;
	nh = table_intern_routes(part, list, count, error);
	return nh ? table_set(part, &route->dst.prefix, nh, error) : -1;
}

bool table_has_type(const struct table *table, enum stridefib_route_type type)
{
	const struct table_nexthop *route;
	const struct table_part *part;
	struct walk walk;

	table_for_each_part(part, table)
		walk_for_each_route(&walk, &part->trie.onebit)
			table_for_each_route_of(route, part, walk.nh)
				if (route->nh.type == type)
					return true;
	return false;
}

/* Say where in the file @error arose: at @line or, without one, at @nh. */
int table_blame(const struct table *table, const struct nexthop *nh,
		unsigned long line, struct error *error)
{
	char text[2 * PREFIX_TEXT_SIZE] = {};
	int refusal = error->refusal;
	FILE *out;

	if (line)
		return fail_at(error, table->name, line);
	out = fmemopen(text, sizeof(text) - 1, "w");
	if (out) {
		nexthop_print(out, nh);
		fclose(out);
	}
	fail(error, "%s:%s: %s", table->name, text, error->text);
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

void table_free_nexthops(struct table_part *part)
{
	tdestroy(part->nexthop_tree, free);
	free(part->nh);
}

void table_free(struct table *table)
{
	struct table_part *part;

	table_for_each_part(part, table) {
		trie_destroy(&part->trie);
		table_free_nexthops(part);
		free((u8 *)part->engine.stride);
	}
	free(table->saved);
}
