// SPDX-License-Identifier: GPL-2.0
/* The functions that change routes and rules are not exported, so we ask rtnetlink. */

#include <net/sock.h>

#include "rtnl.h"

struct socket *sfib_rtnl_open(struct net *net)
{
	struct socket *socket;
	int err = sock_create_kern(net, PF_NETLINK, SOCK_RAW, NETLINK_ROUTE,
				   &socket);

	/* It reports a failed allocation as ENFILE. */
	return err ? ERR_PTR(err == -ENFILE ? -ENOMEM : err) : socket;
}

/* A request with its @header, and @room for attributes; or NULL. */
struct sk_buff *sfib_rtnl_begin(u16 type, u16 flags, const void *header,
				size_t size, size_t room)
{
	struct sk_buff *request = nlmsg_new(size + room, GFP_KERNEL_ACCOUNT);

	if (request)
		memcpy(nlmsg_data(nlmsg_put(request, 0, 0, type, size,
					    NLM_F_REQUEST | flags)),
		       header, size);
	return request;
}

/* rtnetlink has acted on a request by the time that it is sent, and answers only errors. */
static int read_error(struct sock *sk)
{
	const struct sk_buff *answer = skb_peek(&sk->sk_receive_queue);

	if (answer)
		return ((const struct nlmsgerr *)nlmsg_data(nlmsg_hdr(answer)))->error;
	return sk->sk_err ? -ENOMEM : 0;
}

/* Frees @request, which may be NULL. Takes RTNL. */
int sfib_rtnl_send(struct net *net, struct sk_buff *request)
{
	/* With an address, the caller's own rights count, and not those of a file. */
	struct sockaddr_nl kernel = { AF_NETLINK };
	struct msghdr message = { .msg_name = &kernel,
				  .msg_namelen = sizeof(kernel) };
	struct socket *socket = request ? sfib_rtnl_open(net) : ERR_PTR(-ENOMEM);
	int err = PTR_ERR_OR_ZERO(socket);

	if (!err) {
		nlmsg_end(request, nlmsg_hdr(request));
		err = kernel_sendmsg(socket, &message,
				     &(struct kvec){ request->data, request->len },
				     1, request->len);
		err = min(err, 0) ?: read_error(socket->sk);
		sock_release(socket);
	}
	nlmsg_free(request);
	return err == -ENOBUFS ? -ENOMEM : err;
}
