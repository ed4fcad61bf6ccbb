/* SPDX-License-Identifier: GPL-2.0 */
/* The patterns of "tries text". */
#ifndef _TRIES_PATTERNS_H
#define _TRIES_PATTERNS_H

#include "texts.h"

/* Of sequences, the spaces mean nothing, and they may have names as in FASTA. */
enum pattern_kind {
	ANY_BYTES,
	SEQUENCES,
	NUCLEOTIDES,
};

int pattern_check(const struct tries_span *pattern, enum pattern_kind kind,
		  struct error *error);
int patterns_read(struct texts *patterns, const char *path,
		  enum pattern_kind kind, struct error *error);

#endif
