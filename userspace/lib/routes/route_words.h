/* SPDX-License-Identifier: GPL-2.0 */
/* What the two files of the route parser share. */
#ifndef _STRIDEFIB_ROUTE_WORDS_H
#define _STRIDEFIB_ROUTE_WORDS_H

#include <ctype.h>
#include <strings.h>

#include "route.h"

/**
 * struct words - a route's text
 * @next: the next word
 * @end: past the last
 * @extras: see route_parse()
 * @hinted_family: what 'src' or 'pref' gave away, or AF_UNSPEC
 * @said_inet6: the gateway was spelled so
 * @has_protocol: the route is listed with one, other than ours
 * @is_on_loopback: its device is lo
 */
struct words {
	char *const *next, *const *end;
	struct route_extras *extras;
	int hinted_family;
	bool said_inet6, has_protocol, is_on_loopback;
};

int route_parse_extra(struct words *words, struct nexthop *nh,
		      struct error *error);
int route_parse_extra_type(struct words *words, struct error *error);

static inline bool take(struct words *words, const char *keyword)
{
	if (words->next == words->end ||
	    tolower((u8)words->next[0][0]) != *keyword ||
	    strcasecmp(*words->next, keyword))
		return false;
	words->next++;
	return true;
}

#endif
