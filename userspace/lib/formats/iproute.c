// SPDX-License-Identifier: GPL-2.0
/* A line that ip(8) prints, or one that it takes in a batch. */

#include <strings.h>

#include "reader.h"

/* The kernel's, for a route that gives none. */
#define DEFAULT_METRIC6 1024

static const struct {
	const char *word;
	enum verb verb;
} verbs[] = {
	{ "add", VERB_ADD },	     { "append", VERB_ADD },
	{ "prepend", VERB_PREPEND }, { "replace", VERB_REPLACE },
	{ "change", VERB_REPLACE },  { "chg", VERB_REPLACE },
	{ "del", VERB_DELETE },	     { "delete", VERB_DELETE },
	{ "a", VERB_ADD },	     { "d", VERB_DELETE },
};

#define ROUTE_OBJECT "route routes rout rou ro r"
#define OTHER_OBJECTS                                                       \
	"address addr a link l rule ru neighbour neighbor neigh n nexthop " \
	"netns tunnel tuntap vrf ntable addrlabel maddress"
#define SUDO_FLAGS "-n -E"
#define OTHER_VERBS "add a set append replace change del delete flush"

static bool find_verb(const char *word, enum verb *verb)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(verbs); i++) {
		if (!strcasecmp(word, verbs[i].word)) {
			*verb = verbs[i].verb;
			return true;
		}
	}
	return false;
}

static bool begins_with_digit(const char *word)
{
	return *word >= '0' && *word <= '9';
}

static bool is_ip(const char *word)
{
	return word_is_among(word, "ip /sbin/ip /bin/ip /usr/sbin/ip /usr/bin/ip");
}

static bool is_sudo(const char *word)
{
	return word_is_among(word, "sudo doas");
}

/* With @has_verb, "ip -6 route show" is not one. */
static bool is_command(char *const *word, int count, bool has_verb)
{
	enum verb verb;

	if (count < 2 || begins_with_digit(word[0]))
		return false;
	if (is_sudo(word[0]) && word_is_among(word[1], SUDO_FLAGS))
		return is_command(word + 2, count - 2, has_verb);
	if (is_sudo(word[0]) || (has_verb && *word[0] == '-'))
		return is_command(word + 1, count - 1, has_verb);
	if (is_ip(word[0]))
		return (!has_verb && *word[1] == '-') ||
		       is_command(word + 1, count - 1, has_verb);
	if (word_is_among(word[0], ROUTE_OBJECT))
		return find_verb(word[1], &verb) || !strcasecmp(word[1], "flush");
	if (word_is_among(word[0], OTHER_OBJECTS) &&
	    word_is_among(word[1], OTHER_VERBS))
		return true;
	return word[0][1] && find_verb(word[0], &verb);
}

/* One that changes something. */
bool iproute_is_command(char *const *word, int count)
{
	return is_command(word, count, true);
}

/* And not a row of columns, or a title. */
bool iproute_is_line(char *const *word, int count)
{
	return route_has_keywords(word, count) || is_command(word, count, false);
}

/* ip(8) takes quotes off the words of a batch. */
static void unquote(char **word, int count)
{
	for (; count--; word++) {
		size_t size = strlen(*word);

		if (size > 2 && strchr("\"'", **word) &&
		    (*word)[size - 1] == **word) {
			(*word)[size - 1] = '\0';
			++*word;
		}
	}
}

static int check_table(struct reader *reader, const char *table,
		       struct error *error)
{
	char *known = reader->kernel_table;

	table = table ?: reader->listed_table;
	if (!*table || word_is_among(table, "main 254"))
		table = "main";
	if (!*known)
		snprintf(known, sizeof(reader->kernel_table), "%s", table);
	if (!strncmp(known, table, sizeof(reader->kernel_table) - 1))
		return 0;
	return reader_refuse_table(table, known, error);
}

static int check_nexthop(const struct reader *reader, const struct offer *offer,
			 struct error *error)
{
	const struct nexthop *hop = &offer->route.hop;
	bool is_bare = nexthop_is_blank(hop) && !hop->onlink;

	if (offer->verb == VERB_DELETE || (is_bare && reader->options->vias) ||
	    !nexthop_check(hop, error))
		return 0;
	return is_bare ? fail(error, "%s" VIA_HINT, error->text) : -1;
}

static int take_route(struct reader *reader, struct offer *offer, char **word,
		      int count, int family, struct error *error)
{
	struct route_extras extras;
	int err = 0;

	if (route_parse(&offer->route, word, count, family, &extras, error))
		return -1;
	offer->ranked = extras.metric;
	offer->rank = extras.metric;
	if (!extras.metric && offer->route.dst.family == AF_INET6)
		offer->rank = DEFAULT_METRIC6;

	if (extras.is_local)
		table_note(reader->table, NOTE_LOCAL, offer->tag);
	else if (extras.is_cached)
		table_note(reader->table, NOTE_CACHED, offer->tag);
	else if (check_table(reader, extras.table, error) ||
		 check_nexthop(reader, offer, error))
		err = -1;
	else
		err = reader_offer(reader, offer, error);
	route_free(&offer->route);
	return err;
}

/* Above all routes it changes nothing, as a load begins with an empty table. */
static int take_flush(struct reader *reader, char **word, int count,
		      struct error *error)
{
	if (count == 1 && !strcasecmp(*word, "cache"))
		return 0;
	reader->has_route = true;
	if (!reader->changes && !reader->candidates)
		return 0;
	return fail(error,
		    "'route flush' can stand only above the routes of a file to load; use 'route del'");
}

static int take_command(struct reader *reader, char **word, char **end,
			u32 line, struct error *error)
{
	struct offer offer = { .tag = line };
	int family = reader->options->family;

	unquote(word, end - word);
	if (is_sudo(*word))
		word += 1 + word_is_among(word[1], SUDO_FLAGS);
	for (word += is_ip(*word); word < end && **word == '-'; word++) {
		if (!word_is_among(*word, "-4 -6"))
			return fail(error,
				    "of ip's options only -4 and -6 are read, not '%.80s'",
				    *word);
		family = (*word)[1] == '4' ? AF_INET : AF_INET6;
	}
	if (!is_command(word, end - word, false) || is_ip(*word) || is_sudo(*word))
		return fail(error,
			    "this is no command to add, replace or delete a route");
	if (word_is_among(*word, OTHER_OBJECTS)) {
		table_note(reader->table, NOTE_NO_ROUTE, line);
		return 0;
	}
	word += word_is_among(*word, ROUTE_OBJECT);
	if (!find_verb(*word++, &offer.verb))
		return take_flush(reader, word, end - word, error);
	return take_route(reader, &offer, word, end - word, family, error);
}

int iproute_take(struct reader *reader, char **word, int count, u32 line,
		 struct error *error)
{
	if (is_command(word, count, false))
		return take_command(reader, word, word + count, line, error);
	return take_route(reader, &(struct offer){ VERB_LIST, .tag = line },
			  word, count,
			  reader->listed_family ?: reader->options->family,
			  error);
}
