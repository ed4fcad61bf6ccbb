// SPDX-License-Identifier: GPL-2.0
/* Requests to the module, one at a time, and its errors in words. */

#include <ctype.h>
#include <stdlib.h>
#include <uapi/linux/stridefib.h>

#include "netlink.h"

/* For some ten thousand events. */
#define LISTEN_BUFFER (8 << 20)

/* Start a request, for @table unless that is NULL. */
struct nlmsghdr *netlink_begin(struct netlink *nl, u8 cmd, const char *table)
{
	u32 last_seq = nl->request->nlmsg_seq;
	struct nlmsghdr *request = mnl_nlmsg_put_header(nl->request);
	struct genlmsghdr *genl;

	request->nlmsg_type = nl->family;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	request->nlmsg_seq = last_seq + 1;
	genl = mnl_nlmsg_put_extra_header(request, sizeof(*genl));
	genl->cmd = cmd;
	genl->version = STRIDEFIB_FAMILY_VERSION;
	if (table)
		mnl_attr_put_strz(request, STRIDEFIB_A_TABLE, table);
	return request;
}

/* Attributes past @max, from a later module, are passed over. */
void netlink_parse_nest(const struct nlattr *nest, const struct nlattr **attrs,
			u16 max)
{
	const struct nlattr *attr;

	memset(attrs, 0, (max + 1) * sizeof(*attrs));
	mnl_attr_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) <= max)
			attrs[mnl_attr_get_type(attr)] = attr;
}

/* The same for a message. Of a type that is repeated, the last is kept. */
void netlink_parse(const struct nlmsghdr *message, const struct nlattr **attrs,
		   u16 max)
{
	const struct nlattr *attr;

	memset(attrs, 0, (max + 1) * sizeof(*attrs));
	mnl_attr_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) <= max)
			attrs[mnl_attr_get_type(attr)] = attr;
}

/* An unsigned attribute of any width; 0 if @attr is NULL. */
u64 netlink_number(const struct nlattr *attr)
{
	switch (attr ? mnl_attr_get_payload_len(attr) : 0) {
	case sizeof(u8):
		return mnl_attr_get_u8(attr);
	case sizeof(u32):
		return mnl_attr_get_u32(attr);
	case sizeof(u64):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

static int refused(struct error *error, int code, const char *message)
{
	if (code == EPERM && !message)
		message = "permission denied: changes need CAP_NET_ADMIN; try sudo";
	fail(error, "%s", message ?: strerror(code));
	/* Our messages follow a colon. */
	if (islower((u8)error->text[1]) || error->text[1] == ' ')
		error->text[0] = tolower((u8)error->text[0]);
	error->refusal = code;
	return -1;
}

/* True if an ENOENT in @last is about the table, and not a device or a pending load. */
static bool blames_table(const struct netlink *nl, const struct nlmsghdr *last)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(nl->request);
	const struct nlattr *attr;

	/*
	 * These two can lack nothing else, and point at no attribute: a dump on
	 * older kernels, and load-optimize, whose table load-begin has named.
	 */
	if (last->nlmsg_type == NLMSG_DONE ||
	    genl->cmd == STRIDEFIB_CMD_LOAD_OPTIMIZE)
		return true;
	mnl_attr_for_each(attr, nl->request, GENL_HDRLEN)
		if ((const u8 *)attr == (const u8 *)nl->request + nl->bad_offset)
			return mnl_attr_get_type(attr) == STRIDEFIB_A_TABLE;
	return false;
}

/* Both an acknowledgement and the end of a dump begin with an errno. */
static int finish(struct netlink *nl, const struct nlmsghdr *last,
		  struct error *error)
{
	size_t header = last->nlmsg_type == NLMSG_ERROR ?
				sizeof(struct nlmsgerr) :
				sizeof(int);
	int code = -*(const int *)mnl_nlmsg_get_payload(last);
	const char *message = NULL;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, last, header) {
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_COOKIE && !code)
			nl->has_created = true;
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG)
			message = mnl_attr_get_str(attr);
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_OFFS)
			nl->bad_offset = mnl_attr_get_u32(attr);
	}
	if (!code)
		return 0;
	refused(error, code, message);
	error->no_table = code == ENOENT && blames_table(nl, last);
	return -1;
}

/**
 * netlink_send() - send the request, and read all answers to it
 * @nl: the conversation
 * @each: called for each answer, until it fails; may be NULL
 * @data: for @each
 * @error: the cause of a failure; EINTR if a dump saw a change
 *
 * Return: 0 or -1.
 */
int netlink_send(struct netlink *nl, netlink_reply_fn each, void *data,
		 struct error *error)
{
	int result = 0;

	nl->bad_offset = 0;
	nl->interrupted = false;
	if (mnl_socket_sendto(nl->socket, nl->request, nl->request->nlmsg_len) < 0)
		return refused(error, errno == ENOBUFS ? ENOMEM : errno, NULL);

	for (;;) {
		int left = mnl_socket_recvfrom(nl->socket, nl->reply,
					       NETLINK_REPLY_SIZE);
		const struct nlmsghdr *reply = nl->reply;

		if (left < 0 && errno == ENOBUFS)
			return refused(error, ENOBUFS,
				       "the kernel had no memory for its answer, so the request may or may not have been carried out");
		if (left < 0 && errno != EINTR)
			return refused(error, errno, NULL);
		for (; mnl_nlmsg_ok(reply, left);
		     reply = mnl_nlmsg_next(reply, &left)) {
			if (reply->nlmsg_seq != nl->request->nlmsg_seq)
				continue;
			if (reply->nlmsg_flags & NLM_F_DUMP_INTR)
				nl->interrupted = true;
			if (!result && nl->interrupted && !nl->lenient)
				result = refused(error, EINTR,
						 "the table kept changing while it was listed");
			if (reply->nlmsg_type == NLMSG_ERROR ||
			    reply->nlmsg_type == NLMSG_DONE)
				return result ?: finish(nl, reply, error);
			if (!result && each)
				result = each(reply, data, error);
		}
	}
}

static void note_groups(struct netlink *nl, const struct nlattr *groups)
{
	const struct nlattr *attrs[CTRL_ATTR_MCAST_GRP_MAX + 1], *group;

	mnl_attr_for_each_nested(group, groups) {
		netlink_parse_nest(group, attrs, CTRL_ATTR_MCAST_GRP_MAX);
		if (!strcmp(mnl_attr_get_str(attrs[CTRL_ATTR_MCAST_GRP_NAME]),
			    STRIDEFIB_MCGRP_MONITOR))
			nl->monitor = netlink_number(
				attrs[CTRL_ATTR_MCAST_GRP_ID]);
	}
}

static int note_family(const struct nlmsghdr *reply, void *data,
		       struct error *error)
{
	struct netlink *nl = data;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			nl->family = mnl_attr_get_u16(attr);
		if (mnl_attr_get_type(attr) == CTRL_ATTR_VERSION)
			nl->version = mnl_attr_get_u32(attr);
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GROUPS)
			note_groups(nl, attr);
	}
	return 0;
}

/* The controller's group too, which tells when the module goes. */
int netlink_subscribe(struct netlink *nl, struct error *error)
{
	int fd = mnl_socket_get_fd(nl->socket), size = LISTEN_BUFFER;
	u32 controller = GENL_ID_CTRL;

	if (setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_RCVBUF, &size, sizeof(size));
	if (mnl_socket_setsockopt(nl->socket, NETLINK_ADD_MEMBERSHIP,
				  &controller, sizeof(controller)) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_ADD_MEMBERSHIP,
				  &nl->monitor, sizeof(nl->monitor)))
		return refused(error, errno, NULL);
	return 0;
}

static bool says_module_left(const struct netlink *nl,
			     const struct nlmsghdr *message)
{
	const struct genlmsghdr *genl = mnl_nlmsg_get_payload(message);
	struct netlink leaver = {};

	if (message->nlmsg_type != GENL_ID_CTRL || genl->cmd != CTRL_CMD_DELFAMILY)
		return false;
	note_family(message, &leaver, NULL);
	return leaver.family == nl->family;
}

/* Wait for an event. A refusal of ENOBUFS means that some are lost. */
int netlink_listen(struct netlink *nl, netlink_reply_fn each, void *data,
		   struct error *error)
{
	int size = mnl_socket_recvfrom(nl->socket, nl->reply, NETLINK_REPLY_SIZE);
	const struct nlmsghdr *message = nl->reply;

	if (size < 0)
		return errno == EINTR ? 0 : refused(error, errno, NULL);
	if (!mnl_nlmsg_ok(message, size))
		return 0;
	if (says_module_left(nl, message))
		return refused(error, ENODEV, "the module was unloaded");
	return message->nlmsg_type == nl->family ? each(message, data, error) : 0;
}

static int connect_to_module(struct netlink *nl, struct error *error)
{
	int on = 1;

	if (!nl->request || !nl->reply)
		return fail_memory(error);
	nl->socket = mnl_socket_open2(NETLINK_GENERIC, SOCK_CLOEXEC);
	if (!nl->socket || mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_CAP_ACK, &on, sizeof(on))) {
		int code = errno;

		fail(error, "cannot open generic netlink: %m");
		error->refusal = code;
		return -1;
	}

	mnl_attr_put_strz(netlink_begin(nl, CTRL_CMD_GETFAMILY, NULL),
			  CTRL_ATTR_FAMILY_NAME, STRIDEFIB_FAMILY_NAME);
	if (!netlink_send(nl, note_family, nl, error))
		return nl->version == STRIDEFIB_FAMILY_VERSION ?
			       0 :
			       refused(error, EOPNOTSUPP,
				       "the loaded module is of another release than this command; unload it, and load the new one");
	if (error->refusal == ENOENT)
		refused(error, ENODEV,
			"the module is not loaded; as root, run 'modprobe stridefib' or 'insmod stridefib.ko'. If modprobe finds none, install stridefib-dkms and the kernel's headers");
	return -1;
}

int netlink_open(struct netlink *nl, struct error *error)
{
	*nl = (struct netlink){
		.family = GENL_ID_CTRL,
		.request = calloc(1, NETLINK_REQUEST_SIZE),
		.reply = malloc(NETLINK_REPLY_SIZE),
	};
	if (!connect_to_module(nl, error))
		return 0;
	netlink_close(nl);
	return -1;
}

/* Allow longer requests: of @size bytes, or as many as the system grants. Returns those, or 0. */
size_t netlink_enlarge(struct netlink *nl, int size)
{
	int fd = mnl_socket_get_fd(nl->socket), granted = 0;
	struct nlmsghdr *larger = realloc(nl->request, size);

	if (!larger)
		return 0;
	nl->request = larger;
	if (setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
	getsockopt(fd, SOL_SOCKET, SO_SNDBUF, &granted,
		   &(socklen_t){ sizeof(granted) });
	/* The kernel reports twice what it was asked for. */
	return min(size, granted / 2);
}

void netlink_close(struct netlink *nl)
{
	if (nl->socket)
		mnl_socket_close(nl->socket);
	free(nl->request);
	free(nl->reply);
}
