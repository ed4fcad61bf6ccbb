/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_H
#define _STRIDEFIB_NETLINK_H

#include <libmnl/libmnl.h>
#include <linux/genetlink.h>

#include "error.h"

/* Under the default socket buffer, which bounds a request. */
#define NETLINK_REQUEST_SIZE (60 * 1024)
#define NETLINK_REPLY_SIZE (256 * 1024)

/**
 * struct netlink - a conversation with the module
 * @socket: the socket
 * @family: the module's generic netlink id
 * @version: of that family
 * @monitor: its multicast group, or 0
 * @request: the message being made
 * @reply: room for answers
 * @bad_offset: where in @request the kernel found fault, or 0
 * @lenient: a dump that sees a change goes on, and does not fail
 * @interrupted: the last one did see a change
 * @has_created: some request has made a table
 */
struct netlink {
	struct mnl_socket *socket;
	u16 family;
	u32 version, monitor;
	struct nlmsghdr *request;
	void *reply;
	u32 bad_offset;
	bool lenient, interrupted, has_created;
};

typedef int (*netlink_reply_fn)(const struct nlmsghdr *reply, void *data,
				struct error *error);

int netlink_open(struct netlink *nl, struct error *error);
size_t netlink_enlarge(struct netlink *nl, int size);
void netlink_close(struct netlink *nl);
struct nlmsghdr *netlink_begin(struct netlink *nl, u8 cmd, const char *table);
int netlink_send(struct netlink *nl, netlink_reply_fn each, void *data,
		 struct error *error);
int netlink_subscribe(struct netlink *nl, struct error *error);
int netlink_listen(struct netlink *nl, netlink_reply_fn each, void *data,
		   struct error *error);
void netlink_parse_nest(const struct nlattr *nest, const struct nlattr **attrs,
			u16 max);
void netlink_parse(const struct nlmsghdr *message, const struct nlattr **attrs,
		   u16 max);
u64 netlink_number(const struct nlattr *attr);

static inline size_t netlink_room(const struct netlink *nl)
{
	return NETLINK_REQUEST_SIZE - nl->request->nlmsg_len;
}

#endif
