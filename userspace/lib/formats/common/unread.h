/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every line, column and key that a reader does not understand must pass through
 * here, so that none that may say where packets go is dropped in silence.
 */
#ifndef _STRIDEFIB_UNREAD_H
#define _STRIDEFIB_UNREAD_H

#include "reader.h"
#include "row.h"

#define CAPITALS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define SAYS_BLOCK "block blocked deny"
#define SAYS_EXEMPT \
	"allow allowed allowlist whitelist whitelisted permit accept pass nomatch exempt except exception exclude excluded ignore unblock"
#define SAYS_YES "yes y true t 1 on x ja oui sí"
#define SAYS_NO "no n false f 0 off nein non"

const char *find_address(const char *text);
bool resembles_address(const char *cell);
int prefix_length_of(const char *cell);
char *refusal_named(const char *word);
bool says_not_in_use(const char *word);

int unread_line(struct reader *reader, const char *text, u32 line,
		struct error *error);
int unread_check_exemptions(const struct row *row, struct error *error);
int unread_value(const char *kind, const char *name, const char *value,
		 const char *prefix, struct error *error);

static inline bool is_prefix_length(const char *cell)
{
	return prefix_length_of(cell) >= 0;
}

#endif
