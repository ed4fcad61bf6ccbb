/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every line, column and key that a reader does not understand must pass through
 * here, so that none that may say where packets go is dropped in silence.
 */
#ifndef _STRIDEFIB_UNREAD_H
#define _STRIDEFIB_UNREAD_H

#include "routes/table.h"

#define SAYS_YES "yes y true t 1 on x ja oui sí"
#define SAYS_NO "no n false f 0 off nein non"

const char *find_address(const char *text);
bool resembles_address(const char *cell);
bool is_prefix_length(const char *cell);
char *refusal_named(const char *word);
bool says_not_in_use(const char *word);

int unread_line(struct table *table, const char *text, u32 line,
		struct error *error);
int unread_value(const char *kind, const char *name, const char *value,
		 const char *prefix, struct error *error);

#endif
