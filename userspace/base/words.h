/* SPDX-License-Identifier: GPL-2.0 */
/* Keywords, and names that must come back from a file as they went in. */
#ifndef _STRIDEFIB_WORDS_H
#define _STRIDEFIB_WORDS_H

#include <stdio.h>

#include "types.h"

/* A list is words with a space between. */
bool word_is_among(const char *word, const char *list);
const char *word_suggest(const char *word, const char *list);

void name_print(FILE *out, const char *name);
bool name_parse(char *name, size_t size, const char *word);

#endif
