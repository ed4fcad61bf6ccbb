// SPDX-License-Identifier: GPL-2.0
/*
 * Plans for a copy of a live table. The module fits them to the routes that it
 * has by then, so the copy need not be exact, and no change is lost.
 */

#include <unistd.h>

#include "optimize.h"
#include "options.h"
#include "progress.h"
#include "status.h"

/* A table that has fallen behind is waited for: a minute, at most. */
#define TRIES 300
#define MICROSECONDS_BETWEEN 200000

static int copy_route(const struct route *route, void *table, struct error *error)
{
	return table_add(table, route, error);
}

static int plan_and_push(struct invocation *call, struct table *table,
			 struct error *error)
{
	struct plan plans[TABLE_PARTS] = {};
	struct plan_request request = call->plan;
	int err = 0, i;

	/*
	 * Given strides need not reach the longest prefix, as a longer one may
	 * come anyway.
	 */
	request.open_ended = true;
	progress_begin("planning");
	if (plan_needs_routes(&call->plan)) {
		call->nl.lenient = true;
		client_begin_dump(&call->nl, call->table, call->family);
		err = client_read_routes(&call->nl, copy_route, table, error);
	}
	for (i = 0; !err && i < TABLE_PARTS; i++)
		if (table_keeps(table, table->part[i].family))
			err = plan_for_module(&plans[i], &table->part[i].trie,
					      &request, error);
	if (!err)
		err = client_optimize(&call->nl, call->table, table, plans, error);
	progress_end();
	plan_free_both(plans);
	return err;
}

/* Applies @call's plan to its family, or to both. The caller has connected. */
int optimize_table(struct invocation *call, struct error *error)
{
	int tries = TRIES, err;
	struct table table;

	for (;;) {
		if (table_init(&table, call->table, call->family, error))
			return -1;
		err = plan_and_push(call, &table, error);
		table_free(&table);
		if (!err || error->refusal != EAGAIN || !--tries)
			return err;
		usleep(MICROSECONDS_BETWEEN);
	}
}

/* The two families may have an engine each. */
static int optimize_with_own_engines(struct invocation *call, struct error *error)
{
	struct json *status, *trie;
	int err = 0, only = call->family;

	if (status_get(call, &status, error))
		return -1;
	call->given |= OPTION_ENGINE;
	json_for_each(trie, json_get(status, "families")) {
		call->family = strcmp(json_text(trie, "family"),
				      family_key(AF_INET)) ?
				       AF_INET6 :
				       AF_INET;
		if (err || (only && only != call->family))
			continue;
		if (engine_parse(&call->plan.engine, json_text(trie, "engine"),
				 error) ||
		    options_settle_engine(call, error) ||
		    optimize_table(call, error))
			err = -1;
	}
	json_free(status);
	return err;
}

int cmd_optimize(struct invocation *call, struct error *error)
{
	if (connect_module(call, error))
		return -1;
	if (call->given & (OPTION_ENGINE | OPTION_STRIDES))
		return optimize_table(call, error);
	return optimize_with_own_engines(call, error);
}
