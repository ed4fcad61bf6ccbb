// SPDX-License-Identifier: GPL-2.0
/*
 * Routes, spelled as for ip-route(8):
 *
 *	[TYPE] PREFIX [via [inet|inet6] GATEWAY] [dev DEVICE] [onlink]
 */

#include <ctype.h>
#include <strings.h>

#include "route.h"

static const char *const type_names[] = {
	[STRIDEFIB_ROUTE_TYPE_UNICAST] = "unicast",
	[STRIDEFIB_ROUTE_TYPE_BLACKHOLE] = "blackhole",
	[STRIDEFIB_ROUTE_TYPE_UNREACHABLE] = "unreachable",
	[STRIDEFIB_ROUTE_TYPE_PROHIBIT] = "prohibit",
};

struct words {
	char *const *next, *const *end;
	bool said_inet6;
};

const char *route_type_name(enum stridefib_route_type type)
{
	return type < ARRAY_SIZE(type_names) ? type_names[type] : "unknown";
}

static bool take(struct words *words, const char *keyword)
{
	if (words->next == words->end || tolower((u8) * *words->next) != *keyword ||
	    strcasecmp(*words->next, keyword))
		return false;
	words->next++;
	return true;
}

static bool take_type(struct words *words, struct nexthop *hop)
{
	size_t type;

	for (type = 0; type < ARRAY_SIZE(type_names); type++) {
		if (take(words, type_names[type])) {
			hop->type = type;
			return true;
		}
	}
	return false;
}

static int parse_gateway(struct words *words, struct nexthop *hop,
			 struct error *error)
{
	int family = AF_UNSPEC;

	if (hop->gateway.family)
		return fail(error, "a route takes one 'via'");
	if (take(words, "inet"))
		family = AF_INET;
	else if (take(words, "inet6"))
		family = AF_INET6;
	words->said_inet6 = family == AF_INET6;
	if (words->next == words->end)
		return fail(error, "'via' needs a gateway after it");
	if (address_parse(&hop->gateway, *words->next++, error))
		return -1;
	if (family && family != hop->gateway.family)
		return fail(error, "'%s' is not an %s address", words->next[-1],
			    family_title(family));
	if (!key_reach(hop->gateway.prefix.key))
		return fail(error,
			    "'%s' is no gateway; for an on-link route give only 'dev DEVICE'",
			    words->next[-1]);
	return 0;
}

static int parse_device(struct words *words, struct nexthop *hop,
			struct error *error)
{
	const char *name;

	if (hop->device[0])
		return fail(error, "a route takes one 'dev'");
	if (words->next == words->end)
		return fail(error, "'dev' needs a device after it");
	name = *words->next++;
	if (!*name || strlen(name) >= sizeof(hop->device))
		return fail(error,
			    "'%.80s' is no device name: those have 1 to %zu bytes",
			    name, sizeof(hop->device) - 1);
	memcpy(hop->device, name, strlen(name));
	return 0;
}

static int parse_nexthop(struct words *words, struct nexthop *hop,
			 struct error *error)
{
	int err = 0;

	while (!err && words->next < words->end) {
		if (take(words, "via"))
			err = parse_gateway(words, hop, error);
		else if (take(words, "dev"))
			err = parse_device(words, hop, error);
		else if (take(words, "onlink"))
			hop->onlink = true;
		else if (!take(words, "dead")) /* as route_print() marks some */
			err = fail(error,
				   "unexpected '%.80s'; a route is PREFIX [via GATEWAY] [dev DEVICE] [onlink]",
				   *words->next);
	}
	return err;
}

/* ip(8) writes 'via inet6' only in IPv4 routes. */
static int default_family(const struct words *words, const struct nexthop *hop,
			  int family)
{
	if (hop->gateway.family && !words->said_inet6)
		return hop->gateway.family;
	return family ?: AF_INET;
}

/**
 * route_parse() - read a route, whose next hop may be blank
 * @route: the result
 * @words: its text
 * @count: number of @words
 * @family: what 'default' means where no gateway tells, or AF_UNSPEC
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int route_parse(struct route *route, char *const *words, int count, int family,
		struct error *error)
{
	struct words left = { words, words + count };
	struct nexthop *hop = &route->hop;

	*route = (struct route){};
	take_type(&left, hop);
	if (left.next == left.end)
		return fail(error, "the route has no prefix");
	if (!take(&left, "default") &&
	    prefix_parse(&route->dst, *left.next++, error))
		return -1;
	if (parse_nexthop(&left, hop, error))
		return -1;

	if (!route->dst.family)
		route->dst.family = default_family(&left, hop, family);
	if (route->dst.family == AF_INET6 && hop->gateway.family == AF_INET)
		return fail(error, "an IPv6 route cannot have an IPv4 gateway");
	if (hop->type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		return 0;
	/* ip(8) prints IPv6 routes of these types so. */
	if (!strcmp(hop->device, "lo"))
		memset(hop->device, 0, sizeof(hop->device));
	if (hop->gateway.family || hop->device[0] || hop->onlink)
		return fail(error, "a route of type %s takes no gateway or device",
			    route_type_name(hop->type));
	return 0;
}

bool nexthop_is_blank(const struct nexthop *hop)
{
	return hop->type == STRIDEFIB_ROUTE_TYPE_UNICAST &&
	       !hop->gateway.family && !hop->device[0];
}

/* Is @hop complete enough to make a route with? */
int nexthop_check(const struct nexthop *hop, struct error *error)
{
	if (nexthop_is_blank(hop))
		return fail(error,
			    "the route needs 'via GATEWAY' or 'dev DEVICE'");
	if (hop->onlink && !(hop->gateway.family && hop->device[0]))
		return fail(error, "'onlink' needs both a gateway and a device");
	return 0;
}

int nexthop_compare(const struct nexthop *a, const struct nexthop *b)
{
	struct trie_key x = a->gateway.prefix.key, y = b->gateway.prefix.key;

	if (!key_equal(x, y))
		return key_less(x, y) ? -1 : 1;
	if (a->gateway.family != b->gateway.family)
		return a->gateway.family - b->gateway.family;
	if (a->type != b->type)
		return (int)a->type - (int)b->type;
	return strcmp(a->device, b->device) ?: a->onlink - b->onlink;
}

/* Each part follows a space. */
void nexthop_print(FILE *out, const struct nexthop *hop)
{
	char text[PREFIX_TEXT_SIZE];

	if (hop->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		fprintf(out, " %s", route_type_name(hop->type));
	if (hop->gateway.family)
		fprintf(out, " via %s", address_format(&hop->gateway, text));
	if (hop->device[0])
		fprintf(out, " dev %s", hop->device);
}

/* A line that route_parse() reads back. */
void route_print(FILE *out, const struct route *route)
{
	const struct nexthop *hop = &route->hop;
	char text[PREFIX_TEXT_SIZE];

	prefix_format(&route->dst, text);
	if (hop->type != STRIDEFIB_ROUTE_TYPE_UNICAST) {
		fprintf(out, "%s %s\n", route_type_name(hop->type), text);
		return;
	}
	fputs(text, out);
	nexthop_print(out, hop);
	fprintf(out, "%s%s\n", hop->onlink ? " onlink" : "",
		route->dead ? " dead" : "");
}
