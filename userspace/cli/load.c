// SPDX-License-Identifier: GPL-2.0

#include "block_list.h"
#include "dry_run.h"
#include "follow.h"
#include "formats/saved.h"
#include "input.h"
#include "optimize.h"
#include "options.h"
#include "output.h"
#include "progress.h"

/* From this many routes on, to lose over half of them is a sign of a failed download. */
#define LARGE_FAMILY 1000

static u32 total(const u32 *count)
{
	return count[0] + count[1];
}

static const char *live_if_some_dead(const struct live_table *next)
{
	return total(next->dead) ? "live " : "";
}

static int check_min_routes(const struct invocation *call,
			    const struct table *table,
			    const struct live_table *next, struct error *error)
{
	u32 has = total(next->routes);

	if (has >= call->min_routes)
		return 0;
	return fail(error,
		    "%s has %u %sroute%s, fewer than --min-routes %llu, so the table stays as it is",
		    table->name, has, live_if_some_dead(next), plural(has),
		    (unsigned long long)call->min_routes);
}

static int check_shrinking(const struct table *table, const struct live_table *now,
			   const struct live_table *next, struct error *error)
{
	int i;

	for (i = 0; i < TABLE_PARTS; i++) {
		u32 had = now->routes[i], has = next->routes[i];
		int family = table->part[i].family;

		if (!table_keeps(table, family) || !had ||
		    (has && (had < LARGE_FAMILY || 2 * has >= had)))
			continue;
		return fail(error,
			    "%s: %s would go from %u %sroute%s to %u, so the table stays as it is; if that is right, give --force%s",
			    table->name, family_title(family), had,
			    live_if_some_dead(next), plural(had), has,
			    has		      ? "" :
			    family == AF_INET ? ", or -6 to keep them" :
						", or -4 to keep them");
	}
	return 0;
}

static void warn_of_dead(const struct table *table, const struct live_table *next)
{
	u32 dead = total(next->dead);

	if (!dead)
		return;
	progress_end();
	fprintf(stderr,
		"%s: warning: %u route%s dead until a device is up or a gateway within reach; 'route show' marks them%s\n",
		table->name, dead, dead == 1 ? " is" : "s are",
		total(next->routes) || table->saved ?
			"" :
			", and --via puts your own gateways in their place");
}

static int check_size(const struct invocation *call, const struct table *table,
		      const struct live_table *now,
		      const struct live_table *next, struct error *error)
{
	bool is_guarded = !(call->given & (OPTION_FORCE | OPTION_MIN_ROUTES)) &&
			  !table->is_saved_empty;

	return check_min_routes(call, table, next, error) ?:
		       is_guarded ? check_shrinking(table, now, next, error) :
				    0;
}

static int preview(struct invocation *call, struct table *table,
		   const struct live_table *now, struct error *error)
{
	struct live_table next = { { table->part[0].trie.onebit.routes,
				     table->part[1].trie.onebit.routes } };
	struct error warning;

	if (check_size(call, table, now, &next, &warning))
		fprintf(stderr, "stridefib: warning: without --dry-run: %s\n",
			warning.text);
	return print_changes(call, table, error);
}

/* A load that is not committed ends with the socket. */
static int push(struct invocation *call, struct table *table,
		const struct plan *plans, struct error *error)
{
	struct live_table now, next;

	if (connect_module(call, error) ||
	    client_get_table(&call->nl, call->table, &now, error) ||
	    block_list_settle_kind(table, &now, error))
		return -1;
	if (call->given & OPTION_DRY_RUN)
		return preview(call, table, &now, error);
	if (client_begin_load(&call->nl, call->table, table, plans, error) ||
	    client_check_load(&call->nl, &next, error))
		return -1;
	warn_of_dead(table, &next);
	if (check_size(call, table, &now, &next, error) ||
	    client_commit_load(&call->nl, error))
		return -1;
	if (total(now.allowed) && !total(next.allowed) && !call->family &&
	    !call->allow && !table->saved)
		fputs("stridefib: warning: the list has no exceptions now; --allow gives them with each load\n",
		      stderr);
	return 0;
}

static int load_routes(struct invocation *call, struct input *input,
		       struct error *error)
{
	struct plan plans[TABLE_PARTS];
	int err;

	if (input_check_not_empty(input, error))
		return fail(error,
			    "%s, so the table stays as it is; 'stridefib flush' would empty it",
			    error->text);
	if (block_list_prepare(call, &input->table, error) ||
	    input_plan(input, plan_for_module, plans, error))
		return -1;
	err = push(call, &input->table, plans, error);
	plan_free_both(plans);
	return err;
}

/* A table that follows the kernel's is saved with its engines, and only its own routes. */
static int follow_again(struct invocation *call, struct input *input,
			struct error *error)
{
	struct invocation each;
	struct live_table now;
	int i;

	if (call->family)
		return fail(error,
			    "%s: a table follows the kernel's in both families, so give no -4 or -6",
			    input->table.name);
	if (connect_module(call, error) ||
	    client_get_table(&call->nl, call->table, &now, error))
		return -1;
	if ((!table_is_empty(&input->table) || total(now.routes) ||
	     total(now.dead) || call->min_routes || call->given & OPTION_DRY_RUN) &&
	    load_routes(call, input, error))
		return -1;
	if (call->given & OPTION_DRY_RUN)
		return 0;
	if (follow_table(call, input->table.saved->kernel_table, error))
		return -1;
	report_creation(call);
	for (each = *call, i = 0; i < TABLE_PARTS; i++) {
		each.family = input->table.part[i].family;
		each.plan = input->request[i];
		if (optimize_table(&each, error))
			return -1;
	}
	return 0;
}

int load_input(struct invocation *call, struct input *input, struct error *error)
{
	const struct saved *saved = input->table.saved;

	return saved && saved->follows ? follow_again(call, input, error) :
					 load_routes(call, input, error);
}

int cmd_load(struct invocation *call, struct error *error)
{
	call->can_follow = true;
	return input_run(call, call->word[0], load_input, error);
}
