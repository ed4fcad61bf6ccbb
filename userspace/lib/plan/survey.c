// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "engine/packed_iterator.h"
#include "progress.h"
#include "survey.h"
#include "walk.h"

/* Past this an Internet table shrinks no more, and planning is slow. */
#define FIRST_LEVELS 16U

/* Set @plan->strides.reads. The packed engine must still be built by @plan. */
int survey_count_reads(struct plan *plan, const struct trie *trie,
		       struct error *error)
{
	struct strides *strides = &plan->strides;
	struct walk walk;
	u8 ones[KEY_BITS];
	int err = 0;

	switch (plan->engine) {
	case STRIDEFIB_ENGINE_PACKED:
		strides->reads = 0;
		walk_for_each_route(&walk, &trie->onebit)
			strides->reads += packed_reads(trie, walk.at.key);
		break;
	case STRIDEFIB_ENGINE_ONEBIT:
		err = strides_count_reads(&strides->reads, &trie->onebit,
					  memset(ones, 1, sizeof(ones)),
					  sizeof(ones));
		break;
	case STRIDEFIB_ENGINE_FIXED:
		err = strides_count_reads(&strides->reads, &trie->onebit,
					  strides->stride, strides->count);
		break;
	case STRIDEFIB_ENGINE_VARIABLE:
		break;
	}
	return err ? fail_memory(error) : 0;
}

/* A row that is no smaller than the last is of no use. */
static void add_row(struct survey *survey, const struct plan *plan)
{
	const struct plan *last = survey->count ?
					  &survey->plan[survey->count - 1] :
					  NULL;

	if (!last ||
	    (plan->engine == STRIDEFIB_ENGINE_PACKED ?
		     plan->bytes < last->bytes :
		     units_less(plan->strides.units, last->strides.units)))
		survey->plan[survey->count++] = *plan;
}

static void add_variable(struct strides *strides, void *survey)
{
	struct plan plan = { STRIDEFIB_ENGINE_VARIABLE, .strides = *strides };

	plan_price(&plan);
	plan_free(&plan);
	add_row(survey, &plan);
}

/* Each row is a build, so go down from the most reads, and stop at a budget not met. */
static int survey_packed(struct survey *survey, struct trie *trie, u32 reads,
			 struct error *error)
{
	struct plan plan[TRIE_MAX_READS];
	u32 count = 0;

	for (; reads; reads--) {
		struct plan_request request = { .reads = reads };

		progress_at(TRIE_MAX_READS - reads, TRIE_MAX_READS);
		if (plan_make(&plan[count], trie, &request, error))
			return -1;
		if (plan[count].strides.levels > reads && count)
			break;
		survey_count_reads(&plan[count++], trie, error);
	}
	while (count)
		add_row(survey, &plan[--count]);
	return 0;
}

/* Prices each number of levels up to @levels. Discards the engine that @trie has. */
int survey_make(struct survey *survey, struct trie *trie,
		enum stridefib_engine engine, u32 levels, struct error *error)
{
	int err = 0;
	u32 k;

	survey->count = 0;
	levels = engine == STRIDEFIB_ENGINE_ONEBIT ? 1 : min(levels, trie->width);
	if (engine == STRIDEFIB_ENGINE_PACKED)
		return survey_packed(survey, trie, min(levels, TRIE_MAX_READS),
				     error);
	if (engine == STRIDEFIB_ENGINE_VARIABLE)
		return strides_survey_variable(&trie->onebit, levels,
					       add_variable, survey) ?
			       fail_memory(error) :
			       0;
	for (k = 1; !err && k <= levels; k++) {
		struct plan_request request = { engine, k, .as_is = true };
		struct plan plan;

		progress_at(k - 1, levels);
		if (plan_make(&plan, trie, &request, error))
			return -1;
		err = survey_count_reads(&plan, trie, error);
		plan_free(&plan);
		add_row(survey, &plan);
	}
	return err;
}

/* The fewest levels in all; of those, the fewest for IPv4. Sets *@least too. */
static bool best_pair(const struct survey *surveys, u64 bytes,
		      const struct plan **best, u64 *least)
{
	const struct plan *a, *b;
	u32 fewest = U32_MAX;

	*least = U64_MAX;
	for (a = surveys[0].plan; a < surveys[0].plan + surveys[0].count; a++) {
		for (b = surveys[1].plan;
		     b < surveys[1].plan + surveys[1].count; b++) {
			u32 levels = a->strides.levels + b->strides.levels;

			if (!a->buildable || !b->buildable)
				continue;
			*least = min(*least, a->bytes + b->bytes);
			if (a->bytes + b->bytes <= bytes && levels < fewest) {
				fewest = levels;
				best[0] = a;
				best[1] = b;
			}
		}
	}
	return fewest != U32_MAX;
}

static int choose_plans(struct survey *surveys, struct table *table,
			enum stridefib_engine engine, u64 bytes,
			const struct plan **best, struct error *error)
{
	u32 levels, i;
	u64 least;

	for (levels = FIRST_LEVELS;; levels *= 2) {
		bool can_shrink = false;

		for (i = 0; i < TABLE_PARTS; i++) {
			struct survey *survey = &surveys[i];

			if (survey_make(survey, &table->part[i].trie, engine,
					levels, error))
				return -1;
			can_shrink |= survey->plan[survey->count - 1].strides.levels ==
				      levels;
		}
		if (best_pair(surveys, bytes, best, &least))
			return 0;
		if (!can_shrink || levels == KEY_BITS)
			break;
	}
	if (least == U64_MAX)
		return fail(error, "the %s engine cannot hold these routes",
			    engine_name(engine));
	return fail(error,
		    "the routes do not fit in %llu bytes: with the %s engine they take at least %llu%s",
		    (unsigned long long)bytes, engine_name(engine),
		    (unsigned long long)least,
		    engine == STRIDEFIB_ENGINE_PACKED ? "" :
							"; try --engine packed");
}

/* Make a request for each part, so that together they take at most @bytes. */
int survey_fit(struct table *table, enum stridefib_engine engine, u64 bytes,
	       struct plan_request *requests, struct error *error)
{
	struct survey surveys[TABLE_PARTS];
	const struct plan *best[TABLE_PARTS] = {};
	int i;

	if (choose_plans(surveys, table, engine, bytes, best, error))
		return -1;
	for (i = 0; i < TABLE_PARTS; i++) {
		requests[i] = (struct plan_request){ engine };
		if (!table->part[i].trie.onebit.routes)
			continue;
		if (engine == STRIDEFIB_ENGINE_PACKED)
			requests[i].reads = best[i]->reads;
		else if (engine != STRIDEFIB_ENGINE_ONEBIT)
			requests[i].levels = best[i]->strides.levels;
	}
	return 0;
}
