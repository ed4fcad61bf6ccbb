// SPDX-License-Identifier: GPL-2.0
/*
 * add_rule -4|-6 PRIORITY TABLE dscp|flowlabel|sport|dport VALUE [MASK]
 *
 * Add a policy rule with a selector that Debian 12's ip(8) is too old for.
 */

#include <arpa/inet.h>
#include <err.h>
#include <libmnl/libmnl.h>
#include <linux/fib_rules.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/rtnl.h"

/* FRA_DSCP and those after it, which its headers lack. */
enum {
	DSCP = 25,
	FLOWLABEL,
	FLOWLABEL_MASK,
	SPORT_MASK,
	DPORT_MASK,
	DSCP_MASK
};

/* With a @mask of 0 all bits count. */
static void put_selector(struct nlmsghdr *request, const char *name,
			 __u32 value, __u32 mask)
{
	struct fib_rule_port_range port = { value, value };
	bool is_source = !strcmp(name, "sport");

	if (!strcmp(name, "dscp")) {
		mnl_attr_put_u8(request, DSCP, value);
		if (mask)
			mnl_attr_put_u8(request, DSCP_MASK, mask);
	} else if (!strcmp(name, "flowlabel")) {
		mnl_attr_put_u32(request, FLOWLABEL, htonl(value));
		mnl_attr_put_u32(request, FLOWLABEL_MASK, htonl(mask ?: 0xfffff));
	} else if (is_source || !strcmp(name, "dport")) {
		mnl_attr_put(request,
			     is_source ? FRA_SPORT_RANGE : FRA_DPORT_RANGE,
			     sizeof(port), &port);
		if (mask)
			mnl_attr_put_u16(request,
					 is_source ? SPORT_MASK : DPORT_MASK,
					 mask);
	} else {
		errx(1, "no selector '%s'", name);
	}
}

int main(int argc, char **argv)
{
	char buffer[4096] __attribute__((aligned(NLMSG_ALIGNTO)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);
	struct fib_rule_hdr *rule;

	if (argc != 6 && argc != 7)
		errx(1,
		     "usage: add_rule -4|-6 PRIORITY TABLE SELECTOR VALUE [MASK]");
	request->nlmsg_type = RTM_NEWRULE;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | NLM_F_CREATE;
	rule = mnl_nlmsg_put_extra_header(request, sizeof(*rule));
	rule->family = strcmp(argv[1], "-6") ? AF_INET : AF_INET6;
	rule->action = FR_ACT_TO_TBL;
	mnl_attr_put_u32(request, FRA_PRIORITY, strtoul(argv[2], NULL, 0));
	mnl_attr_put_u32(request, FRA_TABLE, strtoul(argv[3], NULL, 0));
	put_selector(request, argv[4], strtoul(argv[5], NULL, 0),
		     argv[6] ? strtoul(argv[6], NULL, 0) : 0);

	if (rtnl_ask(request, NULL))
		err(1, "rule %s", argv[2]);
	return 0;
}
