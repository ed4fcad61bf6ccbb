// SPDX-License-Identifier: GPL-2.0
/* What a table says of the XDP forwarder: why it passes frames to the stack. */

#include <net/sch_generic.h>

#include "datapath/firewall.h"
#include "datapath/offloads.h"
#include "xdp.h"

/* One of @dev, or else of @family. It is named by @fn or @qdisc, if it has either. */
struct obstacle {
	enum stridefib_obstacle_kind kind;
	enum stridefib_obstacle_hook hook;
	const struct net_device *dev;
	u8 family;
	nf_hookfn *fn;
	const struct Qdisc *qdisc;
};

struct obstacle_list {
	struct sk_buff *skb;
	int count, err;
};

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
	netdev_features_t feature = sfib_hidden_tags(sn, port);
	bool is_ctag = feature & NETIF_F_HW_VLAN_CTAG_RX;
	struct nlattr *nest;

	if (!feature || sfib_shows_skbs(port) || (*room)-- <= 0)
		return 0;
	nest = nla_nest_start(skb, STRIDEFIB_A_XDP_STRIPPER);
	if (!nest ||
	    nla_put_u32(skb, STRIDEFIB_A_STRIPPER_IFINDEX, port->ifindex) ||
	    nla_put_u16(skb, STRIDEFIB_A_STRIPPER_PROTOCOL,
			is_ctag ? ETH_P_8021Q : ETH_P_8021AD) ||
	    (port->netdev_ops->ndo_get_peer_dev &&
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

	if (sfib_xdp_is_told_tags(dev))
		return 0;
	if (!netif_is_bond_master(dev))
		return put_stripper(skb, sn, dev, room);
	while (!err && (port = netdev_next_lower_dev_rcu(dev, &iter)))
		err = put_stripper(skb, sn, port, room);
	return err;
}

static int put_obstacle(struct sk_buff *skb, const struct obstacle *obstacle)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_XDP_OBSTACLE);
	char name[40] = "";

	/* Without names, "%ps" would give the address away. */
	if (obstacle->fn && IS_ENABLED(CONFIG_KALLSYMS))
		snprintf(name, sizeof(name), "%ps", obstacle->fn);
	if (obstacle->qdisc)
		strscpy(name, obstacle->qdisc->ops->id, sizeof(name));
	*strchrnul(name, ' ') = '\0';
	if (!nest || nla_put_u8(skb, STRIDEFIB_A_OBSTACLE_KIND, obstacle->kind) ||
	    nla_put_u8(skb, STRIDEFIB_A_OBSTACLE_HOOK, obstacle->hook) ||
	    (obstacle->dev ? nla_put_u32(skb, STRIDEFIB_A_OBSTACLE_IFINDEX,
					 obstacle->dev->ifindex) :
			     nla_put_u8(skb, STRIDEFIB_A_OBSTACLE_FAMILY,
					obstacle->family)) ||
	    (*name && nla_put_string(skb, STRIDEFIB_A_OBSTACLE_NAME, name)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static void list_obstacle(struct obstacle_list *list, struct obstacle obstacle)
{
	if (!list->err && list->count++ < SFIB_NL_OBSTACLES_MAX)
		list->err = put_obstacle(list->skb, &obstacle);
}

static void list_ip_hooks(struct obstacle_list *list, const struct sfib_net *sn,
			  enum nf_inet_hooks hooknum,
			  enum stridefib_obstacle_hook hook)
{
	struct obstacle obstacle = { STRIDEFIB_OBSTACLE_KIND_NETFILTER, hook };
	enum sfib_family family;

	for (family = SFIB_INET; family < SFIB_FAMILIES; family++) {
		obstacle.family = family == SFIB_INET ? AF_INET : AF_INET6;
		obstacle.fn = sfib_ip_hook(sn, family, hooknum);
		if (obstacle.fn)
			list_obstacle(list, obstacle);
	}
}

static void list_filters(struct obstacle_list *list, const struct net_device *dev,
			 enum stridefib_obstacle_hook hook, bool has_tc,
			 const struct nf_hook_entries *entries)
{
	if (has_tc)
		list_obstacle(list, (struct obstacle){ STRIDEFIB_OBSTACLE_KIND_TC,
						       hook, dev });
	if (entries)
		list_obstacle(list,
			      (struct obstacle){
				      STRIDEFIB_OBSTACLE_KIND_NETFILTER, hook, dev,
				      .fn = READ_ONCE(entries->hooks[0].hook) });
}

static bool is_vlan_or_bond(const struct net_device *dev)
{
	return is_vlan_dev(dev) || netif_is_bond_master(dev);
}

static int runs_xdp(struct net_device *dev, struct netdev_nested_priv *unused)
{
	struct net_device *bond = netif_is_bond_slave(dev) ?
					  netdev_master_upper_dev_get_rcu(dev) :
					  NULL;

	return sfib_xdp_program(dev) || (bond && sfib_xdp_program(bond));
}

static void list_ingress(struct obstacle_list *list, struct net_device *dev)
{
	const enum stridefib_obstacle_hook hook = STRIDEFIB_OBSTACLE_HOOK_INGRESS;

	if (!runs_xdp(dev, NULL) &&
	    !(is_vlan_or_bond(dev) &&
	      netdev_walk_all_lower_dev_rcu(dev, runs_xdp, NULL)))
		return;
	if (rcu_access_pointer(dev->xdp_prog))
		list_obstacle(list, (struct obstacle){
					    STRIDEFIB_OBSTACLE_KIND_GENERIC_XDP,
					    hook, dev });
	list_filters(list, dev, hook, sfib_has_tc_ingress(dev),
		     sfib_ingress_hooks(dev));
}

static void list_egress(struct obstacle_list *list, const struct net_device *dev)
{
	const enum stridefib_obstacle_hook hook = STRIDEFIB_OBSTACLE_HOOK_EGRESS;
	const struct Qdisc *qdisc = sfib_shaping_qdisc(dev);

	if (!is_vlan_or_bond(dev) && !dev->netdev_ops->ndo_xdp_xmit)
		return;
	list_filters(list, dev, hook, sfib_has_tc_egress(dev),
		     sfib_egress_hooks(dev));
	/* A link that is down has the qdisc that drops everything. */
	if (qdisc && qdisc != &noop_qdisc)
		list_obstacle(list,
			      (struct obstacle){ STRIDEFIB_OBSTACLE_KIND_QDISC,
						 hook, dev, .qdisc = qdisc });
}

/* In the order in which a packet would meet them. */
static int put_obstacles(struct sk_buff *skb, const struct sfib_net *sn)
{
	struct obstacle_list list = { skb };
	struct net_device *dev;

	for_each_netdev_rcu(sn->net, dev)
		list_ingress(&list, dev);
	list_ip_hooks(&list, sn, NF_INET_PRE_ROUTING,
		      STRIDEFIB_OBSTACLE_HOOK_PREROUTING);
	list_ip_hooks(&list, sn, NF_INET_FORWARD, STRIDEFIB_OBSTACLE_HOOK_FORWARD);
	list_ip_hooks(&list, sn, NF_INET_POST_ROUTING,
		      STRIDEFIB_OBSTACLE_HOOK_POSTROUTING);
	for_each_netdev_rcu(sn->net, dev)
		list_egress(&list, dev);
	return list.err;
}

static int put_strippers_and_obstacles(struct sk_buff *skb, struct sfib_net *sn,
				       const struct sfib_table *table)
{
	int room = SFIB_NL_STRIPPERS_MAX, err = 0;
	const struct sfib_attachment *holder;
	struct net_device *dev;
	unsigned long ifindex;
	bool has_xdp = false;

	rcu_read_lock();
	xa_for_each(&table->attachments->devices, ifindex, holder) {
		dev = dev_get_by_index_rcu(sn->net, ifindex);
		if (err || !dev || holder->table != table || holder->shadow ||
		    !sfib_xdp_program(dev))
			continue;
		has_xdp = true;
		err = put_strippers_of(skb, sn, dev, &room);
	}
	if (!err && has_xdp)
		err = put_obstacles(skb, sn);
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
	if (!nest || put_passed(skb, table) ||
	    put_strippers_and_obstacles(skb, sn, table))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	if (!nla_len(nest))
		nla_nest_cancel(skb, nest);
	return 0;
}
