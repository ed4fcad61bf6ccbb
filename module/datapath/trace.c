// SPDX-License-Identifier: GPL-2.0
/* The tracepoint stridefib:stridefib_lookup. */

#define CREATE_TRACE_POINTS
#include "trace.h"

static const char *const verdicts[] = {
	[STRIDEFIB_VERDICT_FORWARD] = "forward",
	[STRIDEFIB_VERDICT_DROP] = "drop",
	[STRIDEFIB_VERDICT_UNREACHABLE] = "unreachable",
	[STRIDEFIB_VERDICT_PROHIBIT] = "prohibit",
};

static const char *const reasons[] = {
	"none",
	[STRIDEFIB_REASON_BEHIND] = "behind",
	[STRIDEFIB_REASON_RULE] = "rule",
	[STRIDEFIB_REASON_LOCAL] = "local",
	[STRIDEFIB_REASON_NO_ROUTE] = "no-route",
	[STRIDEFIB_REASON_REJECT] = "reject",
	[STRIDEFIB_REASON_TOS] = "tos",
	[STRIDEFIB_REASON_SOURCE_SPECIFIC] = "source-specific",
	[STRIDEFIB_REASON_ENCAP] = "encap",
	[STRIDEFIB_REASON_TIE] = "tie",
	[STRIDEFIB_REASON_EXPIRES] = "expires",
	[STRIDEFIB_REASON_TOO_WIDE] = "too-wide",
	[STRIDEFIB_REASON_LINK_DOWN] = "link-down",
	[STRIDEFIB_REASON_EXCEPTION] = "exception",
	[STRIDEFIB_REASON_REALM] = "realm",
	[STRIDEFIB_REASON_SOURCE_CHECK] = "source-check",
	[STRIDEFIB_REASON_UNCACHED] = "uncached",
	[STRIDEFIB_REASON_CALLER] = "caller",
	[STRIDEFIB_REASON_DEVICE] = "device",
	[STRIDEFIB_REASON_FLOWTABLE] = "flowtable",
	[STRIDEFIB_REASON_IPSEC] = "ipsec",
	[STRIDEFIB_REASON_ROUTE_FLAG] = "route-flag",
	[STRIDEFIB_REASON_NOT_FORWARDING] = "not-forwarding",
	[STRIDEFIB_REASON_REDIRECT] = "redirect",
	[STRIDEFIB_REASON_NO_TABLE] = "no-table",
};

static_assert(ARRAY_SIZE(reasons) == __STRIDEFIB_REASON_MAX);

static void print_address(char *text, u8 family, const void *address)
{
	if (family == AF_INET)
		snprintf(text, INET6_ADDRSTRLEN, "%pI4", address);
	else if (family == AF_INET6)
		snprintf(text, INET6_ADDRSTRLEN, "%pI6c", address);
	else
		strscpy(text, "-", INET6_ADDRSTRLEN);
}

void sfib_trace_describe(struct sfib_trace_text *text,
			 const struct sfib_flow *flow,
			 const struct sfib_result *res,
			 enum stridefib_reason reason)
{
	bool forwards = !reason && res->verdict == STRIDEFIB_VERDICT_FORWARD;
	const void *gateway = NULL;
	u8 gateway_family = forwards ? sfib_result_gateway(res, &gateway) :
				       AF_UNSPEC;

	if (flow->family == SFIB_INET) {
		print_address(text->src, AF_INET, &flow->fl.u.ip4.saddr);
		print_address(text->dst, AF_INET, &flow->fl.u.ip4.daddr);
	} else {
		print_address(text->src, AF_INET6, &flow->fl.u.ip6.saddr);
		print_address(text->dst, AF_INET6, &flow->fl.u.ip6.daddr);
	}
	print_address(text->gw, gateway_family, gateway);
	text->verdict = reason ? "kernel" : verdicts[res->verdict];
	text->reason = reasons[reason];
	text->dev = forwards ? res->dev->name : "-";
}
