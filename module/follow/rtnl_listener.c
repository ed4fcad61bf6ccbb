// SPDX-License-Identifier: GPL-2.0
/*
 * The FIB notifier says nothing of an IPv6 route that ties with the first, of a
 * multipath route deleted by naming a later path, or of a multipath replace that
 * fails half way. rtnetlink does, and before the request returns; so a socket listens
 * to that too. It is not enough by itself, as sysctls can silence it.
 *
 * It also tells of a rule only once that is listed, of nexthop objects, and of what IPv6 does to a link
 * without a device event, as when it is disabled there.
 */

#include <linux/nexthop.h>
#include <net/sock.h>

#include "followers.h"
#include "kernel/rtnl.h"
#include "rtnl_listener.h"
#include "table/refresh.h"
#include "tell.h"

/* Above all process ids, which other sockets expect to be free. */
#define FIRST_PORT 0x73666962
#define PORT_TRIES 64

static void hear_route(struct sfib_net *sn, const struct nlmsghdr *message)
{
	const struct rtmsg *route = nlmsg_data(message);
	struct sfib_fib_event event = { .family = SFIB_INET6 };
	const struct nlattr *dst, *table, *oif;
	struct in6_addr address = {};

	if (nlmsg_len(message) < sizeof(*route) ||
	    route->rtm_family != AF_INET6 || route->rtm_dst_len > KEY_BITS)
		return;
	dst = nlmsg_find_attr(message, sizeof(*route), RTA_DST);
	table = nlmsg_find_attr(message, sizeof(*route), RTA_TABLE);
	if (!table || nla_len(table) != sizeof(u32))
		return;
	if (dst)
		nla_memcpy(&address, dst, sizeof(address));
	event.prefix.len = route->rtm_dst_len;
	event.prefix.key = key_first(sfib_key6(&address), event.prefix.len);
	if (!sfib_own_hear_route(sn, SFIB_INET6, nla_get_u32(table),
				 event.prefix.key))
		sfib_followers_tell(sn, nla_get_u32(table), &event);

	/* A link that has no address loses only its multicast route with its IPv6. */
	if (message->nlmsg_type != RTM_DELROUTE ||
	    nla_get_u32(table) == RT_TABLE_MAIN ||
	    !ipv6_addr_is_multicast(&address))
		return;
	oif = nlmsg_find_attr(message, sizeof(*route), RTA_OIF);
	if (oif && nla_len(oif) == sizeof(u32))
		sfib_followers_tell_link(sn, nla_get_u32(oif));
}

static void hear_object(struct sfib_net *sn, const struct nlmsghdr *message)
{
	sfib_own_refresh_soon(sn);
	/* Its routes begin to refuse with no event, and overlap.h has to know them. */
	if (message->nlmsg_flags & NLM_F_REPLACE &&
	    nlmsg_find_attr(message, sizeof(struct nhmsg), NHA_BLACKHOLE)) {
		sfib_local_miss(&sn->local);
		sfib_followers_wake(sn->followers);
	}
}

static void hear(struct sfib_net *sn, const struct nlmsghdr *message)
{
	const struct ifaddrmsg *address = nlmsg_data(message);
	const struct ifinfomsg *link = nlmsg_data(message);

	switch (message->nlmsg_type) {
	case RTM_NEWROUTE:
	case RTM_DELROUTE:
		hear_route(sn, message);
		break;
	case RTM_NEWADDR:
	case RTM_DELADDR:
		if (nlmsg_len(message) >= sizeof(*address))
			sfib_followers_tell_link(sn, address->ifa_index);
		break;
	case RTM_NEWLINK:
		if (nlmsg_len(message) >= sizeof(*link))
			sfib_followers_tell_link(sn, link->ifi_index);
		break;
	case RTM_NEWNEXTHOP:
		hear_object(sn, message);
		break;
	case RTM_NEWRULE:
	case RTM_DELRULE:
		sfib_followers_tell_tables(sn);
		sfib_own_refresh_soon(sn);
	}
}

/* In the sender's context, which may hold a table's lock. */
static void data_ready(struct sock *sk)
{
	struct sfib_net *sn = sk->sk_user_data;
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&sk->sk_receive_queue))) {
		if (nlmsg_ok(nlmsg_hdr(skb), skb->len))
			hear(sn, nlmsg_hdr(skb));
		consume_skb(skb);
	}
}

/* A message could not be made or delivered. Interrupts may be off. */
static void error_report(struct sock *sk)
{
	sfib_followers_tell_loss(sk->sk_user_data);
}

int sfib_rtnl_listener_start(struct sfib_net *sn)
{
	struct sockaddr_nl address = {
		.nl_family = AF_NETLINK,
		.nl_pid = FIRST_PORT,
		.nl_groups = BIT(RTNLGRP_IPV6_ROUTE - 1) |
			     BIT(RTNLGRP_IPV6_IFADDR - 1) |
			     BIT(RTNLGRP_IPV6_IFINFO - 1) |
			     BIT(RTNLGRP_IPV4_RULE - 1) |
			     BIT(RTNLGRP_IPV6_RULE - 1) |
			     BIT(RTNLGRP_NEXTHOP - 1),
	};
	struct socket *socket = sfib_rtnl_open(sn->net);
	int err;

	lockdep_assert_held(&sn->followers->lock);
	if (IS_ERR(socket))
		return PTR_ERR(socket);
	socket->sk->sk_user_data = sn;
	socket->sk->sk_data_ready = data_ready;
	socket->sk->sk_error_report = error_report;
	/* Never full, since a lost message has the tables read whole. */
	socket->sk->sk_rcvbuf = INT_MAX;

	do
		err = kernel_bind(socket, (void *)&address, sizeof(address));
	while (err == -EADDRINUSE && ++address.nl_pid < FIRST_PORT + PORT_TRIES);
	if (err)
		sock_release(socket);
	else
		sn->followers->rtnl_listener = socket;
	return err;
}

/* After a message that it could not deliver, netlink delivers none until the next read. */
void sfib_rtnl_listener_resume(struct sfib_net *sn)
{
	struct socket *socket = sn->followers->rtnl_listener;
	struct msghdr message = {};

	lockdep_assert_held(&sn->followers->lock);
	/* This reads the error, and so takes no message from data_ready(). */
	if (socket && READ_ONCE(socket->sk->sk_err))
		kernel_recvmsg(socket, &message, NULL, 0, 0, MSG_DONTWAIT);
}

void sfib_rtnl_listener_stop(struct sfib_net *sn)
{
	lockdep_assert_held(&sn->followers->lock);
	sock_release(sn->followers->rtnl_listener);
	sn->followers->rtnl_listener = NULL;
}
