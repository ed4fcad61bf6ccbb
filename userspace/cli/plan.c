// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "input.h"
#include "optimize.h"
#include "output.h"
#include "progress.h"
#include "plan/survey.h"

/* A plan with more nodes than this is summed up by stride. */
#define STRIDES_LISTED 32
/* Unless the levels were given, the table goes this far past the plan's. */
#define LEVELS_BEYOND 4

static double mean_reads(const struct table_part *part, const struct plan *plan)
{
	return (double)plan->strides.reads / (part->trie.onebit.routes ?: 1);
}

/* What --levels must be for a survey's @row. A packed trie may not use all of it. */
static u32 levels_of(const struct plan *row)
{
	return row->strides.levels ? max(row->strides.levels, row->reads) : 0;
}

static bool is_row_of(const struct plan *row, const struct plan *chosen)
{
	if (chosen->engine == STRIDEFIB_ENGINE_PACKED)
		return row->bytes == chosen->bytes;
	return row->strides.levels == chosen->strides.levels;
}

static const char *bytes_of(const struct plan *plan, char *text)
{
	if (!plan->buildable)
		return units_format(plan->strides.units, TRIE_UNIT_BYTES, text);
	snprintf(text, UNITS_TEXT_SIZE, "%llu", (unsigned long long)plan->bytes);
	return text;
}

/* A figure too wide for its column is rounded to three digits. */
static void print_figure(const char *digits)
{
	if (strlen(digits) > 13)
		printf(" %13.2e", strtod(digits, NULL));
	else
		printf(" %13s", digits);
}

static void print_survey(const struct table_part *part,
			 const struct plan *chosen, const struct survey *survey)
{
	char text[UNITS_TEXT_SIZE];
	const struct plan *row;

	if (survey->count)
		puts("  levels         units         bytes  mean reads  worst reads");
	for (row = survey->plan; row < survey->plan + survey->count; row++) {
		printf("  %c %4u", is_row_of(row, chosen) ? '>' : ' ',
		       levels_of(row));
		print_figure(row->engine == STRIDEFIB_ENGINE_PACKED ?
				     "-" :
				     units_format(row->strides.units, 1, text));
		print_figure(bytes_of(row, text));
		printf(" %11.2f %12u%s\n", mean_reads(part, row),
		       row->strides.levels, row->buildable ? "" : "  too large");
	}
}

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
	u32 routes = part->trie.onebit.routes;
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

static struct json *put_cost(struct json *object, const struct table_part *part,
			     const struct plan *plan, u32 levels)
{
	char text[UNITS_TEXT_SIZE];

	json_put_number(object, "levels", levels);
	json_put_digits(object, "bytes", bytes_of(plan, text));
	if (plan->engine != STRIDEFIB_ENGINE_PACKED)
		json_put_digits(object, "units",
				units_format(plan->strides.units, 1, text));
	json_put_flag(object, "buildable", plan->buildable);
	snprintf(text, sizeof(text), "%.3f", mean_reads(part, plan));
	json_put_digits(object, "mean_reads", text);
	json_put_number(object, "worst_reads", plan->strides.levels);
	return object;
}

static struct json *plan_json(const struct table_part *part,
			      const struct plan *plan, const struct survey *survey)
{
	struct json *object = json_new_object(), *list;
	const struct strides *strides = &plan->strides;
	u32 i;

	json_put_text(object, "family", family_key(part->family));
	json_put_text(object, "engine", engine_name(plan->engine));
	json_put_number(object, "routes", part->trie.onebit.routes);
	put_cost(object, part, plan, plan->strides.levels);
	list = json_put_array(object, "tradeoff");
	for (i = 0; i < survey->count; i++)
		json_append(list,
			    put_cost(json_new_object(), part, &survey->plan[i],
				     levels_of(&survey->plan[i])));
	if (plan->levels_that_fit)
		json_put_number(object, "levels_that_fit", plan->levels_that_fit);
	if (!strides->stride)
		return object;

	list = json_new_array();
	for (i = 0; i < strides->count; i++)
		json_append(list, json_new_number(strides->stride[i]));
	json_put(object, "strides", list);
	return object;
}

/* There is nothing to survey for given strides, or for the onebit engine. */
static int study(struct table_part *part, const struct plan_request *request,
		 struct plan *plan, struct survey *survey, struct error *error)
{
	survey->count = 0;
	if (survey_count_reads(plan, &part->trie, error))
		return -1;
	if (request->stride || plan->engine == STRIDEFIB_ENGINE_ONEBIT ||
	    !part->trie.onebit.routes)
		return 0;
	return survey_make(survey, &part->trie, plan->engine,
			   request->levels ?: plan->strides.levels + LEVELS_BEYOND,
			   error);
}

static void print_plans(const struct invocation *call, const struct table *table,
			const struct plan *plans, const struct survey *surveys)
{
	struct json_list list = { stdout };
	bool any = false;
	int i;

	for (i = 0; i < TABLE_PARTS; i++) {
		const struct table_part *part = &table->part[i];

		if (!part->trie.onebit.routes && call->family != part->family)
			continue;
		any = true;
		if (wants_json(call)) {
			json_list_add(&list,
				      plan_json(part, &plans[i], &surveys[i]));
		} else {
			print_plan(part, &plans[i]);
			print_survey(part, &plans[i], &surveys[i]);
		}
	}
	if (wants_json(call))
		json_list_end(&list);
	else if (!any)
		puts("no routes");
}

static int plan(struct invocation *call, struct input *input, struct error *error)
{
	struct survey surveys[TABLE_PARTS];
	struct plan plans[TABLE_PARTS];
	int err = 0, i;

	if (input_plan(input, plan_make, plans, error))
		return -1;
	progress_begin("comparing levels");
	for (i = 0; !err && i < TABLE_PARTS; i++)
		err = study(&input->table.part[i], &input->request[i],
			    &plans[i], &surveys[i], error);
	progress_end();
	if (!err)
		print_plans(call, &input->table, plans, surveys);
	plan_free_both(plans);
	return err;
}

int cmd_plan(struct invocation *call, struct error *error)
{
	return input_run(call, call->word[0], plan, error);
}
