// SPDX-License-Identifier: GPL-2.0
/*
 * nexthop_stats ID
 *
 * Print the packets that the kernel has counted for a nexthop group's members, in
 * all. Debian 12's ip(8) and headers are too old to ask for them.
 */

#include <err.h>
#include <libmnl/libmnl.h>
#include <linux/nexthop.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>

#include "../lib/rtnl.h"

/* NHA_OP_FLAGS, NHA_OP_FLAG_DUMP_STATS, NHA_GROUP_STATS and its ENTRY_PACKETS. */
#define OP_FLAGS 14
#define DUMP_STATS 1
#define GROUP_STATS 15
#define ENTRY_PACKETS 2

static unsigned long long packets_of(const struct nlattr *entry)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, entry)
		if (mnl_attr_get_type(attr) == ENTRY_PACKETS)
			return mnl_attr_get_payload_len(attr) == sizeof(__u32) ?
				       mnl_attr_get_u32(attr) :
				       mnl_attr_get_u64(attr);
	errx(1, "a member has no count");
}

static int print_total(const struct nlmsghdr *reply, void *unused)
{
	const struct nlattr *attr, *entry;
	unsigned long long total = 0;

	mnl_attr_for_each(attr, reply, sizeof(struct nhmsg)) {
		if (mnl_attr_get_type(attr) != GROUP_STATS)
			continue;
		mnl_attr_for_each_nested(entry, attr)
			total += packets_of(entry);
		printf("%llu\n", total);
		return MNL_CB_STOP;
	}
	errx(1, "the reply has no statistics");
}

int main(int argc, char **argv)
{
	char buffer[4096] __attribute__((aligned(NLMSG_ALIGNTO)));
	struct nlmsghdr *request = mnl_nlmsg_put_header(buffer);

	if (argc != 2)
		errx(1, "usage: nexthop_stats ID");
	request->nlmsg_type = RTM_GETNEXTHOP;
	request->nlmsg_flags = NLM_F_REQUEST;
	mnl_nlmsg_put_extra_header(request, sizeof(struct nhmsg));
	mnl_attr_put_u32(request, NHA_ID, strtoul(argv[1], NULL, 10));
	mnl_attr_put_u32(request, OP_FLAGS, DUMP_STATS);

	if (rtnl_ask(request, print_total))
		err(1, "nexthop %s", argv[1]);
	return 0;
}
