/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_PLAN_H
#define _STRIDEFIB_PLAN_H

#include "error.h"
#include "routes/plan_request.h"
#include "strides.h"
#include "trie.h"

/**
 * struct plan - how to build one family's engine, and what that costs
 * @engine: the engine
 * @reads: packed: the cache lines asked for, or 0
 * @levels_kept: fixed and variable: to keep to as routes come; 0 if the strides were given
 * @strides: levels; units unless packed; the strides if fixed or variable
 * @bytes: its size, if it is buildable
 * @buildable: false if it is too large
 * @levels_that_fit: if so, the fewest levels that are not, or 0
 */
struct plan {
	enum stridefib_engine engine;
	u32 reads;
	u32 levels_kept;
	struct strides strides;
	u64 bytes;
	bool buildable;
	u32 levels_that_fit;
};

int plan_make(struct plan *plan, struct trie *trie,
	      const struct plan_request *request, struct error *error);
void plan_price(struct plan *plan);
void plan_free(struct plan *plan);
void plan_free_both(struct plan *plans);
int plan_check(const struct plan *plan, const struct trie *trie,
	       struct error *error);
int plan_for_module(struct plan *plan, struct trie *trie,
		    const struct plan_request *request, struct error *error);
int plan_build(struct trie *trie, const struct plan_request *request,
	       struct error *error);

int plan_parse_levels(struct plan_request *request, const char *text,
		      struct error *error);
int plan_parse_strides(struct plan_request *request, const char *text,
		       struct error *error);
const char *engine_name(enum stridefib_engine engine);
int engine_parse(enum stridefib_engine *engine, const char *name,
		 struct error *error);

/* Without a read budget to check, the packed engine needs no planning. */
static inline bool plan_needs_routes(const struct plan_request *request)
{
	return request->engine != STRIDEFIB_ENGINE_PACKED || request->levels;
}

#endif
