// SPDX-License-Identifier: GPL-2.0
/* Whether the file of a load is a block list, and that list's exceptions. */

#include "block_list.h"
#include "formats/saved.h"
#include "input.h"
#include "walk.h"

static struct nexthop exception = { STRIDEFIB_ROUTE_TYPE_THROW };

static int add_exceptions(struct table_part *list,
			  const struct table_part *allowed, struct error *error)
{
	struct walk walk;
	u32 nh;

	walk_for_each_route(&walk, &allowed->trie.onebit) {
		nh = table_intern(list, &exception, 0, error);
		if (!nh || table_set(list, &walk.at, nh, error))
			return -1;
	}
	return 0;
}

static int read_exceptions(const struct invocation *call, struct table *list,
			   struct error *error)
{
	struct read_options options = { .family = call->family,
					.via = &exception,
					.vias = 1 };
	struct table allowed;
	int err;

	if (!strcmp(call->allow, "-") && !strcmp(*call->word, "-"))
		return fail(error,
			    "the list and its exceptions cannot both be on standard input");
	if (table_read(&allowed, call->allow, &options, error))
		return -1;
	input_warn(&allowed);
	err = add_exceptions(&list->part[0], &allowed.part[0], error) ?:
		      add_exceptions(&list->part[1], &allowed.part[1], error);
	table_free(&allowed);
	return err;
}

/* Before the table is planned. */
int block_list_prepare(const struct invocation *call, struct table *table,
		       struct error *error)
{
	table->is_block_list = (call->read.vias && call->read.via->type) ||
			       (table->saved && saved_is_block_list(table));
	if (!call->allow)
		return 0;
	if (!table->is_block_list)
		return fail(error,
			    "--allow is for a block list, which --via blackhole, unreachable or prohibit makes");
	return read_exceptions(call, table, error);
}

/* A list also takes what "route show" or "compile" has made of one. */
int block_list_settle_kind(struct table *table, const struct live_table *now,
			   struct error *error)
{
	if (now->is_block_list && !table->is_block_list && !table->saved)
		table->is_block_list =
			!table_has_type(table, STRIDEFIB_ROUTE_TYPE_UNICAST);
	if (!now->exists || now->is_block_list == table->is_block_list)
		return 0;
	fail(error, "%s",
	     now->is_block_list ?
		     "the table is a block list, and takes no routes" :
		     "the table is for routes, and takes no block list");
	error->refusal = EPROTOTYPE;
	return -1;
}
