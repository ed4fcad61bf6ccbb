// SPDX-License-Identifier: GPL-2.0
/* The events of the monitor group. */

#include "adjacency.h"
#include "monitor.h"
#include "route.h"

#define EVENT_SIZE 72

static bool listens(const struct sfib_net *sn)
{
	return genl_has_listeners(sfib_genl_family, sn->net, 0);
}

static size_t size_of(const struct sfib_notice *notice)
{
	if (notice->adjacency)
		return EVENT_SIZE + SFIB_NL_ADJACENCY_SIZE;
	if (!notice->prefix)
		return EVENT_SIZE +
		       notice->devices.count * nla_total_size(IFNAMSIZ);
	if (notice->nh->key.kind == SFIB_NH_OWN ?
		    notice->nh->key.own->key.paths != 1 :
		    notice->nh->key.kind != SFIB_NH_PLAIN)
		return EVENT_SIZE + SFIB_NL_PATHS_SIZE;
	return EVENT_SIZE + SFIB_NL_ROUTE_SIZE;
}

static int put_notice(struct sk_buff *skb, const struct sfib_notice *notice)
{
	const struct sfib_device *device = notice->devices.device;
	u32 what = notice->follows ? SFIB_NL_OWNER : 0;
	int i;

	if (!genlmsg_put(skb, 0, 0, sfib_genl_family, 0, STRIDEFIB_CMD_EVENT) ||
	    nla_put_string(skb, STRIDEFIB_A_TABLE, notice->name) ||
	    nla_put_u8(skb, STRIDEFIB_A_EVENT, notice->event) ||
	    (notice->devices.spares_named &&
	     nla_put_flag(skb, STRIDEFIB_A_ALL_DEVICES)) ||
	    (notice->how.shadow && nla_put_flag(skb, STRIDEFIB_A_IN_SHADOW)) ||
	    (notice->how.match &&
	     nla_put_u8(skb, STRIDEFIB_A_MATCH, notice->how.match)) ||
	    (notice->adjacency && sfib_nl_put_adjacency(skb, notice->adjacency)))
		return -EMSGSIZE;
	for (i = 0; i < notice->devices.count; i++)
		if (device[i].ifindex ? nla_put_u32(skb, STRIDEFIB_A_IFINDEX,
						    device[i].ifindex) :
					nla_put_string(skb, STRIDEFIB_A_DEVICE,
						       device[i].name))
			return -EMSGSIZE;
	if (!notice->prefix)
		return 0;
	if (notice->event == STRIDEFIB_EVENT_DEL)
		what |= SFIB_NL_DELETED;
	return sfib_nl_put_route(skb, notice->family, notice->prefix,
				 notice->nh, what);
}

/* An event that could not be made is lost like one that finds a socket full. */
static void send(struct sfib_net *sn, const struct sfib_notice *notice)
{
	struct sk_buff *skb = genlmsg_new(size_of(notice), GFP_KERNEL);

	if (!skb || put_notice(skb, notice)) {
		nlmsg_free(skb);
		genl_set_err(sfib_genl_family, sn->net, 0, 0, -ENOBUFS);
		return;
	}
	nlmsg_end(skb, (struct nlmsghdr *)skb->data);
	genlmsg_multicast_netns(sfib_genl_family, sn->net, skb, 0, 0, GFP_KERNEL);
}

const struct sfib_monitor_ops sfib_nl_monitor = { listens, send };
