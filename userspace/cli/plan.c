// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "cli.h"
#include "output.h"

/* A plan with more nodes than this is summed up by stride. */
#define STRIDES_LISTED 32

static void print_strides(const struct plan *plan)
{
	const struct strides *strides = &plan->strides;
	u32 nodes[KEY_BITS + 1] = {}, i;

	if (!strides->count)
		return;
	if (plan->engine == STRIDEFIB_ENGINE_FIXED ||
	    strides->count <= STRIDES_LISTED) {
		printf("  strides, by %s: ",
		       plan->engine == STRIDEFIB_ENGINE_FIXED ? "level" : "node");
		for (i = 0; i < strides->count; i++)
			printf("%u%c", strides->stride[i],
			       i + 1 < strides->count ? ',' : '\n');
		return;
	}

	for (i = 1; i < strides->count; i++)
		nodes[strides->stride[i]]++;
	printf("  stride %2u: the root\n", strides->stride[0]);
	for (i = KEY_BITS; i; i--)
		if (nodes[i])
			printf("  stride %2u: %u node%s\n", i, nodes[i],
			       plural(nodes[i]));
}

static void print_plan(const struct table_part *part, const struct plan *plan)
{
	const struct strides *strides = &plan->strides;
	u32 routes = part->trie.record.routes;
	char text[UNITS_TEXT_SIZE];
	struct error too_large;

	printf("%s: %u route%s, engine %s, %u level%s, ",
	       family_key(part->family), routes, plural(routes),
	       engine_name(plan->engine), strides->levels,
	       plural(strides->levels));
	if (plan->engine != STRIDEFIB_ENGINE_PACKED)
		printf("%s units, ", units_format(strides->units, 1, text));
	if (plan->buildable)
		print_size(stdout, plan->bytes);
	else
		printf("%s bytes",
		       units_format(strides->units, TRIE_UNIT_BYTES, text));
	putchar('\n');
	print_strides(plan);
	if (plan_check(plan, &part->trie, &too_large))
		printf("  too large to build: %s\n", too_large.text);
}

/* Exact, though some are past what any integer type of json-c holds. */
static void json_put_units(struct json_object *object, const char *key,
			   struct units units, u32 each)
{
	char text[UNITS_TEXT_SIZE];
	const char *digits = units_format(units, each, text);

	json_object_object_add(object, key,
			       json_object_new_double_s(strtod(digits, NULL),
							digits));
}

static struct json_object *plan_json(const struct table_part *part,
				     const struct plan *plan)
{
	struct json_object *object = json_object_new_object(), *list;
	const struct strides *strides = &plan->strides;
	u32 i;

	json_put_text(object, "family", family_key(part->family));
	json_put_text(object, "engine", engine_name(plan->engine));
	json_put_number(object, "routes", part->trie.record.routes);
	json_put_number(object, "levels", strides->levels);
	if (plan->engine == STRIDEFIB_ENGINE_PACKED) {
		json_put_number(object, "bytes", plan->bytes);
	} else {
		json_put_units(object, "bytes", strides->units, TRIE_UNIT_BYTES);
		json_put_units(object, "units", strides->units, 1);
	}
	json_object_object_add(object, "buildable",
			       json_object_new_boolean(plan->buildable));
	if (plan->levels_that_fit)
		json_put_number(object, "levels_that_fit", plan->levels_that_fit);
	if (!strides->stride)
		return object;

	list = json_object_new_array();
	for (i = 0; i < strides->count; i++)
		json_object_array_add(list,
				      json_object_new_int(strides->stride[i]));
	json_object_object_add(object, "strides", list);
	return object;
}

static void print_plans(const struct invocation *call,
			const struct table *table, const struct plan *plan)
{
	struct json_list list = { stdout };
	const struct table_part *part;
	bool any = false;

	for (part = table->part; part < table->part + TABLE_PARTS;
	     part++, plan++) {
		if (!part->trie.record.routes && call->family != part->family)
			continue;
		any = true;
		if (wants_json(call))
			json_list_add(&list, plan_json(part, plan));
		else
			print_plan(part, plan);
	}
	if (wants_json(call))
		json_list_end(&list);
	else if (!any)
		puts("no routes");
}

int cmd_plan(struct invocation *call, struct error *error)
{
	struct plan plans[TABLE_PARTS];
	struct table table;
	int err;

	if (table_read(&table, call->word[0], call->family, error))
		return -1;
	warn_of_duplicates(&table);
	err = table_plan(&table, plans, &call->plan, error);
	if (!err) {
		print_plans(call, &table, plans);
		table_free_plans(plans);
	}
	table_free(&table);
	return err;
}
