// SPDX-License-Identifier: GPL-2.0
/* What a row's type, flags and status say of its route. */

#include <ctype.h>
#include <strings.h>

#include "fields.h"
#include "unread.h"

#define IN_USE                                                                  \
	"up ok active enabled valid live online reachable installed connected " \
	"permanent static best selected primary backup aktiv actif - " SAYS_YES
#define UNCLEAR_TYPES SAYS_BLOCK " " SAYS_EXEMPT " delete del remove"

/* True for the flag letters of route(8) and netstat(8), where U is for "up". */
static bool are_letters(const char *flags)
{
	return flags && strchr("U!", *flags) && !strpbrk(flags, " ,") &&
	       !refusal_named(flags) &&
	       !cell_is(flags, "up unicast user used unknown");
}

/* Those programs list the local table and the neighbours among the routes. */
static bool is_local(char *const *value)
{
	const char *flags = value[FIELD_FLAGS];

	/* They also list the kernel's IPv6 null entry. */
	if (strpbrk(flags, "!RB"))
		return cell_is(value[FIELD_METRIC], "-1 4294967295") &&
		       strchr(flags, 'n');
	return strpbrk(flags, "lbmLW") || !strcmp(flags, "Un") ||
	       (cell_is(value[FIELD_DEVICE], "lo0") && strchr(flags, 'H')) ||
	       !strncasecmp(value[FIELD_PREFIX], "ff00::/8", 8);
}

static void apply_letters(char **value)
{
	const char *flags = value[FIELD_FLAGS], *gateway = value[FIELD_GATEWAY];

	/* Linux shows a blackhole by its lack of a device. */
	if (strpbrk(flags, "!R"))
		value[FIELD_TYPE] = "unreachable";
	else if (strchr(flags, 'B') || cell_is(value[FIELD_DEVICE], "*"))
		value[FIELD_TYPE] = "blackhole";
	if (strpbrk(flags, "!RB")) {
		value[FIELD_GATEWAY] = NULL;
		value[FIELD_DEVICE] = NULL;
		value[FIELD_MTU] = NULL;
	}
	/* There the BSDs put the link, or their own address on it. */
	if (gateway && value[FIELD_DEVICE] && !strchr(flags, 'G') &&
	    (strchr(flags, 'C') || !strcmp(gateway, value[FIELD_DEVICE])))
		value[FIELD_GATEWAY] = NULL;
}

/* Those programs leave out a length that the number of octets implies. */
static int settle_length(char **value, struct error *error)
{
	static char *const by_dots[] = { "8", "16", "24" };
	const char *prefix = value[FIELD_PREFIX], *c;
	size_t dots = 0;

	if (value[FIELD_NETMASK] || prefix[strspn(prefix, "0123456789.")])
		return 0;
	for (c = prefix; *c; c++)
		dots += *c == '.';
	if (dots < ARRAY_SIZE(by_dots))
		value[FIELD_NETMASK] = by_dots[dots];
	else if (!strchr(value[FIELD_FLAGS], 'H') && !strcmp(c - 2, ".0"))
		return fail(error,
			    "'%.80s' has no netmask, and its flags say that it is no host",
			    prefix);
	return 0;
}

/* With no U, as OpenBSD lists a route whose link is down. */
static bool are_letters_of_dead(const char *flags)
{
	return *flags == 'G' && flags[1] && !flags[strspn(flags, "GHSP")];
}

static bool is_unclear(enum field field, const char *word)
{
	if (find_address(word) || cell_is(word, UNCLEAR_TYPES))
		return true;
	if (field == FIELD_STATUS)
		return !cell_is(word, IN_USE);
	return field == FIELD_FLAGS && !cell_is(word, "bgp rip") &&
	       (strchr(word, '>') ||
		(strpbrk(word, "!RB") && !word[strspn(word, CAPITALS "!")]));
}

static int apply_words(const struct read_options *options, char **value,
		       enum field field, char **extra, struct error *error)
{
	char *rest = value[field], *word;

	value[field] = NULL;
	while (rest && (word = strtok_r(rest, " ,", &rest))) {
		if (route_is_type(word) && field == FIELD_TYPE &&
		    !cell_is(word, "kernel"))
			value[FIELD_TYPE] = word;
		else if (refusal_named(word) ||
			 (field == FIELD_TYPE && !strcmp(word, "null")))
			value[FIELD_TYPE] = refusal_named(word) ?: "blackhole";
		else if (field == FIELD_FLAGS && are_letters_of_dead(word))
			*extra = "dead";
		else if (says_not_in_use(word) || cell_is(word, "onlink") ||
			 (field == FIELD_STATUS && cell_is(word, SAYS_NO)))
			*extra = word;
		else if (!(is_block_list(options) && cell_is(word, SAYS_BLOCK)) &&
			 is_unclear(field, word))
			return fail(error,
				    "'%.80s' is not understood as a route's type, flags or status; name its column 'comment' to have it passed over",
				    word);
	}
	return 0;
}

/**
 * fields_apply_flags() - let a row's type, flags and status change its other fields
 * @options: the reader's
 * @value: the fields
 * @extra: gets a word of ip(8)'s for the route, if it needs one
 * @passed: gets why the route is to be passed over, or TABLE_NOTES
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int fields_apply_flags(const struct read_options *options, char **value,
		       char **extra, enum table_note *passed, struct error *error)
{
	bool has_letters = are_letters(value[FIELD_FLAGS]);
	const char *gateway;

	*passed = has_letters && is_local(value) ? NOTE_LOCAL : TABLE_NOTES;
	if (*passed == NOTE_LOCAL)
		return 0;
	if (apply_words(options, value, FIELD_TYPE, extra, error) ||
	    apply_words(options, value, FIELD_STATUS, extra, error) ||
	    (has_letters ? settle_length(value, error) :
			   apply_words(options, value, FIELD_FLAGS, extra, error)))
		return -1;
	if (*extra && !cell_is(*extra, "onlink dead"))
		*passed = NOTE_NOT_IN_USE;
	if (!has_letters)
		return 0;
	apply_letters(value);
	gateway = value[FIELD_GATEWAY];
	if (!strchr(value[FIELD_FLAGS], 'G') || value[FIELD_TYPE])
		return 0;
	if (!gateway || cell_is(gateway, NO_GATEWAY))
		return fail(error,
			    "the route has a gateway that this listing cannot show, such as one of the other family; save what 'ip route' prints");
	if (!resembles_address(gateway))
		return fail(error,
			    "the gateway '%.80s' is a name; list the routes with -n",
			    gateway);
	return 0;
}
