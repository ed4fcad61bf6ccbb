// SPDX-License-Identifier: GPL-2.0
/*
 * What "show ip route" and "show ipv6 route" print in FRR and Quagga:
 *
 *	B>  10.0.0.0/8 [20/0] via 10.9.9.9 (recursive), weight 1, 00:05:00
 *	  *                     via 192.0.2.1, eth0 onlink, weight 1, 00:05:00
 */

#include <ctype.h>

#include "formats.h"
#include "common/unread.h"

/* In the FIB, queued, rejected, trapped, not offloaded, and a backup. */
#define STATES "*qrtob="

struct frr_nexthop {
	struct daemon_path path;
	const char *type;
	bool is_unused;
};

static bool begins(const char *text, const char *start)
{
	return !strncmp(text, start, strlen(start));
}

/* Cuts @word out of @text, and says if it was there. */
static bool take_word(char *text, const char *word)
{
	char *at = strstr(text, word);

	if (at)
		memset(at, ' ', strlen(word));
	return at;
}

static char *first_word(char *text)
{
	return strtok_r(text, " \t", &text) ?: "";
}

/* 00:05:00, 2d01h07m or 01w2d03h, at the line's end. */
static bool is_age(const char *text)
{
	return strpbrk(text, ":h") && !text[strspn(text, " 0123456789:wdhm")] &&
	       isdigit((u8)text[strspn(text, " ")]);
}

/* @part is one of those between commas, but not the first. */
static int take_part(struct frr_nexthop *nh, char *part, struct error *error)
{
	part += strspn(part, " \t");
	if (begins(part, "weight "))
		nh->path.weight = first_word(part + strlen("weight"));
	else if (begins(part, "label ") || begins(part, "seg6"))
		nh->path.encapsulates |= !begins(part, "label implicit-null");
	else if (!begins(part, "src ") && !begins(part, "rmapsrc ") &&
		 find_address(part))
		return fail(error,
			    "'%.80s' is not understood in a next hop of FRR's",
			    part);
	else if (word_is_among(first_word(part), "bh rej"))
		nh->type = *part == 'b' ? "blackhole" : "unreachable";
	return 0;
}

static int parse_nexthop(struct frr_nexthop *nh, char *text, struct error *error)
{
	char *part = strstr(text, " (recursive ");

	/* Older Quagga has what a gateway resolves to on the same line. */
	if (part) {
		text = part + strlen(" (recursive ");
		take_word(text, ")");
	}
	nh->is_unused |= take_word(text, " inactive");
	nh->is_unused |= take_word(text, " (recursive)");
	nh->path.onlink = take_word(text, " onlink");
	nh->path.dead = take_word(text, " linkdown");
	part = strsep(&text, ",");
	if (begins(part, "unreachable")) {
		nh->type = strstr(part, "admin") ? "prohibit" :
			   strstr(part, "ICMP")	 ? "unreachable" :
						   "blackhole";
	} else if (begins(part, "via ") || begins(part, "is directly connected")) {
		nh->path.gateway = *part == 'v' ?
					   first_word(part + strlen("via")) :
					   NULL;
		if (!nh->is_unused && text && !is_age(text))
			nh->path.device = first_word(strsep(&text, ","));
	} else {
		return fail(error,
			    "'%.80s' is not understood as a next hop of FRR's",
			    part);
	}
	while (text && !nh->path.encapsulates)
		if (take_part(nh, strsep(&text, ","), error))
			return -1;
	if (nh->path.device && !strcmp(nh->path.device, "Null0"))
		nh->type = nh->type ?: "blackhole";
	return 0;
}

static int take_nexthop(struct daemon_route *route, const char *text,
			bool is_backup, struct error *error)
{
	struct frr_nexthop nh = { .is_unused = is_backup };

	if (parse_nexthop(&nh, strdupa(text), error))
		return -1;
	if (nh.is_unused)
		return 0;
	route->type = route->type ?: nh.type;
	return nh.type ? 0 : daemon_route_add(route, &nh.path, error);
}

/*
 * Skips the protocol's letter and instance, '>' and the state. NULL if they are
 * absent.
 */
static const char *skip_codes(const char *text, bool is_known, bool *is_selected)
{
	const char *c = text + 1, *prefix;

	if (!isalpha((u8)*text))
		return NULL;
	if (*c == '[' && strchr(c, ']'))
		c = strchr(c, ']') + 1;
	*is_selected = *c == '>';
	if (!*is_selected && *c != ' ')
		return NULL;
	prefix = c + 1 + (c[1] && strchr(STATES, c[1]) && c[2] == ' ');
	prefix += strspn(prefix, " ");
	/* Other routers' listings differ from an unselected route only in their spaces. */
	if (!is_known && !*is_selected && prefix != c + 3)
		return NULL;
	return find_address(prefix) == prefix ? prefix : NULL;
}

static int take_route(struct daemon_route *route, const char *text,
		      bool is_selected, u32 line, struct error *error)
{
	char *rest = strdupa(text), *prefix = strsep(&rest, " "), *from = NULL;

	if (rest && begins(rest, "from ")) {
		strsep(&rest, " ");
		from = strsep(&rest, " ");
	}
	/* The distance and metric, and the nexthop group. */
	while (rest && (*rest == '[' || *rest == '(' || *rest == ' '))
		strsep(&rest, " ");
	if (daemon_route_begin(route, prefix, from, line, error))
		return -1;
	route->daemon = FRR;
	route->is_selected = is_selected;
	return take_nexthop(route, rest ?: "", false, error);
}

static int take_heading(struct daemon_route *route, const char *text,
			struct error *error)
{
	const char *vrf = strstr(text, "VRF ");

	if (begins(text, "Codes: K - kernel route")) {
		route->daemon = FRR;
		return daemon_route_end(route, error) ?: 1;
	}
	if (route->daemon != FRR || find_address(text))
		return 0;
	if (vrf && strchr(vrf, ':'))
		return daemon_begin_table(route, vrf + strlen("VRF "), error) ?:
										1;
	return !route->line && strstr(text, " - ");
}

int frr_take(struct daemon_route *route, const char *text, u32 line,
	     struct error *error)
{
	const char *start = text + strspn(text, " \t"), *rest;
	bool is_selected;

	rest = skip_codes(start, route->daemon == FRR, &is_selected);
	if (rest) {
		if (take_route(route, rest, is_selected, line, error))
			return -1;
		if (*start == 'L')
			route->type = "local";
		return 1;
	}
	rest = start + (strchr(STATES, *start) && start[1] == ' ');
	rest += strspn(rest, " ");
	if (route->daemon == FRR && route->line &&
	    (begins(rest, "via ") || begins(rest, "is directly ") ||
	     begins(rest, "unreachable")))
		return take_nexthop(route, rest, *start == 'b', error) ?: 1;
	return take_heading(route, start, error);
}
