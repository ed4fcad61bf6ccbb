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

int fields_refuse_range(const char *what, struct error *error)
{
	return fail(error,
		    "'%.80s' looks like a range of addresses; write ranges as prefixes, and a host's route with its /32 or /128",
		    what);
}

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
		return fields_refuse_range(prefix, error);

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
	snprintf(text, size, "%.80s%s%.80s", prefix, mask ? "/" : "", mask ?: "");
	return 0;
}

/* Some programs export whole numbers as 5.0. */
static void drop_zero_fraction(char *number)
{
	char *point = number ? strchr(number, '.') : NULL;

	if (point && point[1] && !point[1 + strspn(point + 1, "0")])
		*point = '\0';
}

/* @value has a cell, or NULL, for each field. It must have the prefix. */
int fields_take(struct reader *reader, char **value, u32 line, struct error *error)
{
	char *word[2 * FIELDS], prefix[4 * PREFIX_TEXT_SIZE], *extra = NULL;
	enum table_note passed;
	enum field field;
	int count = 0, err;

	drop_zero_fraction(value[FIELD_NETMASK]);
	drop_zero_fraction(value[FIELD_METRIC]);
	drop_zero_fraction(value[FIELD_MTU]);
	if (fields_apply_flags(value, &extra, &passed, error))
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
