// SPDX-License-Identifier: GPL-2.0
/* From what the user asks for to a plan that an engine can be built from. */

#include <stdlib.h>

#include "routes/address.h"
#include "plan.h"

/* Beyond these levels, an Internet table shrinks little. */
#define DEFAULT_LEVELS_32 3U
#define DEFAULT_LEVELS_128 12U
/* Variable strides are much faster in 9 levels, which is worth 4 times the units. */
#define QUICK_LEVELS_128 9U
#define QUICK_UNITS_FACTOR 4

static const char *title(const struct trie *trie)
{
	return family_title(trie->width == 32 ? AF_INET : AF_INET6);
}

static bool buildable(struct units units)
{
	return !units.hi && units.lo <= MULTIBIT_MAX_UNITS / 2;
}

static int realise(struct trie *trie, const struct plan *plan, struct error *error)
{
	struct trie_plan how = {
		.engine = plan->engine,
		.reads = plan->reads ?: plan->levels_kept,
		.count = plan->strides.count,
		.strides = plan->strides.stride,
	};
	int err = trie_build(trie, &how);

	if (err == -E2BIG && plan->engine == STRIDEFIB_ENGINE_ONEBIT)
		return fail(error,
			    "the %s trie is too large: the limit is %u nodes",
			    title(trie), POOL_MAX_NODES);
	if (err == -E2BIG)
		return fail(error,
			    "the %s trie is too large: the limit is %u bytes",
			    title(trie),
			    plan->engine == STRIDEFIB_ENGINE_PACKED ?
				    ARENA_MAX_BYTES :
				    MULTIBIT_MAX_BYTES);
	if (err == -ENOMEM)
		return fail_memory(error);
	if (err)
		return fail(error, "the strides do not fit the %s routes",
			    title(trie));
	return 0;
}

/* These engines have no strides to plan: build one, and see what it costs. */
static int try_out(struct plan *plan, struct trie *trie, struct error *error)
{
	struct trie_stats stats;

	if (realise(trie, plan, error))
		return -1;
	trie_measure(trie, &stats);
	plan->strides.levels = stats.levels;
	plan->strides.units = units_of(stats.units / 2, 1);
	plan->bytes = stats.bytes;
	return 0;
}

static int plan_packed(struct plan *plan, struct trie *trie, u32 levels,
		       struct error *error)
{
	plan->reads = min(levels, TRIE_MAX_READS) ?: plan->reads;
	for (;; plan->reads++) {
		if (try_out(plan, trie, error))
			return -1;
		if (!levels || plan->strides.levels <= levels)
			return 0;
		if (plan->strides.levels <= plan->reads ||
		    plan->reads == TRIE_MAX_READS)
			return fail(error,
				    "the packed engine cannot hold the %s routes in %u levels; --levels %u would fit",
				    title(trie), levels, plan->strides.levels);
	}
}

static int cheapest(struct strides *best, enum stridefib_engine engine,
		    const struct trie *trie, u32 levels, struct units *least)
{
	if (engine == STRIDEFIB_ENGINE_FIXED)
		return strides_cheapest_fixed(best, &trie->onebit, levels, least);
	return strides_cheapest_variable(best, &trie->onebit, levels, least);
}

/* Returns the fewest levels that can be built, 0 if none, or -ENOMEM. */
static int levels_that_fit(enum stridefib_engine engine, const struct trie *trie)
{
	struct units least[KEY_BITS + 1];
	struct strides unused;
	u32 levels, k;

	/* The work grows with k, so try few levels first. */
	for (levels = 8; levels <= trie->width; levels *= 2) {
		if (cheapest(&unused, engine, trie, levels, least))
			return -ENOMEM;
		free(unused.stride);
		for (k = 1; k <= levels; k++)
			if (buildable(least[k]))
				return k;
	}
	return 0;
}

static int plan_given(struct plan *plan, const struct trie *trie,
		      const struct plan_request *request, struct error *error)
{
	bool variable = plan->engine == STRIDEFIB_ENGINE_VARIABLE;
	const struct onebit *onebit = &trie->onebit;
	u32 bits = 0, count = 0;
	u8 stride[KEY_BITS];
	int err = -EINVAL;

	if (variable)
		err = strides_by_node(&plan->strides, onebit, trie->width,
				      request->stride, request->count);
	if (err != -EINVAL)
		return err ? fail_memory(error) : 0;

	/* One list serves both families, so IPv4 may use only its start. */
	while (count < request->count &&
	       bits + request->stride[count] <= trie->width) {
		stride[count] = request->stride[count];
		bits += stride[count++];
	}
	err = strides_by_level(&plan->strides, onebit, stride, count);
	if (err == -EINVAL && request->open_ended) {
		for (; bits < trie->width; bits += stride[count++])
			stride[count] = min(TRIE_LOCAL_STRIDE, trie->width - bits);
		err = strides_by_level(&plan->strides, onebit, stride, count);
	}
	if (err == -EINVAL && count < request->count)
		return fail(error, "the strides run past the %u bits of %s",
			    trie->width, title(trie));
	if (err == -EINVAL)
		return fail(error,
			    "the strides cover %u bits, and some %s prefixes are longer",
			    bits, title(trie));
	if (err || (variable && strides_spread(&plan->strides, onebit)))
		return fail_memory(error);
	return 0;
}

static bool has_too_wide_stride(const struct strides *strides)
{
	u32 i;

	for (i = 0; i < strides->count; i++)
		if (strides->stride[i] > TRIE_MAX_STRIDE)
			return true;
	return false;
}

/* For a plan of IPv6 at the default levels, whose costs by level are @least. */
static int trade_units_for_speed(struct plan *plan, const struct trie *trie,
				 struct units *least)
{
	u64 most = min(QUICK_UNITS_FACTOR * plan->strides.units.lo,
		       MULTIBIT_MAX_UNITS / 2ULL);
	u32 levels = QUICK_LEVELS_128;

	while (levels < plan->strides.levels &&
	       units_less((struct units){ 0, most }, least[levels]))
		levels++;
	if (levels >= plan->strides.levels)
		return 0;
	plan_free(plan);
	return cheapest(&plan->strides, plan->engine, trie, levels, least);
}

static int plan_multibit(struct plan *plan, struct trie *trie,
			 const struct plan_request *request, struct error *error)
{
	u32 usual = trie->width == 32 ? DEFAULT_LEVELS_32 : DEFAULT_LEVELS_128;
	u32 levels = min(request->levels ?: usual, trie->width);
	struct units least[KEY_BITS + 1];
	int fit;

	if (request->stride) {
		if (plan_given(plan, trie, request, error))
			return -1;
	} else if (cheapest(&plan->strides, plan->engine, trie, levels, least)) {
		return fail_memory(error);
	} else if (!request->levels && trie->width > 32 &&
		   plan->engine == STRIDEFIB_ENGINE_VARIABLE &&
		   buildable(plan->strides.units) &&
		   trade_units_for_speed(plan, trie, least)) {
		return fail_memory(error);
	}

	/* Levels that no route reaches yet cost nothing, and may be any width. */
	while (plan->strides.count > plan->strides.levels &&
	       plan->engine == STRIDEFIB_ENGINE_FIXED &&
	       has_too_wide_stride(&plan->strides))
		plan->strides.count--;
	if (buildable(plan->strides.units) || request->as_is)
		return 0;

	fit = levels_that_fit(plan->engine, trie);
	if (fit > 0 && !request->levels && !request->stride) {
		plan_free(plan);
		fit = cheapest(&plan->strides, plan->engine, trie, fit, least);
		return fit ? fail_memory(error) : 0;
	}
	if (fit < 0) {
		plan_free(plan);
		return fail_memory(error);
	}
	plan->levels_that_fit = fit;
	return 0;
}

static u32 levels_to_keep(const struct plan *plan, const struct trie *trie,
			  const struct plan_request *request)
{
	u32 usual = plan->engine == STRIDEFIB_ENGINE_VARIABLE ?
			    QUICK_LEVELS_128 :
			    DEFAULT_LEVELS_128;

	if (request->stride)
		return 0;
	if (request->levels)
		return min(request->levels, trie->width);
	return max(trie->width == 32 ? DEFAULT_LEVELS_32 : usual,
		   plan->strides.levels);
}

/**
 * plan_make() - plan an engine, however large
 * @plan: the result; on success, for plan_free()
 * @trie: the routes; the packed and onebit engines are left built
 * @request: what to plan
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int plan_make(struct plan *plan, struct trie *trie,
	      const struct plan_request *request, struct error *error)
{
	*plan = (struct plan){ request->engine, request->reads,
			       .buildable = true };

	switch (request->engine) {
	case STRIDEFIB_ENGINE_PACKED:
		return plan_packed(plan, trie, request->levels, error);
	case STRIDEFIB_ENGINE_ONEBIT:
		return try_out(plan, trie, error);
	default:
		if (plan_multibit(plan, trie, request, error))
			return -1;
		plan_price(plan);
		plan->levels_kept = levels_to_keep(plan, trie, request);
		return 0;
	}
}

/* For fixed or variable: set what follows from the units. */
void plan_price(struct plan *plan)
{
	plan->buildable = buildable(plan->strides.units);
	plan->bytes = 2 * plan->strides.units.lo * TRIE_UNIT_BYTES;
}

void plan_free(struct plan *plan)
{
	free(plan->strides.stride);
	plan->strides.stride = NULL;
}

/* The plans for IPv4 and IPv6. */
void plan_free_both(struct plan *plans)
{
	plan_free(&plans[0]);
	plan_free(&plans[1]);
}

/* Fails, and says what would do, if @plan is too large to build. */
int plan_check(const struct plan *plan, const struct trie *trie,
	       struct error *error)
{
	char bytes[UNITS_TEXT_SIZE];

	if (plan->buildable)
		return 0;
	fail(error, "the %s plan needs %s bytes, and the limit is %u",
	     title(trie),
	     units_format(plan->strides.units, TRIE_UNIT_BYTES, bytes),
	     MULTIBIT_MAX_BYTES);
	if (!plan->levels_that_fit)
		return fail(error, "%s; try --engine packed", error->text);
	return fail(error, "%s; --levels %u would fit", error->text,
		    plan->levels_that_fit);
}

static int plan_buildable(struct plan *plan, struct trie *trie,
			  const struct plan_request *request, struct error *error)
{
	if (plan_make(plan, trie, request, error))
		return -1;
	if (!plan_check(plan, trie, error))
		return 0;
	plan_free(plan);
	return -1;
}

/* Like plan_make(), for a plan that the module can build; its cost may be unset. */
int plan_for_module(struct plan *plan, struct trie *trie,
		    const struct plan_request *request, struct error *error)
{
	*plan = (struct plan){ request->engine, request->reads };
	if (request->is_plan) {
		plan->strides.stride = malloc(request->count + 1);
		if (!plan->strides.stride)
			return fail_memory(error);
		memcpy(plan->strides.stride, request->stride, request->count);
		plan->strides.count = request->count;
	} else if (plan_needs_routes(request) &&
		   request->engine != STRIDEFIB_ENGINE_ONEBIT) {
		return plan_buildable(plan, trie, request, error);
	}
	return 0;
}

/* Plan an engine, and build it here. */
int plan_build(struct trie *trie, const struct plan_request *request,
	       struct error *error)
{
	struct plan plan;
	int err;

	if (plan_buildable(&plan, trie, request, error))
		return -1;
	err = plan.strides.stride ? realise(trie, &plan, error) : 0;
	plan_free(&plan);
	return err;
}
