// SPDX-License-Identifier: GPL-2.0
/* A file of routes, read into 1-bit tries. */

#include <search.h>
#include <stdlib.h>

#include "table.h"
#include "textfile.h"

static int compare_hops(const void *a, const void *b)
{
	return nexthop_compare(a, b);
}

/* Returns the next hop's index, or 0 for lack of memory. */
static u32 intern(struct table_part *part, const struct nexthop *hop,
		  unsigned long line)
{
	struct table_hop **found = tfind(hop, &part->hop_tree, compare_hops);
	u32 index = part->hops + 1;
	struct table_hop *new;

	if (found)
		return (*found)->index;

	if (!(index & (index - 1))) {
		found = reallocarray(part->hop, 2 * index, sizeof(*found));
		if (!found)
			return 0;
		part->hop = found;
	}
	new = malloc(sizeof(*new) + hop->paths * sizeof(*hop));
	if (!new)
		return 0;
	*new = (struct table_hop){ *hop, index, line };
	new->hop.path = new->path;
	if (hop->paths)
		memcpy(new->path, hop->path, hop->paths * sizeof(*hop));
	if (!tsearch(new, &part->hop_tree, compare_hops)) {
		free(new);
		return 0;
	}
	part->hop[index] = new;
	return ++part->hops;
}

/* Routes of a family that @table does not keep are passed over. */
int table_add(struct table *table, const struct route *route,
	      unsigned long line, struct error *error)
{
	struct table_part *part;
	u32 hop;
	int err;

	if (!table_keeps(table, route->dst.family))
		return 0;

	part = table_part(table, route->dst.family);
	hop = intern(part, &route->hop, line);
	if (hop > TRIE_MAX_HOP)
		return fail(error, "more than %u next hops", TRIE_MAX_HOP);
	err = hop ? trie_exchange(&part->trie, &route->dst.prefix, &hop) :
		    -ENOMEM;
	if (err == -E2BIG)
		return fail(error, "the table is past its limit of %u nodes",
			    POOL_MAX_NODES);
	if (err)
		return fail_memory(error);

	if (hop) {
		trie_exchange(&part->trie, &route->dst.prefix, &hop);
		if (!table->duplicates++)
			table->first_duplicate = line;
	}
	return 0;
}

static int add_line(struct table *table, const struct line *line,
		    struct error *error)
{
	struct route route;
	int err;

	if (route_parse(&route, line->word, line->count, table->family, error))
		return -1;
	err = nexthop_check(&route.hop, error) ?:
		      table_add(table, &route, line->number, error);
	route_free(&route);
	return err;
}

static int add_lines(struct table *table, const char *path, struct error *error)
{
	struct textfile *file = textfile_open(path, error);
	struct line line;
	int found;

	if (!file)
		return -1;
	do {
		found = textfile_read(file, &line, error);
		if (found > 0 && add_line(table, &line, error))
			found = fail_at(error, table->name, line.number);
	} while (found > 0);
	textfile_close(file);
	return found;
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

/**
 * table_read() - read a file of routes
 * @table: the result; on success, for table_free()
 * @path: the file, or "-"; must outlive @table
 * @family: keep only its routes, unless this is AF_UNSPEC
 * @error: the cause of a failure, with the line
 *
 * Return: 0 or -1.
 */
int table_read(struct table *table, const char *path, int family,
	       struct error *error)
{
	if (table_init(table, textfile_name(path), family, error))
		return -1;
	if (!add_lines(table, path, error))
		return 0;
	table_free(table);
	return -1;
}

void table_free(struct table *table)
{
	struct table_part *part;

	table_for_each_part(part, table) {
		trie_destroy(&part->trie);
		tdestroy(part->hop_tree, free);
		free(part->hop);
	}
}

/* Make a plan for each part. On success they are for table_free_plans(). */
int table_plan(struct table *table, struct plan *plans,
	       const struct plan_request *request, struct error *error)
{
	if (plan_make(&plans[0], &table->part[0].trie, request, error))
		return -1;
	if (!plan_make(&plans[1], &table->part[1].trie, request, error))
		return 0;
	plan_free(&plans[0]);
	return -1;
}

void table_free_plans(struct plan *plans)
{
	plan_free(&plans[0]);
	plan_free(&plans[1]);
}
