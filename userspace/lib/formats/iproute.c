// SPDX-License-Identifier: GPL-2.0
/* A line that ip(8) prints, or one that it takes in a batch. */

#include <strings.h>

#include "formats.h"

static const struct {
	const char *word;
	enum verb verb;
} verbs[] = {
	{ "add", VERB_ADD },	     { "append", VERB_APPEND },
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

/* With @has_verb, "ip -6 route show" does not count as a command. */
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

/* True if the words are a command that changes something. */
bool iproute_is_command(char *const *word, int count)
{
	return is_command(word, count, true);
}

/* True for a route or a command of ip(8), and false for a row of columns or a title. */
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

/*
 * A flush before the first route changes nothing, as a load begins with an
 * empty table.
 */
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

/**
 * iproute_parse_verb() - read a command up to its route
 * @words: its first word, and then the route's
 * @end: past its last
 * @verb: gets what is to be done with the route
 * @family: gets that of -4 or -6, if one is given
 * @error: the cause of a failure
 *
 * Return: an enum iproute_command, or -1.
 */
int iproute_parse_verb(char ***words, char **end, enum verb *verb, int *family,
		       struct error *error)
{
	char **word = *words;

	unquote(word, end - word);
	if (is_sudo(*word))
		word += 1 + word_is_among(word[1], SUDO_FLAGS);
	for (word += is_ip(*word); word < end && **word == '-'; word++) {
		if (!word_is_among(*word, "-4 -6"))
			return fail(error,
				    "of ip's options only -4 and -6 are read, not '%.80s'",
				    *word);
		*family = (*word)[1] == '4' ? AF_INET : AF_INET6;
	}
	if (!is_command(word, end - word, false) || is_ip(*word) || is_sudo(*word))
		return fail(error,
			    "this is no command to add, replace or delete a route");
	if (word_is_among(*word, OTHER_OBJECTS))
		return IPROUTE_OTHER_OBJECT;
	word += word_is_among(*word, ROUTE_OBJECT);
	*words = word + 1;
	return find_verb(*word, verb) ? IPROUTE_CHANGE : IPROUTE_FLUSH;
}

static int take_command(struct reader *reader, char **word, char **end,
			u32 line, struct error *error)
{
	struct offer offer = { .tag = line };
	int family = reader->options->family;

	switch (iproute_parse_verb(&word, end, &offer.verb, &family, error)) {
	case IPROUTE_CHANGE:
		return reader_offer_words(reader, &offer, word, end - word,
					  family, error);
	case IPROUTE_FLUSH:
		return take_flush(reader, word, end - word, error);
	case IPROUTE_OTHER_OBJECT:
		table_note(reader->table, NOTE_NO_ROUTE, line);
		return 0;
	}
	return -1;
}

int iproute_take(struct reader *reader, char **word, int count, u32 line,
		 struct error *error)
{
	if (is_command(word, count, false))
		return take_command(reader, word, word + count, line, error);
	return reader_list_words(reader, word, count, line, error);
}
