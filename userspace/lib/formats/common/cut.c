// SPDX-License-Identifier: GPL-2.0
/*
 * A cut can shorten only the word that the file stops in. So in any format it is
 * enough to find what that word became in the last route.
 */

#include <stdlib.h>

#include "cut.h"

/* Hardly any route but the default is shorter. */
#define SHORTEST_PREFIX(family) ((family) == AF_INET ? 8 : 16)

#define SEPARATORS " \t,;|\"'%"

/* It is empty if the line stops at a separator, or at the end of a colour. */
const char *cut_last_word(const char *line)
{
	const char *word = line + strlen(line), *escape;

	while (word > line && !strchr(SEPARATORS, word[-1]))
		word--;
	escape = strrchr(word, '\e');
	return escape ? escape + strcspn(escape, "m") + !!strchr(escape, 'm') :
			word;
}

static bool is_short_length(const struct address *dst, const char *word)
{
	const char *length = strrchr(word, '/');
	char *end;

	length = length ? length + 1 : word;
	return dst->prefix.len && dst->prefix.len < SHORTEST_PREFIX(dst->family) &&
	       strtoul(length, &end, 10) == dst->prefix.len && !*end;
}

static bool is_beginning(const char *start, const char *whole)
{
	return strlen(start) < strlen(whole) &&
	       !strncmp(start, whole, strlen(start));
}

/* Gateways are compared as they are printed, however the file spells them. */
static int check_path(const struct nexthop *cut, const struct nexthop *other,
		      struct error *error)
{
	char start[PREFIX_TEXT_SIZE], whole[PREFIX_TEXT_SIZE];

	if (*cut->device && is_beginning(cut->device, other->device))
		return fail(error,
			    CUT_HINT ": device '%s' may have been '%s'" CUT_REMEDY,
			    cut->device, other->device);
	if (cut->gateway.family && other->gateway.family &&
	    is_beginning(address_format(&cut->gateway, start),
			 address_format(&other->gateway, whole)))
		return fail(error,
			    CUT_HINT ": gateway %s may have been %s" CUT_REMEDY,
			    start, whole);
	return 0;
}

static int check_nexthop(const struct nexthop *cut, const struct nexthop *other,
			 struct error *error)
{
	const struct nexthop *path;

	nexthop_for_each_path(path, other)
		if (check_path(cut, path, error))
			return -1;
	return check_path(cut, other, error);
}

/* Of the last path, the gateway or the device that @word spells; or neither. */
static struct nexthop spelled_by(const struct nexthop *nh, const char *word)
{
	const struct nexthop *path = nh->paths ? &nh->path[nh->paths - 1] : nh;
	struct nexthop cut = {};
	struct error ignored;

	if (address_parse(&cut.gateway, word, &ignored) ||
	    address_compare(&cut.gateway, &path->gateway))
		cut.gateway.family = AF_UNSPEC;
	if (!name_parse(cut.device, sizeof(cut.device), word) ||
	    strcmp(cut.device, path->device))
		*cut.device = '\0';
	return cut;
}

/* The file has stopped in @word, with no line end, and all its routes are offered. */
int cut_check(const struct reader *reader, const char *word, struct error *error)
{
	const struct route *last = &reader->last;
	struct nexthop cut = spelled_by(&last->nh, word);
	const struct table_part *part;
	char text[PREFIX_TEXT_SIZE];
	u32 i;

	if (is_short_length(&last->dst, word))
		return fail(error,
			    CUT_HINT ": %s may have lost a digit" CUT_REMEDY,
			    prefix_format(&last->dst, text));
	table_for_each_part(part, reader->table)
		for (i = 1; i <= part->nexthops; i++)
			if (check_nexthop(&cut, &part->nh[i]->nh, error))
				return -1;
	return 0;
}
