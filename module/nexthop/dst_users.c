// SPDX-License-Identifier: GPL-2.0

#include <linux/if_macvlan.h>
#include <linux/if_vlan.h>
#include <net/sch_generic.h>

#include "dst_users.h"

/* A stack of more devices than this is not worth a packet's time. */
#define MAX_DEVICES 16

/* These hand a packet to a lower device, and do nothing with its dst. */
static bool only_passes_down(const struct net_device *dev)
{
	return (is_vlan_dev(dev) || netif_is_bridge_master(dev) ||
		netif_is_macvlan(dev) || netif_is_bond_master(dev)) &&
	       !rcu_dereference(dev->qdisc)->enqueue;
}

static bool may_use_dst(struct net_device *dev, int *budget)
{
	struct list_head *iter = &dev->adj_list.lower;
	struct net_device *lower;

	if (sfib_device_drops_dst(dev))
		return false;
	if (sfib_has_egress_filter(dev) || !only_passes_down(dev))
		return true;
	while ((lower = netdev_next_lower_dev_rcu(dev, &iter)))
		if (!(*budget)-- || may_use_dst(lower, budget))
			return true;
	return false;
}

/* False only if the stack drops a packet's dst before any driver can use it. */
bool sfib_device_may_use_dst(struct net_device *dev)
{
	int budget = MAX_DEVICES;

	sfib_assert_rcu();
	return may_use_dst(dev, &budget);
}

/* A flowtable is an ingress hook, on a device or on one below it. */
static bool may_have_flowtable(struct net_device *dev, int *budget)
{
	struct list_head *iter = &dev->adj_list.lower;
	struct net_device *lower;

	if (sfib_has_ingress_hook(dev))
		return true;
	/* PPPoE tells flowtables of a lower device that it is not linked to. */
	if (list_empty(iter))
		return dev->netdev_ops->ndo_fill_forward_path;
	while ((lower = netdev_next_lower_dev_rcu(dev, &iter)))
		if (!(*budget)-- || may_have_flowtable(lower, budget))
			return true;
	return false;
}

bool sfib_may_have_flowtable(struct net_device *in)
{
	int budget = MAX_DEVICES;

	return may_have_flowtable(in, &budget);
}

/* True if the namespace has what IPsec or a flowtable needs. */
bool sfib_net_may_keep_dsts(const struct net *net)
{
	return READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT]) ||
	       rcu_access_pointer(net->nf.hooks_ipv6[NF_INET_FORWARD]);
}
