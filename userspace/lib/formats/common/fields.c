// SPDX-License-Identifier: GPL-2.0
/* A row's fields become the words of a route, so that one parser judges them all. */

#include <ctype.h>
#include <strings.h>

#include "fields.h"
#include "unread.h"

static char *const keywords[] = {
	[FIELD_GATEWAY] = "via",   [FIELD_DEVICE] = "dev",
	[FIELD_METRIC] = "metric", [FIELD_MTU] = "mtu",
	[FIELD_TABLE] = "table",   [FIELD_TOS] = "tos",
};

static int settle_gateway(char **value, struct error *error)
{
	char *gateway = value[FIELD_GATEWAY], *zone;

	if (!gateway || cell_is(gateway, NO_GATEWAY) ||
	    !strncmp(gateway, "link#", 5)) {
		value[FIELD_GATEWAY] = NULL;
		/*
		 * Null0 is Cisco's blackhole; Linux's devices have no capitals
		 * as a rule.
		 */
		if (value[FIELD_DEVICE] && !strcmp(value[FIELD_DEVICE], "Null0")) {
			value[FIELD_TYPE] = "blackhole";
			value[FIELD_DEVICE] = NULL;
		}
		return 0;
	}
	if (route_is_type(gateway) || refusal_named(gateway)) {
		value[FIELD_TYPE] = refusal_named(gateway) ?: gateway;
		value[FIELD_GATEWAY] = NULL;
		return 0;
	}
	if (!strncmp(gateway, "255.", 4) ||
	    (!strncmp(gateway, "0.", 2) && strstr(gateway, ".255")))
		return fail(error,
			    "'%.80s' is a mask, where the gateway should be",
			    gateway);
	zone = strchr(gateway, '%');
	if (zone &&
	    (!value[FIELD_DEVICE] || !strcmp(value[FIELD_DEVICE], zone + 1))) {
		*zone = '\0';
		value[FIELD_DEVICE] = zone + 1;
	}
	return 0;
}

int fields_check_device(const char *device, struct error *error)
{
	if (!device || cell_is(device, EMPTY_CELLS) ||
	    (find_address(device) != device &&
	     device[strspn(device, "0123456789")] &&
	     !cell_is(device, "blackhole unreachable prohibit reject discard")))
		return 0;
	return fail(error, "'%.80s' stands where a device's name should", device);
}

/* Both ways of giving the length must agree. */
static int check_netmask(const char *prefix, const char *mask, struct error *error)
{
	struct address own, masked;
	char text[4 * PREFIX_TEXT_SIZE];

	snprintf(text, sizeof(text), "%.*s/%.80s",
		 (int)min(strcspn(prefix, "/"), (size_t)80), prefix, mask);
	if (prefix_parse(&own, prefix, error))
		return -1;
	if (!prefix_parse(&masked, text, error) &&
	    own.prefix.len == masked.prefix.len)
		return 0;
	return fail(error, "the length of '%.80s' is not its netmask's, '%.80s'",
		    prefix, mask);
}

/* Writes @address into @text, with the length that @mask gives unless that is NULL. */
int fields_spell_prefix(char *text, size_t size, const char *address,
			const char *mask, struct error *error)
{
	char *prefix = strndupa(address, 2 * PREFIX_TEXT_SIZE),
	     *zone = strchr(prefix, '%');

	/* As netstat has them: fe80::%em0/64, and [::]/0. */
	if (zone)
		memmove(zone, strchrnul(zone, '/'),
			strlen(strchrnul(zone, '/')) + 1);
	if (!strcmp(prefix, "[::]/0"))
		prefix = "::/0";
	if (strchr(prefix, '-') && find_address(strchr(prefix, '-')))
		return fail(error,
			    "'%.80s' is a range of addresses; write it as prefixes",
			    prefix);

	if (mask && *mask == '/')
		mask++;
	if (mask && strchr(prefix, '/')) {
		if (check_netmask(prefix, mask, error))
			return -1;
		mask = NULL;
	}
	if (mask && cell_is(prefix, "default") && strchr(mask, '.'))
		prefix = "0.0.0.0";
	else if (cell_is(mask, "0") && cell_is(prefix, "default"))
		mask = NULL;
	if (mask)
		snprintf(text, size, "%.80s/%.80s", prefix, mask);
	else
		memcpy(text, prefix, strlen(prefix) + 1);
	return 0;
}

/* Some programs export whole numbers as 5.0. */
static void drop_zero_fraction(char *number)
{
	char *point = number ? strchr(number, '.') : NULL;

	if (point && point[1] && !point[1 + strspn(point + 1, "0")])
		*point = '\0';
}

static int take_prefix_of(struct reader *reader, char **value, u32 line,
			  struct error *error)
{
	char *word[2 * FIELDS], prefix[4 * PREFIX_TEXT_SIZE], *extra = NULL;
	enum table_note passed;
	enum field field;
	int count = 0, err;

	drop_zero_fraction(value[FIELD_NETMASK]);
	drop_zero_fraction(value[FIELD_METRIC]);
	drop_zero_fraction(value[FIELD_MTU]);
	if (fields_apply_flags(reader->options, value, &extra, &passed, error))
		return -1;
	if (passed != TABLE_NOTES) {
		table_note(reader->table, passed, line);
		return 0;
	}
	if (settle_gateway(value, error) ||
	    fields_check_device(value[FIELD_DEVICE], error) ||
	    fields_spell_prefix(prefix, sizeof(prefix), value[FIELD_PREFIX],
				value[FIELD_NETMASK], error))
		return -1;
	if (cell_is(prefix, "0.0.0.0 ::"))
		return fail(error,
			    "'%s' has no length; for the default route write %s/0",
			    prefix, prefix);

	if (value[FIELD_TYPE])
		word[count++] = value[FIELD_TYPE];
	word[count++] = prefix;
	for (field = FIELD_GATEWAY; field <= FIELD_TOS; field++) {
		if (value[field] && !cell_is(value[field], EMPTY_CELLS) &&
		    (field != FIELD_MTU || !cell_is(value[field], "0"))) {
			word[count++] = keywords[field];
			word[count++] = value[field];
		}
	}
	if (extra)
		word[count++] = extra;
	if (value[FIELD_ORIGIN] && reader->options->takes_lists)
		reader->origin = origin_parse(value[FIELD_ORIGIN]);
	err = reader_list_words(reader, word, count, line, error);
	reader->origin = 0;
	return err;
}

/* The largest prefix that begins at @first, and ends at or before @last. */
static struct address first_block(struct address first, struct trie_key last)
{
	u32 width = first.prefix.len;

	first.prefix.len = key_reach(first.prefix.key);
	while (key_less(last,
			key_first(key_last(first.prefix.key, first.prefix.len),
				  width)))
		first.prefix.len++;
	return first;
}

/* As the fewest prefixes that cover it. A prefix or a length beside it must be that of each. */
static int take_range(struct reader *reader, char **value, u32 line,
		      struct error *error)
{
	char *each[FIELDS], text[PREFIX_TEXT_SIZE];
	struct address first, last, block;

	if (!value[FIELD_FIRST] || !value[FIELD_LAST])
		return fail(error,
			    "the range of addresses lacks its start or its end");
	if (address_parse(&first, value[FIELD_FIRST], error) ||
	    address_parse(&last, value[FIELD_LAST], error))
		return -1;
	if (first.family != last.family || address_compare(&first, &last) > 0)
		return fail(error, "%s to %s is no range of addresses",
			    value[FIELD_FIRST], value[FIELD_LAST]);
	do {
		block = first_block(first, last.prefix.key);
		memcpy(each, value, sizeof(each));
		each[FIELD_PREFIX] = prefix_format(&block, text);
		if (value[FIELD_PREFIX] && strcasecmp(value[FIELD_PREFIX], text))
			return fail(error,
				    "the row's range is not its prefix, '%.80s'",
				    value[FIELD_PREFIX]);
		/* Taking a row splits these. */
		for (enum field field = FIELD_TYPE; field <= FIELD_GATEWAY;
		     field++)
			each[field] = value[field] ?
					      strndupa(value[field],
						       2 * PREFIX_TEXT_SIZE) :
					      NULL;
		if (take_prefix_of(reader, each, line, error))
			return -1;
		first.prefix.key = key_next(
			key_last(block.prefix.key, block.prefix.len));
	} while (!prefix_covers(&block.prefix, &last.prefix));
	return 0;
}

/* @value has a cell, or NULL, for each field. */
int fields_take(struct reader *reader, char **value, u32 line, struct error *error)
{
	if (value[FIELD_FIRST] || value[FIELD_LAST])
		return take_range(reader, value, line, error);
	if (!value[FIELD_PREFIX])
		return fail(error, "the row has no prefix");
	return take_prefix_of(reader, value, line, error);
}
