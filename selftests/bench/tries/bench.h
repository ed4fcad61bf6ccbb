/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of libtries' benchmark share. */
#ifndef _TRIES_BENCH_H
#define _TRIES_BENCH_H

#include "base.h"
#include "cli/harness.h"

#define PASSES 5

/* @file stands in for the usual words or text, unless it is NULL. */
struct bench_call {
	const char *file;
	bool quick;
};

double bench_now(void);
double bench_median(double *seconds, size_t count);
u64 bench_random(u64 *state);
void *bench_malloc(size_t size);

int bench_integers(const struct bench_call *call, struct error *error);
int bench_words(const struct bench_call *call, struct error *error);
int bench_tables(const struct bench_call *call, struct error *error);
int bench_text(const struct bench_call *call, struct error *error);
int bench_points(const struct bench_call *call, struct error *error);

#endif
