// SPDX-License-Identifier: GPL-2.0
/*
 * What "birdc show route" prints, with or without "all", from BIRD 1 to 3:
 *
 *	10.0.0.0/8   unicast [bgp1 12:00:00] * (100) [AS64500i]
 *		via 192.0.2.1 on eth0 weight 2
 *		     via 192.0.2.2 on eth0 [bgp2 12:00:00] (100)
 */

#include <ctype.h>
#include <fnmatch.h>

#include "formats.h"
#include "common/unread.h"

#define DESTINATIONS \
	"unicast multipath via dev blackhole unreachable prohibited"

static int take_path(struct daemon_route *route, char *const *word, int count,
		     struct error *error)
{
	struct daemon_path path = {};
	int i;

	for (i = 0; i < count; i++) {
		const char *keyword = word[i];

		if (!strcmp(keyword, "onlink"))
			path.onlink = true;
		else if (!word_is_among(keyword, "via on dev weight mpls") ||
			 ++i == count)
			return fail(error,
				    "'%.80s' is not understood in a next hop of BIRD's",
				    keyword);
		else if (!strcmp(keyword, "via"))
			path.gateway = word[i];
		else if (!strcmp(keyword, "weight"))
			path.weight = word[i];
		else if (!strcmp(keyword, "mpls"))
			path.encapsulates = true;
		else
			path.device = word[i];
	}
	return daemon_route_add(route, &path, error);
}

/* The index of "[protocol", if the line is the first of a route; or 0. */
static int find_protocol(const struct line *words, int destination)
{
	int protocol = 0, i;

	if (destination >= words->count ||
	    !word_is_among(words->word[destination], DESTINATIONS))
		return 0;
	for (i = destination + 1; i < words->count; i++) {
		const char *word = words->word[i];

		if (!protocol && *word == '[')
			protocol = i;
		if (protocol && *word == '(' && isdigit((u8)word[1]) &&
		    strchr(word, ')'))
			return protocol;
	}
	return 0;
}

static int take_route(struct daemon_route *route, const struct line *words,
		      int destination, int protocol, u32 line, struct error *error)
{
	char *const *word = words->word;
	int i;

	if (daemon_route_begin(route, destination ? word[0] : NULL,
			       destination > 1 ? word[2] : NULL, line, error))
		return -1;
	if (!*route->prefix)
		return fail(error, "this route of BIRD's has no prefix above it");
	route->daemon = BIRD;
	/* '!' is for a selected route that the kernel would not take. */
	for (i = protocol; i < words->count; i++)
		route->is_selected |= word_is_among(word[i], "* !");
	route->type = refusal_named(word[destination]);
	if (word_is_among(word[destination], "via dev"))
		return take_path(route, word + destination,
				 protocol - destination, error);
	if (protocol > destination + 1)
		return fail(error, "unexpected '%.80s'", word[destination + 1]);
	return 0;
}

/* A path or an attribute, under its route. A paste may have lost the indentation. */
static int take_detail(struct daemon_route *route, const char *text,
		       const struct line *words, struct error *error)
{
	char *const *word = words->word;

	if (word_is_among(word[0], "via dev"))
		return take_path(route, word, words->count, error) ?: 1;
	if (words->count == 2 && word_is_among(word[0], "kernel.mtu: krt_mtu:"))
		snprintf(route->mtu, sizeof(route->mtu), "%s", word[1]);
	/* Attributes say how a route was chosen. Communities may fill more lines. */
	return isblank((u8)*text) &&
	       (*word[0] == '(' ||
		(find_address(word[0]) != word[0] && strstr(text, ": ")) ||
		word[0][strlen(word[0]) - 1] == ':');
}

static int take_words(struct daemon_route *route, const char *text,
		      const struct line *words, u32 line, struct error *error)
{
	char *const *word = words->word;
	int destination = 0, protocol;

	if (strchr(word[0], '/'))
		destination = words->count > 3 && !strcmp(word[1], "from") ? 3 :
									     1;
	protocol = find_protocol(words, destination);
	if (protocol)
		return take_route(route, words, destination, protocol, line, error) ?:
			       1;
	if (words->count == 3 && !fnmatch("*BIRD * ready.*", text, 0)) {
		route->daemon = BIRD;
		return daemon_route_end(route, error) ?: 1;
	}
	if (words->count == 2 && !fnmatch("Table *:*", text, 0))
		return daemon_begin_table(route, word[1], error) ?: 1;
	if (route->daemon != BIRD)
		return 0;
	if (!fnmatch("*[0-9] of *[0-9] routes for *[0-9] networks*", text, 0))
		return daemon_route_end(route, error) ?: 1;
	return route->line ? take_detail(route, text, words, error) : 0;
}

int bird_take(struct daemon_route *route, const char *text, u32 line,
	      struct error *error)
{
	struct line words;

	if (route->daemon != BIRD && !strpbrk(text, "[BT"))
		return 0;
	if (textfile_split(strdupa(text), &words, error))
		return -1;
	return take_words(route, text, &words, line, error);
}
