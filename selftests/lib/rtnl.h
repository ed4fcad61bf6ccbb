/* SPDX-License-Identifier: GPL-2.0 */
/* One rtnetlink request, for what Debian 12's ip(8) is too old to ask. */
#ifndef _STRIDEFIB_SELFTESTS_RTNL_H
#define _STRIDEFIB_SELFTESTS_RTNL_H

#include <err.h>
#include <libmnl/libmnl.h>

/* Hands the reply to @take, unless that is NULL. Returns -1 with errno, or 0. */
static inline int rtnl_ask(const struct nlmsghdr *request, mnl_cb_t take)
{
	struct mnl_socket *socket = mnl_socket_open(NETLINK_ROUTE);
	char reply[4096] __attribute__((aligned(NLMSG_ALIGNTO)));
	ssize_t size;

	if (!socket || mnl_socket_sendto(socket, request, request->nlmsg_len) < 0)
		err(1, "asking the kernel");
	size = mnl_socket_recvfrom(socket, reply, sizeof(reply));
	mnl_socket_close(socket);
	return size < 0 || mnl_cb_run(reply, size, 0, 0, take, NULL) < 0 ? -1 : 0;
}

#endif
