/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of "tries bench" share. */
#ifndef _TRIES_BENCH_H
#define _TRIES_BENCH_H

#include "base.h"
#include "harness.h"

#define PASSES 5

double bench_now(void);
double bench_median(double *seconds, size_t count);
u64 bench_random(u64 *state);
void *bench_malloc(size_t size);
void *bench_peer(const char *library, const char *function, const char *package);

int bench_integers(const struct call *call, struct error *error);
int bench_words(const struct call *call, struct error *error);
int bench_tables(const struct call *call, struct error *error);
int bench_text(const struct call *call, struct error *error);
int bench_points(const struct call *call, struct error *error);

#endif
