// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "unread.h"

#define DIGITS "0123456789"
#define BETWEEN_WORDS " \t,;|\"'`=()[]{}<>*"
#define ROUTE_WORDS "via gw gateway dev nexthop next-hop"

static bool begins_ipv4(const char *c)
{
	int octets = 0;
	size_t digits;

	while ((digits = strspn(c, DIGITS)) && digits <= 3) {
		c += digits;
		octets++;
		if (*c != '.' || !isdigit((u8)c[1]))
			break;
		c++;
	}
	return octets == 4 || (octets > 1 && *c == '/' && isdigit((u8)c[1]));
}

/* Neither a time nor a MAC address has "::", or seven colons. */
static bool begins_ipv6(const char *start)
{
	size_t size = strspn(start, DIGITS "abcdefABCDEF:"), colons = 0, i;

	for (i = 0; i < size; i++)
		colons += start[i] == ':';
	if (isalnum((u8)start[size]) || (size == colons && start[size] != '/'))
		return false;
	return colons >= 7 || memmem(start, size, "::", 2);
}

/* The first address, prefix or netmask anywhere in @text, or NULL. */
const char *find_address(const char *text)
{
	const char *c;

	for (c = text; *c; c++)
		if ((c == text || !isalnum((u8)c[-1])) &&
		    ((begins_ipv4(c) &&
		      (c - text < 2 || c[-1] != '.' || !isdigit((u8)c[-2]))) ||
		     begins_ipv6(c)))
			return c;
	return NULL;
}

/* True if all of @cell is meant as an address, even a broken one. A date or time is not. */
bool resembles_address(const char *cell)
{
	int dots = 0, colons = 0, slashes = 0;
	const char *c;

	for (c = cell; *c; c++) {
		dots += *c == '.';
		colons += *c == ':';
		slashes += *c == '/';
	}
	if (!strcasecmp(cell, "default") || strstr(cell, "::") || colons > 2)
		return true;
	return isdigit((u8)*cell) && (slashes == 1 || dots > 2);
}

/* Of 24, /24 or 255.255.255.0; or -1. */
int prefix_length_of(const char *cell)
{
	struct address mask;
	struct error ignored;

	cell += *cell == '/';
	if (*cell && !cell[strspn(cell, DIGITS)])
		return strtoul(cell, NULL, 10) <= 128 ? atoi(cell) : -1;
	if (address_parse(&mask, cell, &ignored))
		return -1;
	return netmask_length(&mask) ?: mask.family == AF_INET ? 0 : -1;
}

/* The type of route that @word names in someone's language, or NULL. */
char *refusal_named(const char *word)
{
	if (!isalpha((u8)*word))
		return NULL;
	if (word_is_among(word,
			  "blackhole black-hole blackholed discard drop null0 nullroute null-route rtbh"))
		return "blackhole";
	if (word_is_among(word, "unreachable reject"))
		return "unreachable";
	return word_is_among(word, "prohibit prohibited") ? "prohibit" : NULL;
}

bool says_not_in_use(const char *word)
{
	return word_is_among(word,
			     "dead down disabled inactive withdrawn deleted failed");
}

static bool is_route_command(const char *before, const char *word)
{
	if (word_is_among(before, "route ro r"))
		return word_is_among(word, "add append replace del delete");
	if (!strcasecmp(word, "default"))
		return refusal_named(before);
	return (!strcasecmp(before, "default") && !strcasecmp(word, "dev")) ||
	       (!strcasecmp(before, "via") && *word == '$');
}

/**
 * unread_line() - pass over a title, unless it may be a route
 * @reader: gets a warning if the title names an address, where that is no route
 * @text: the line
 * @line: its number
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int unread_line(struct reader *reader, const char *text, u32 line,
		struct error *error)
{
	char *rest = strdupa(text), *word, *before = "";
	bool is_route = false, has_route_word = false;
	int addresses = 0;

	while ((word = strtok_r(rest, BETWEEN_WORDS, &rest))) {
		const char *address = find_address(word);

		addresses += !!address;
		has_route_word |= word_is_among(word, ROUTE_WORDS) ||
				  refusal_named(word);
		is_route |= is_route_command(before, word) ||
			    (address && strchr(address, '/') &&
			     !word_is_among(before, "for of in under within"));
		before = word;
	}
	if (is_route || addresses > 1 ||
	    (addresses && (has_route_word || needs_no_nexthop(reader->options))))
		return fail(error,
			    "'%.120s' looks like a route, in a form that is not read; write PREFIX via GATEWAY, or begin the line with '#'",
			    text);
	if (addresses)
		table_note(reader->table, NOTE_TITLE, line);
	return 0;
}

/* True if @value may be the length of @prefix, which is otherwise taken for a host. */
static bool may_be_length_of(const char *value, const char *prefix)
{
	char text[2 * PREFIX_TEXT_SIZE];
	struct address network;
	struct error ignored;

	if (!prefix || strchr(prefix, '/'))
		return false;
	/* It may also be a count of addresses, or a mask in hex or as a wildcard. */
	if (!is_prefix_length(value)) {
		unsigned long number = strtoul(value, NULL, 0);

		return strlen(prefix) > 2 &&
		       !strcmp(strchr(prefix, 0) - 2, ".0") &&
		       (number ? !(number & (number - 1)) || value[1] == 'x' ||
					 (number < 32 &&
					  !strcmp(strchrnul(value, '.'), ".0")) :
				 !strncmp(value, "0.", 2));
	}
	snprintf(text, sizeof(text), "%.46s/%.46s", prefix,
		 value + (*value == '/'));
	return !prefix_parse(&network, text, &ignored) &&
	       network.prefix.len < family_width(network.family);
}

/* Even among remarks, since to block what a list exempts cuts somebody off. */
int unread_check_exemptions(const struct row *row, struct error *error)
{
	int i;

	for (i = 0; i < row->count; i++)
		if (isalpha((u8)*row->cell[i]) &&
		    word_is_among(row->cell[i], SAYS_EXEMPT))
			return fail(error,
				    "'%s' exempts this row from the list; move such rows to a file for --allow",
				    row->cell[i]);
	return 0;
}

static bool may_change_route(const char *name, const char *value)
{
	char *rest = strndupa(value, 512), *word;

	if (refusal_named(name) || says_not_in_use(name) ||
	    word_is_among(name, "onlink on-link on_link " SAYS_EXEMPT))
		return *value && !word_is_among(value, SAYS_NO " -");
	if (word_is_among(name, "enabled active selected best installed valid"))
		return word_is_among(value, SAYS_NO);
	/* A sentence is a remark, whatever its words. */
	if (strchr(value, ' ') && !strchr("[{", *value))
		return false;
	while ((word = strtok_r(rest, BETWEEN_WORDS ":", &rest)))
		if (refusal_named(word) || says_not_in_use(word) ||
		    word_is_among(word, SAYS_EXEMPT))
			return true;
	return false;
}

/**
 * unread_value() - pass over a part of a route, unless it may matter
 * @kind: what the file calls such parts: "column" or "key"
 * @name: the part's
 * @value: what it holds
 * @prefix: the route's, or NULL if its length is known
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int unread_value(const char *kind, const char *name, const char *value,
		 const char *prefix, struct error *error)
{
	const char *better;

	if (may_be_length_of(value, prefix))
		better = "netmask";
	else if (find_address(value))
		better = "gateway";
	else if (may_change_route(name, value))
		better = "type";
	else
		return 0;
	return fail(error,
		    "the %s '%.40s' is not understood, and its '%.80s' may matter; name it '%s' if it is that, or 'comment' to have it passed over",
		    kind, name, value, better);
}
