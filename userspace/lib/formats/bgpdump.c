// SPDX-License-Identifier: GPL-2.0
/*
 * What "bgpdump -m" prints, which must give what its MRT file gives:
 *
 *	FORM|TIME|B or A|PEER|AS|PREFIX|[PATH ID|]AS PATH|ORIGIN|NEXT HOP|...
 *	FORM|TIME|W|PEER|AS|PREFIX[|PATH ID]
 *	FORM|TIME|STATE|PEER|AS|OLD|NEW
 */

#include <stdlib.h>

#include "formats.h"

#define ESTABLISHED "6"
#define NO_NEXTHOP "255.255.255.255 0.0.0.0 ::"

enum {
	FORM,
	TIME,
	VERB,
	PEER,
	PEER_AS,
	PREFIX,
	OLD_STATE = PREFIX,
	NEW_STATE,
	PATH_ID = NEW_STATE,
	AS_PATH,
	ORIGIN,
	NEXT_HOP,
	LOCAL_PREF,
	BGPDUMP_FIELDS
};

bool is_bgpdump_line(const char *text)
{
	return (!strncmp(text, "TABLE_DUMP", 10) || !strncmp(text, "BGP4MP", 6)) &&
	       text[strcspn(text, "| ")] == '|';
}

/* A set is one word, and a confederation's part counts for nothing. */
static u32 path_length(const char *path)
{
	bool in_confederation = false;
	const char *c;
	u32 length = 0;

	for (c = path; *c; c++) {
		in_confederation |= *c == '(' || *c == '[';
		length += !in_confederation && *c != ' ' &&
			  (c == path || c[-1] == ' ');
		in_confederation &= *c != ')' && *c != ']';
	}
	return length;
}

/* A path that ends in a set of several has no one origin (RFC 6811). */
static u32 path_origin(const char *path)
{
	const char *last = strrchr(path, ' ') ?: path;

	return strchr(last, ',') ? 0 : origin_parse(last + strspn(last, " "));
}

/* Bits past the length mean nothing, and bgpdump prints them. */
static int parse_prefix(struct address *prefix, char *text, struct error *error)
{
	char *length = strchr(text, '/'), *end;
	unsigned long len;

	if (!length)
		return fail(error, "'%.80s' is no prefix", text);
	*length++ = '\0';
	if (address_parse(prefix, text, error))
		return -1;
	len = strtoul(length, &end, 10);
	if (end == length || end[strspn(end, " \t")] || len > prefix->prefix.len)
		return fail(error, "'%.80s' is no prefix length", length);
	prefix->prefix = (struct trie_prefix){ key_first(prefix->prefix.key, len),
					       len };
	return 0;
}

static int parse_route(struct peer_route *route, struct address *nexthop,
		       char **field, struct error *error)
{
	bool is_withdrawal = word_is_among(field[VERB], "W");

	if (!is_withdrawal && !word_is_among(field[VERB], "A B"))
		return fail(error, "bgpdump has no record '%.80s'", field[VERB]);
	if (!field[is_withdrawal ? PATH_ID : LOCAL_PREF])
		return fail(error,
			    "this line of bgpdump's is cut off, or is not from 'bgpdump -m'");
	route->path_id = strtoul(field[PATH_ID], NULL, 10);
	if (parse_prefix(&route->dst, field[PREFIX], error))
		return -1;
	if (is_withdrawal)
		return 0;
	route->path_length = path_length(field[AS_PATH]);
	route->origin = path_origin(field[AS_PATH]);
	route->nexthop = nexthop;
	if (!*field[NEXT_HOP] || word_is_among(field[NEXT_HOP], NO_NEXTHOP))
		return 0;
	return address_parse(nexthop, field[NEXT_HOP], error);
}

static int bad_line(struct reader *reader, u32 line, struct error *error)
{
	if (!reader->options->skip_bad)
		return fail(error, "%s" SKIP_BAD_HINT, error->text);
	table_note(reader->table, NOTE_BAD_RECORD, line);
	return 0;
}

/* @text is overwritten. */
int bgpdump_take(struct peers *peers, char *text, u32 line, struct error *error)
{
	struct address address, nexthop = {};
	struct reader *reader = peers->reader;
	char *field[BGPDUMP_FIELDS] = {};
	struct peer_route route = {};
	struct peer *peer;
	bool is_state;
	int i;

	for (i = 0; i < BGPDUMP_FIELDS; i++)
		field[i] = i != PATH_ID || strstr(field[FORM], "_AP") ||
					   word_is_among(field[VERB] ?: "",
							 "STATE") ?
				   strsep(&text, "|") :
				   "0";
	if (strstr(field[FORM], "LOCAL")) {
		table_note(reader->table, NOTE_SENT, line);
		return 0;
	}
	is_state = field[NEW_STATE] && word_is_among(field[VERB] ?: "", "STATE");
	if (!field[PREFIX] ? fail(error, "this line of bgpdump's is cut off") :
			     address_parse(&address, field[PEER], error) ||
				     (!is_state && parse_route(&route, &nexthop,
							       field, error)))
		return bad_line(reader, line, error);

	peer = peers_get(peers, &address, error);
	if (!peer)
		return -1;
	if (!is_state)
		return peer_offer(peers, peer, &route, line, error);
	if (strcmp(field[OLD_STATE], ESTABLISHED) ||
	    *field[NEW_STATE] == *ESTABLISHED)
		return 0;
	return peer_went_down(peers, peer, error);
}
