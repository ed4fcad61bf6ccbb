/* SPDX-License-Identifier: GPL-2.0 */
/* A namespace of the test's own, so that a live router is not disturbed. */
#ifndef _SELFTESTS_ROUTER_H
#define _SELFTESTS_ROUTER_H

#include <sched.h>

#include "client/client.h"
#include "harness.h"

/* Exit as skipped unless the test can run. */
static inline void require_module(void)
{
	struct error error;
	struct netlink nl;

	if (geteuid())
		ksft_exit_skip("needs root\n");
	if (netlink_open(&nl, &error))
		ksft_exit_skip("%s\n", error.text);
	netlink_close(&nl);
}

/* It has the device "out", on 192.0.2.0/24 and 2001:db8::/64. */
static inline void enter_router(struct __test_metadata *_metadata,
				struct netlink *nl)
{
	struct error error;
	FILE *ip;

	ASSERT_EQ(0, unshare(CLONE_NEWNET));
	ip = popen("ip -batch -", "w");
	ASSERT_NE(NULL, ip);
	fputs("link add out up type veth peer name spare\n"
	      "link set spare up\n"
	      "address add 192.0.2.254/24 dev out\n"
	      "address add 2001:db8::fffe/64 dev out nodad\n",
	      ip);
	ASSERT_EQ(0, pclose(ip));
	ASSERT_EQ(0, netlink_open(nl, &error));
}

#endif
