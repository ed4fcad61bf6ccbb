// SPDX-License-Identifier: GPL-2.0
/*
 * Routes, spelled as for ip-route(8):
 *
 *	[TYPE] PREFIX [mtu [lock] BYTES] { PATH | { nexthop PATH [weight N] }... }
 *	PATH is [via [inet|inet6] GATEWAY] [dev DEVICE] [onlink | recursive]
 *
 * route_extras.c has its other words.
 */

#include <stdlib.h>

#include "route_words.h"
#include "words.h"

#define MIN_MTU4 68
#define MIN_MTU6 1280
#define MAX_MTU 65535

static bool take_type(struct words *words, struct nexthop *nh)
{
	enum stridefib_route_type type;

	for (type = 0; type <= STRIDEFIB_ROUTE_TYPE_THROW; type++) {
		if (take(words, route_type_name(type))) {
			nh->type = type;
			return true;
		}
	}
	return false;
}

static int parse_gateway(struct words *words, struct nexthop *nh,
			 struct error *error)
{
	int family = AF_UNSPEC;

	if (nh->gateway.family)
		return fail(error, "a route takes one 'via'");
	if (take(words, "inet"))
		family = AF_INET;
	else if (take(words, "inet6"))
		family = AF_INET6;
	words->said_inet6 = family == AF_INET6;
	if (words->next == words->end)
		return fail(error, "'via' needs a gateway after it");
	/* Older kernels list on-link routes as "via ::". */
	if (words->extras && take(words, "::")) {
		words->hinted_family = AF_INET6;
		return 0;
	}
	if (address_parse(&nh->gateway, *words->next++, error))
		return -1;
	if (family && family != nh->gateway.family)
		return fail(error, "'%s' is not an %s address", words->next[-1],
			    family_title(family));
	if (!key_reach(nh->gateway.prefix.key))
		return fail(error,
			    "'%s' is no gateway; for an on-link route give only 'dev DEVICE'",
			    words->next[-1]);
	return 0;
}

static int parse_device(struct words *words, struct nexthop *nh,
			struct error *error)
{
	const char *name;

	if (nh->device[0])
		return fail(error, "a route takes one 'dev'");
	if (words->next == words->end)
		return fail(error, "'dev' needs a device after it");
	name = *words->next++;
	if (!name_parse(nh->device, sizeof(nh->device), name))
		return fail(error,
			    "'%.80s' is no device name: those have 1 to %zu bytes",
			    name, sizeof(nh->device) - 1);
	words->is_on_loopback = !strcmp(nh->device, "lo");
	return 0;
}

static int parse_number(struct words *words, const char *name, u32 most,
			u32 *number, struct error *error)
{
	const char *text = words->next < words->end ? *words->next++ : "";
	unsigned long value;
	char *end;

	if (*number)
		return fail(error, "'%s' is given twice", name);
	value = strtoul(text, &end, 10);
	/* To ip(8) a leading zero means octal. */
	if (*text < '1' || *text > '9' || *end || value > most)
		return fail(error, "'%s' takes a number from 1 to %u, not '%.80s'",
			    name, most, text);
	*number = value;
	return 0;
}

static int parse_mtu(struct words *words, struct nexthop *nh, struct error *error)
{
	/* Older kernels list the device's MTU as the route's. */
	if (words->is_on_loopback && take(words, "65536"))
		return 0;
	nh->mtu_locked = take(words, "lock");
	return parse_number(words, "mtu", MAX_MTU, &nh->mtu, error);
}

static bool has_gateway_or_dev(const struct nexthop *nh)
{
	return nh->gateway.family || nh->device[0] || nh->onlink;
}

static int begin_path(struct nexthop *nh, struct error *error)
{
	struct nexthop *path;

	if (has_gateway_or_dev(nh))
		return fail(error,
			    "in a route with several paths, each begins with 'nexthop'");
	if (nh->paths == STRIDEFIB_PATHS_MAX)
		return fail(error, "a route has at most %d paths",
			    STRIDEFIB_PATHS_MAX);
	path = reallocarray(nh->path, nh->paths + 1, sizeof(*path));
	if (!path)
		return fail_memory(error);
	nh->path = path;
	path[nh->paths++] = (struct nexthop){};
	return 0;
}

static int parse_nexthop(struct words *words, struct nexthop *nh,
			 struct error *error)
{
	int err = 0;

	while (!err && words->next < words->end) {
		struct nexthop *path = nh->paths ? &nh->path[nh->paths - 1] : nh;

		if (take(words, "via"))
			err = parse_gateway(words, path, error);
		else if (take(words, "dev") || take(words, "oif"))
			err = parse_device(words, path, error);
		else if (take(words, "onlink"))
			path->onlink = true;
		else if (take(words, "recursive"))
			path->recursive = true;
		else if (take(words, "nexthop"))
			err = begin_path(nh, error);
		else if (nh->paths && take(words, "weight"))
			err = parse_number(words, "weight", STRIDEFIB_WEIGHT_MAX,
					   &path->weight, error);
		else if (take(words, "mtu"))
			err = parse_mtu(words, nh, error);
		else if (take(words, "dead"))
			path->unchecked = true;
		else
			err = route_parse_extra(words, nh, error);
	}
	return err;
}

static int settle_paths(struct nexthop *nh, struct error *error)
{
	struct nexthop *path;

	nexthop_for_each_path(path, nh) {
		path->recursive |= nh->recursive;
		if (nexthop_is_blank(path))
			return fail(error,
				    "each 'nexthop' needs 'via GATEWAY' or 'dev DEVICE'");
		if (nexthop_check(path, error))
			return -1;
		path->weight = path->weight ?: 1;
	}
	if (nh->paths)
		nh->recursive = nh->paths == 1 && nh->path->recursive;
	if (nh->paths == 1) {
		nh->gateway = nh->path->gateway;
		memcpy(nh->device, nh->path->device, sizeof(nh->device));
		nh->onlink = nh->path->onlink;
		nh->unchecked = nh->path->unchecked;
		nh->paths = 0;
	}
	return 0;
}

bool nexthop_has_gateway(const struct nexthop *nh, int family)
{
	const struct nexthop *path;

	nexthop_for_each_path(path, nh)
		if (path->gateway.family == family)
			return true;
	return nh->gateway.family == family;
}

/* ip(8) writes 'via inet6' only in IPv4 routes. */
static int default_family(const struct words *words, const struct nexthop *nh,
			  int family)
{
	if (nexthop_has_gateway(nh, AF_INET))
		return AF_INET;
	if (nexthop_has_gateway(nh, AF_INET6) && !words->said_inet6)
		return AF_INET6;
	if (words->extras)
		words->extras->lacks_family = !words->hinted_family &&
					      !family && !words->said_inet6;
	return words->hinted_family ?: family ?: AF_INET;
}

static int check_route(struct route *route, struct error *error)
{
	u32 least_mtu = route->dst.family == AF_INET ? MIN_MTU4 : MIN_MTU6;
	struct nexthop *nh = &route->nh;

	if (route->dst.family == AF_INET6 && nexthop_has_gateway(nh, AF_INET))
		return fail(error, "an IPv6 route cannot have an IPv4 gateway");
	if (nh->mtu && nh->mtu < least_mtu)
		return fail(error, "an %s MTU is at least %u",
			    family_title(route->dst.family), least_mtu);
	if (nh->src.family && nh->src.family != route->dst.family)
		return fail(error, "the 'src' of an %s route is an %s address",
			    family_title(route->dst.family),
			    family_title(route->dst.family));
	if (nh->type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		return 0;
	/* A route by a nexthop object that is a blackhole is listed as both. */
	nh->nhid = 0;
	nh->src = (struct address){};
	/* ip(8) prints IPv6 routes of these types with "dev lo". */
	if (!strcmp(nh->device, "lo"))
		*nh = (struct nexthop){ nh->type, nh->gateway,
					.onlink = nh->onlink,
					.metric = nh->metric, .path = nh->path };
	if (has_gateway_or_dev(nh) || nh->paths || nh->recursive)
		return fail(error, "a route of type %s takes no gateway or device",
			    route_type_name(nh->type));
	if (nh->mtu)
		return fail(error, "a route of type %s takes no MTU",
			    route_type_name(nh->type));
	return 0;
}

static int parse_route(struct words *words, struct route *route, int family,
		       struct error *error)
{
	struct nexthop *nh = &route->nh;

	if (route_parse_extra_type(words, error))
		return -1;
	if (words->extras && words->extras->is_local)
		return 0;
	take(words, "to");
	take_type(words, nh);
	if (nh->type == STRIDEFIB_ROUTE_TYPE_KERNEL)
		return fail(error,
			    "only a table that follows the kernel's has 'kernel' routes; use 'stridefib follow'");
	if (words->next == words->end)
		return fail(error, "the route has no prefix");
	if (!take(words, "default") &&
	    prefix_parse(&route->dst, *words->next++, error))
		return -1;
	if (parse_nexthop(words, nh, error))
		return -1;
	if (nh->nhid && (has_gateway_or_dev(nh) || nh->paths)) {
		if (!words->extras)
			return fail(error,
				    "give either 'nhid' or the route's paths");
		nh->nhid = 0;
	}
	/* The kernel, or a daemon, has chosen that for the machine that was listed. */
	if (words->extras && words->has_protocol)
		nh->src = (struct address){};
	if (!route->dst.family)
		route->dst.family = default_family(words, nh, family);
	return route_settle(route, error);
}

/* Check a route however it was read, and make a sole path the route's own. */
int route_settle(struct route *route, struct error *error)
{
	return settle_paths(&route->nh, error) ?: check_route(route, error);
}

/**
 * route_parse() - read a route, whose next hop may be blank
 * @route: the result; on success, for route_free()
 * @words: its text
 * @count: number of @words
 * @family: what 'default' means where no gateway tells, or AF_UNSPEC
 * @extras: what else it says; if NULL, a lifetime or a table is an error
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int route_parse(struct route *route, char *const *words, int count, int family,
		struct route_extras *extras, struct error *error)
{
	*route = (struct route){};
	if (extras)
		*extras = (struct route_extras){};
	if (!parse_route(&(struct words){ words, words + count, extras }, route,
			 family, error))
		return 0;
	route_free(route);
	return -1;
}

void route_free(struct route *route)
{
	free(route->nh.path);
}

/* Fails unless @nh is complete enough to make a route with. */
int nexthop_check(const struct nexthop *nh, struct error *error)
{
	if (nexthop_is_blank(nh))
		return fail(error,
			    "the route needs 'via GATEWAY' or 'dev DEVICE'");
	if (nh->onlink && !(nh->gateway.family && nh->device[0]))
		return fail(error, "'onlink' needs both a gateway and a device");
	if (nh->recursive && (!nh->gateway.family || nh->device[0]))
		return fail(error,
			    "'recursive' needs a gateway, and takes no device");
	return 0;
}
