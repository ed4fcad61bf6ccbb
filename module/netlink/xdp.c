// SPDX-License-Identifier: GPL-2.0
/* What a table says of the XDP forwarder: why it passes frames to the stack. */

#include "datapath/xdp.h"
#include "netlink.h"

static int put_passed(struct sk_buff *skb, const struct sfib_table *table)
{
	int reason;

	for (reason = 1; reason <= STRIDEFIB_XDP_REASON_MAX; reason++) {
		u64 packets = sfib_counters_read(table->xdp_passed, reason);
		struct nlattr *nest;

		if (!packets)
			continue;
		nest = nla_nest_start(skb, STRIDEFIB_A_XDP_PASSED);
		if (!nest || nla_put_u8(skb, STRIDEFIB_A_PASSED_REASON, reason) ||
		    nla_put_u64_64bit(skb, STRIDEFIB_A_PASSED_PACKETS, packets,
				      STRIDEFIB_A_PASSED_PAD))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

/* Put @port if it strips VLAN tags that XDP needs, and @room is left. */
static int put_stripper(struct sk_buff *skb, const struct sfib_net *sn,
			struct net_device *port, int *room)
{
	netdev_features_t feature = sfib_xdp_hidden_tags(sn, port);
	bool is_ctag = feature == NETIF_F_HW_VLAN_CTAG_RX;
	struct nlattr *nest;

	if (!feature || (*room)-- <= 0)
		return 0;
	nest = nla_nest_start(skb, STRIDEFIB_A_XDP_STRIPPER);
	if (!nest ||
	    nla_put_u32(skb, STRIDEFIB_A_STRIPPER_IFINDEX, port->ifindex) ||
	    nla_put_u16(skb, STRIDEFIB_A_STRIPPER_PROTOCOL,
			is_ctag ? ETH_P_8021Q : ETH_P_8021AD) ||
	    (!(port->features & feature) &&
	     nla_put_flag(skb, STRIDEFIB_A_STRIPPER_PEER)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_strippers_of(struct sk_buff *skb, const struct sfib_net *sn,
			    struct net_device *dev, int *room)
{
	struct list_head *iter = &dev->adj_list.lower;
	struct net_device *port;
	int err = 0;

	if (!sfib_xdp_program(dev) || sfib_xdp_is_told_tags(dev))
		return 0;
	if (!netif_is_bond_master(dev))
		return put_stripper(skb, sn, dev, room);
	while (!err && (port = netdev_next_lower_dev_rcu(dev, &iter)))
		err = put_stripper(skb, sn, port, room);
	return err;
}

static int put_strippers(struct sk_buff *skb, struct sfib_net *sn,
			 const struct sfib_table *table)
{
	int room = SFIB_NL_STRIPPERS_MAX, err = 0;
	const struct sfib_attachment *holder;
	struct net_device *dev;
	unsigned long ifindex;

	rcu_read_lock();
	xa_for_each(&sn->devices, ifindex, holder) {
		dev = dev_get_by_index_rcu(sn->net, ifindex);
		if (!err && dev && holder == &table->live)
			err = put_strippers_of(skb, sn, dev, &room);
	}
	rcu_read_unlock();
	return err;
}

/* Nothing, if there is nothing to say. */
int sfib_nl_put_xdp(struct sk_buff *skb, struct sfib_net *sn,
		    const struct sfib_table *table)
{
	struct nlattr *nest;

	if (!table->xdp_passed)
		return 0;
	nest = nla_nest_start(skb, STRIDEFIB_A_XDP);
	if (!nest || put_passed(skb, table) || put_strippers(skb, sn, table))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	if (!nla_len(nest))
		nla_nest_cancel(skb, nest);
	return 0;
}
