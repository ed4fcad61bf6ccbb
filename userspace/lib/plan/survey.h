/* SPDX-License-Identifier: GPL-2.0 */
/* What an engine costs for each number of levels, and the fewest that fit. */
#ifndef _STRIDEFIB_SURVEY_H
#define _STRIDEFIB_SURVEY_H

#include "plan.h"
#include "routes/table.h"

/* Plans without their strides, by rising levels and falling cost. */
struct survey {
	u32 count;
	struct plan plan[KEY_BITS];
};

int survey_make(struct survey *survey, struct trie *trie,
		enum stridefib_engine engine, u32 levels, struct error *error);
int survey_count_reads(struct plan *plan, const struct trie *trie,
		       struct error *error);
int survey_fit(struct table *table, enum stridefib_engine engine, u64 bytes,
	       struct plan_request *requests, struct error *error);

#endif
