// SPDX-License-Identifier: GPL-2.0
/* Routes and next hops: their order, and their text. */

#include "route.h"
#include "words.h"

static const char *const type_names[] = {
	[STRIDEFIB_ROUTE_TYPE_UNICAST] = "unicast",
	[STRIDEFIB_ROUTE_TYPE_BLACKHOLE] = "blackhole",
	[STRIDEFIB_ROUTE_TYPE_UNREACHABLE] = "unreachable",
	[STRIDEFIB_ROUTE_TYPE_PROHIBIT] = "prohibit",
	[STRIDEFIB_ROUTE_TYPE_KERNEL] = "kernel",
	[STRIDEFIB_ROUTE_TYPE_THROW] = "throw",
};

static const struct {
	const char *name, *text;
} reasons[] = {
	{ "unknown", "for an unknown reason" },
	[STRIDEFIB_REASON_BEHIND] = { "behind", "a change was still to be made" },
	[STRIDEFIB_REASON_RULE] = { "rule",
				    "the rules or a VRF lead elsewhere first" },
	[STRIDEFIB_REASON_LOCAL] = { "local", "local, link-local or multicast" },
	[STRIDEFIB_REASON_NO_ROUTE] = { "no-route", "no route, or a throw route" },
	[STRIDEFIB_REASON_REJECT] = { "reject", "the kernel sends the ICMP error" },
	[STRIDEFIB_REASON_TOS] = { "tos", "a route for one type of service" },
	[STRIDEFIB_REASON_SOURCE_SPECIFIC] = { "source-specific",
					       "a route for some sources only" },
	[STRIDEFIB_REASON_ENCAP] = { "encap", "a route that encapsulates" },
	[STRIDEFIB_REASON_TIE] = { "tie", "unlike IPv6 routes of one metric" },
	[STRIDEFIB_REASON_EXPIRES] = { "expires", "a route with a lifetime" },
	[STRIDEFIB_REASON_TOO_WIDE] = { "too-wide",
					"an IPv6 route of over 256 paths" },
	[STRIDEFIB_REASON_LINK_DOWN] = { "link-down",
					 "the best route's link is down" },
	[STRIDEFIB_REASON_EXCEPTION] = { "exception",
					 "a PMTU exception or redirect" },
	[STRIDEFIB_REASON_REALM] = { "realm", "a route or rule has a realm" },
	[STRIDEFIB_REASON_SOURCE_CHECK] = { "source-check",
					    "rp_filter, or a martian source" },
	[STRIDEFIB_REASON_UNCACHED] = { "uncached",
					"the first on a path after a change" },
	[STRIDEFIB_REASON_CALLER] = { "caller",
				      "it did not come by the plain receive path" },
	[STRIDEFIB_REASON_DEVICE] = { "device",
				      "the outgoing device may use the route" },
	[STRIDEFIB_REASON_FLOWTABLE] = { "flowtable",
					 "a flowtable may keep the route" },
	[STRIDEFIB_REASON_IPSEC] = { "ipsec",
				     "an IPsec policy may keep the route" },
	[STRIDEFIB_REASON_ROUTE_FLAG] = { "route-flag",
					  "a route with a flag unknown to the module" },
	[STRIDEFIB_REASON_NOT_FORWARDING] = { "not-forwarding",
					      "forwarding is off" },
	[STRIDEFIB_REASON_REDIRECT] = { "redirect",
					"the sender may earn a redirect" },
	[STRIDEFIB_REASON_NO_TABLE] = { "no-table", "no table is attached there" },
};

_Static_assert(ARRAY_SIZE(reasons) == STRIDEFIB_REASON_MAX + 1,
	       "a reason has no name");

const char *route_type_name(enum stridefib_route_type type)
{
	return type < ARRAY_SIZE(type_names) ? type_names[type] : "unknown";
}

static const char *const match_names[] = {
	"unknown",
	[STRIDEFIB_MATCH_DESTINATION] = "destination",
	[STRIDEFIB_MATCH_SOURCE] = "source",
	[STRIDEFIB_MATCH_BOTH] = "both",
};

const char *match_name(enum stridefib_match match)
{
	return match_names[match < ARRAY_SIZE(match_names) ? match : 0];
}

/* Returns 0 if @word is none. */
enum stridefib_match match_parse(const char *word)
{
	enum stridefib_match match = STRIDEFIB_MATCH_BOTH;

	while (match && !word_is_among(word, match_names[match]))
		match--;
	return match;
}

const char *reason_name(enum stridefib_reason reason)
{
	return reasons[reason < ARRAY_SIZE(reasons) ? reason : 0].name;
}

const char *reason_text(enum stridefib_reason reason)
{
	return reasons[reason < ARRAY_SIZE(reasons) ? reason : 0].text;
}

bool nexthop_is_blank(const struct nexthop *nh)
{
	return nh->type == STRIDEFIB_ROUTE_TYPE_UNICAST &&
	       !nh->gateway.family && !nh->device[0] && !nh->paths && !nh->nhid;
}

static int compare_numbers(u32 a, u32 b)
{
	return (a > b) - (a < b);
}

static int compare_extensions(const struct nexthop *a, const struct nexthop *b)
{
	return compare_numbers(a->metric, b->metric)	     ?:
		       compare_numbers(a->nhid, b->nhid)     ?:
		       compare_numbers(a->origin, b->origin) ?:
		       compare_numbers(a->backup, b->backup) ?:
		       address_compare(&a->src, &b->src)     ?:
		       a->is_own - b->is_own		     ?:
		       a->is_fed - b->is_fed;
}

static int compare_own(const struct nexthop *a, const struct nexthop *b)
{
	int order = address_compare(&a->gateway, &b->gateway);

	if (order)
		return order;
	if (a->unchecked != b->unchecked)
		return a->unchecked - b->unchecked;
	if (a->type != b->type)
		return (int)a->type - (int)b->type;
	return compare_numbers(a->mtu, b->mtu)		     ?:
		       a->mtu_locked - b->mtu_locked	     ?:
		       compare_numbers(a->weight, b->weight) ?:
		       strcmp(a->device, b->device)	     ?:
		       a->onlink - b->onlink		     ?:
		       a->recursive - b->recursive;
}

/* The order of paths counts, as it decides which flows take each. */
int nexthop_compare(const struct nexthop *a, const struct nexthop *b)
{
	int order = compare_own(a, b)				?:
			    compare_numbers(a->paths, b->paths) ?:
			    compare_extensions(a, b);
	u32 i;

	for (i = 0; !order && i < a->paths; i++)
		order = compare_own(&a->path[i], &b->path[i]);
	return order;
}

static void print_gateway_and_dev(FILE *out, const struct nexthop *nh)
{
	char text[PREFIX_TEXT_SIZE];

	if (nh->gateway.family)
		fprintf(out, " via %s", address_format(&nh->gateway, text));
	if (nh->device[0]) {
		fputs(" dev ", out);
		name_print(out, nh->device);
	}
}

/* Where packets go, beginning like a route with one path. Each part follows a space. */
void nexthop_print(FILE *out, const struct nexthop *nh)
{
	const struct nexthop *path;
	const char *between = "";

	if (nh->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		fprintf(out, " %s", route_type_name(nh->type));
	if (!nh->paths)
		print_gateway_and_dev(out, nh);
	if (nh->nhid && !nh->device[0] && !nh->paths)
		fprintf(out, " nhid %u", nh->nhid);
	nexthop_for_each_path(path, nh) {
		if (path->dead)
			continue;
		fputs(between, out);
		print_gateway_and_dev(out, path);
		fprintf(out, " weight %u", path->weight);
		between = " nexthop";
	}
}

static void print_flags(FILE *out, const struct nexthop *path, bool dead)
{
	fprintf(out, "%s%s%s", path->onlink ? " onlink" : "",
		path->recursive ? " recursive" : "", dead ? " dead" : "");
}

static void print_options(FILE *out, const struct route *route)
{
	const struct nexthop *nh = &route->nh;
	char text[PREFIX_TEXT_SIZE];

	if (protocol_of(nh))
		fprintf(out, " proto %s", protocol_of(nh));
	if (nh->src.family)
		fprintf(out, " src %s", address_format(&nh->src, text));
	if (!has_default_metric(nh, route->dst.family))
		fprintf(out, " metric %u", nh->metric);
}

/* The paths of a nexthop object are its own affair. */
static void print_unicast(FILE *out, const struct route *route)
{
	const struct nexthop *nh = &route->nh, *path;

	if (nh->nhid) {
		fprintf(out, " nhid %u", nh->nhid);
		print_flags(out, &(struct nexthop){}, route->dead);
	} else if (!nh->paths) {
		print_gateway_and_dev(out, nh);
		print_flags(out, nh, route->dead);
	}
	print_options(out, route);
	if (nh->mtu)
		fprintf(out, " mtu %s%u", nh->mtu_locked ? "lock " : "", nh->mtu);
	if (nh->nhid)
		return;
	nexthop_for_each_path(path, nh) {
		fputs(" nexthop", out);
		print_gateway_and_dev(out, path);
		fprintf(out, " weight %u", path->weight);
		print_flags(out, path, path->dead);
	}
}

/* A line that route_parse() reads back, unless the route is left to the kernel. */
void route_print(FILE *out, const struct route *route)
{
	const struct nexthop *nh = &route->nh;
	char text[PREFIX_TEXT_SIZE];

	if (nh->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		fprintf(out, "%s ", route_type_name(nh->type));
	fputs(prefix_format(&route->dst, text), out);
	if (nh->type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		print_unicast(out, route);
	else
		print_options(out, route);
	if (nh->reason)
		fprintf(out, " reason %s", reason_name(nh->reason));
	if (nh->origin)
		fprintf(out, nexthop_is_blank(nh) ? " AS%u" : " # AS%u",
			nh->origin);
	putc('\n', out);
}
