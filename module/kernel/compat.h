/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between kernels. probes.mk defines SFIB_HAS_*. */
#ifndef _STRIDEFIB_COMPAT_H
#define _STRIDEFIB_COMPAT_H

#include <linux/bpf.h>
#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/if_vlan.h>
#include <linux/netfilter.h>
#include <linux/rtnetlink.h>
#include <linux/uaccess.h>
#include <net/fib_rules.h>
#include <net/genetlink.h>
#include <net/inet_dscp.h>
#include <net/ip.h>
#include <net/ip6_route.h>
#include <net/ipv6.h>
#include <net/ndisc.h>
#include <net/nexthop.h>
#include <net/xdp.h>
#ifdef SFIB_HAS_IPV6_STUBS
#include <net/ipv6_stubs.h>
#endif
#ifdef CONFIG_NET_XGRESS
#include <net/tcx.h>
#endif
#ifdef SFIB_HAS_RX_QUEUE_HEADER
#include <net/netdev_rx_queue.h>
#endif
#ifdef CONFIG_XEN
#include <xen/xen.h>
#endif

/* FRA_DSCP_MASK: the last attribute of a rule whose meaning we know. */
#ifndef SFIB_LAST_RULE_ATTR
#define SFIB_LAST_RULE_ATTR 30
#endif

/* BPF_FIB_LOOKUP_* and BPF_FIB_LKUP_RET_*, which the kfuncs have on every kernel. */
#define SFIB_BPF_DIRECT BIT(0)
#define SFIB_BPF_SKIP_NEIGH BIT(2)
#define SFIB_BPF_MARK BIT(5)
#define SFIB_BPF_VLAN BIT(6)
#define SFIB_BPF_VLAN_INPUT BIT(7)
#define SFIB_BPF_RET_VLAN_FAILURE 10

#ifdef SFIB_HAS_CONST_SEQ_READ
#define SFIB_SEQ_READ_CONST const
#else
#define SFIB_SEQ_READ_CONST
#endif

#ifdef SFIB_HAS_DFL_WQ
#define sfib_unbound_wq system_dfl_wq
#else
#define sfib_unbound_wq system_unbound_wq
#endif

#ifdef SFIB_HAS_VMALLOC_CLEANUP_WORK
#define SFIB_VMALLOC_FREES_LATE true
#else
#define SFIB_VMALLOC_FREES_LATE false
#endif

#ifndef SFIB_HAS_RTNL_NET_LOCK
#define rtnl_net_lock(net) rtnl_lock()
#define rtnl_net_unlock(net) rtnl_unlock()
#endif

/* The arguments by which a socket's lookup is told where to search, if it takes any. */
#ifdef SFIB_HAS_TCP_TABLE_ARGUMENT
#define SFIB_TCP_TABLE_OF(net) (net), (net)->ipv4.tcp_death_row.hashinfo
#else
#define SFIB_TCP_TABLE_OF(net) (net)
#endif

#if !defined(SFIB_HAS_UDP_TABLE_ARGUMENT)
#define SFIB_UDP_TABLE_OF(net)
#elif defined(SFIB_HAS_NETNS_UDP_TABLE)
#define SFIB_UDP_TABLE_OF(net) (net)->ipv4.udp_table,
#else
#define SFIB_UDP_TABLE_OF(net) &udp_table,
#endif

#ifndef __flatten
#define __flatten __attribute__((flatten))
#endif

/*
 * For a packet's large variables, which hardened kernels would clear before we fill
 * them in. A debug kernel still poisons them, so that tests see a field that is missed.
 */
#if __has_attribute(__uninitialized__) && !defined(CONFIG_KASAN)
#define __sfib_unzeroed __attribute__((__uninitialized__))
#else
#define __sfib_unzeroed
#endif

#ifndef __bpf_kfunc
#define __bpf_kfunc __used noinline
#endif

#ifndef BTF_KFUNCS_START
#define BTF_KFUNCS_START BTF_SET8_START
#define BTF_KFUNCS_END BTF_SET8_END
#endif

/* As lockdep_assert_in_rcu_read_lock(), which 6.1 lacks. */
#define sfib_assert_rcu()                       \
	RCU_LOCKDEP_WARN(!rcu_read_lock_held(), \
			 "stridefib needs rcu_read_lock() here")

/* Programs run under RCU's lock or with bottom halves off. Only lockdep tells those apart. */
#define sfib_enter_from_program() rcu_lock_acquire(&rcu_lock_map)
#define sfib_return_to_program() rcu_lock_release(&rcu_lock_map)

static inline struct nlattr **sfib_dump_attrs(struct netlink_callback *cb)
{
#ifdef SFIB_HAS_GENL_INFO_DUMP
	return genl_info_dump(cb)->attrs;
#else
	return genl_dumpit_info(cb)->attrs;
#endif
}

/* Sets the bits of an IPv4 header's TOS that routing sees. */
static inline void sfib_set_tos(struct flowi4 *fl4, u8 tos)
{
#if defined(flowi4_dscp)
	fl4->flowi4_dscp = inet_dsfield_to_dscp(tos);
#elif defined(SFIB_HAS_DSCP_MASKED_MATCH)
	fl4->flowi4_tos = tos & INET_DSCP_MASK;
#else
	fl4->flowi4_tos = tos & IPTOS_RT_MASK;
#endif
}

static inline u8 sfib_tos(const struct flowi4 *fl4)
{
#ifdef flowi4_dscp
	return inet_dscp_to_dsfield(fl4->flowi4_dscp);
#else
	return fl4->flowi4_tos;
#endif
}

/* True if @dev forwards IPv6 even where the namespace does not. */
static inline bool sfib_forces_forwarding(const struct net_device *dev)
{
#ifdef SFIB_HAS_FORCE_FORWARDING
	const struct inet6_dev *in6_dev = __in6_dev_get(dev);

	sfib_assert_rcu();
	return in6_dev && READ_ONCE(in6_dev->cnf.force_forwarding);
#else
	return false;
#endif
}

static inline bool sfib_rule_iif_matches(const struct fib_rule *rule, int iif,
					 const struct flowi *fl)
{
#ifdef SFIB_HAS_RULE_L3_MASTER
	if (READ_ONCE(rule->iif_is_l3_master))
		return l3mdev_fib_rule_iif_match(fl, iif);
#endif
	return iif == fl->flowi_iif;
}

static inline bool sfib_rule_oif_matches(const struct fib_rule *rule, int oif,
					 const struct flowi *fl)
{
#ifdef SFIB_HAS_RULE_L3_MASTER
	if (READ_ONCE(rule->oif_is_l3_master))
		return l3mdev_fib_rule_oif_match(fl, oif);
#endif
	return oif == fl->flowi_oif;
}

/* Clears the fields of a rule that we know and that not every kernel has. */
static inline void sfib_rule_clear_optional(struct fib_rule *rule)
{
#ifdef SFIB_HAS_RULE_PORT_MASKS
	rule->sport_mask = 0;
	rule->dport_mask = 0;
#endif
#ifdef SFIB_HAS_RULE_L3_MASTER
	rule->iif_is_l3_master = 0;
	rule->oif_is_l3_master = 0;
#endif
}

#ifdef SFIB_HAS_IPV6_STUBS
#define sfib_get_table6(net, id) ipv6_stub->fib6_get_table(net, id)
#define sfib_route_input6(skb) ipv6_stub->ipv6_route_input(skb)
#define sfib_neighbour6(dev, address) \
	__ipv6_neigh_lookup_noref_stub(dev, address)

/* The device on whose link @fl6's destination is, or NULL if it needs a gateway. */
static inline struct net_device *sfib_link_to6(struct net *net,
					       struct flowi6 *fl6, int flags)
{
	struct fib6_result res = {};

	sfib_assert_rcu();
	if (ipv6_stub->fib6_lookup(net, fl6->flowi6_oif, fl6, &res, flags) ||
	    res.fib6_flags & RTF_REJECT || res.nh->fib_nh_gw_family)
		return NULL;
	return res.nh->fib_nh_dev;
}
#else
#define sfib_get_table6(net, id) fib6_get_table(net, id)
#define sfib_route_input6(skb) ip6_route_input(skb)
#define sfib_neighbour6(dev, address) __ipv6_neigh_lookup_noref(dev, address)

/* fib6_lookup() is exported only in some configurations. */
static inline struct net_device *sfib_link_to6(struct net *net,
					       struct flowi6 *fl6, int flags)
{
	struct dst_entry *dst = ip6_route_output_flags(net, NULL, fl6, flags);
	u32 route_flags = container_of(dst, struct rt6_info, dst)->rt6i_flags;
	struct net_device *dev = NULL;

	sfib_assert_rcu();
	if (!dst->error && !(route_flags & RTF_GATEWAY))
		dev = READ_ONCE(dst->dev);
	dst_release(dst);
	return dev;
}
#endif

static inline u32 sfib_hash_keys(const struct net *net, struct flow_keys *keys)
{
#ifdef SFIB_HAS_HASH_SEED
	return fib_multipath_hash_from_keys(net, keys);
#else
	return flow_hash_from_keys(keys);
#endif
}

/* A kernel without multipath routes has none of their sysctls. */
#ifdef CONFIG_IP_ROUTE_MULTIPATH
#define sfib_multipath4(net, name) \
	READ_ONCE((net)->ipv4.sysctl_fib_multipath_##name)
#else
#define sfib_multipath4(net, name) 0
#endif

static inline int sfib_hash_policy(const struct net *net, bool ipv4)
{
	return ipv4 ? sfib_multipath4(net, hash_policy) :
		      ip6_multipath_hash_policy(net);
}

static inline u32 sfib_hash_fields(const struct net *net, bool ipv4)
{
	return ipv4 ? sfib_multipath4(net, hash_fields) :
		      ip6_multipath_hash_fields(net);
}

static inline bool sfib_heeds_neighbours(const struct net *net)
{
	return sfib_multipath4(net, use_neigh);
}

/* Keeps the next packet of a list, if it has no dst, from taking this one's. */
static inline void sfib_mark_multipath(struct sk_buff *skb, bool ipv4)
{
#ifdef IPSKB_MULTIPATH
	if (ipv4)
		IPCB(skb)->flags |= IPSKB_MULTIPATH;
	else
		IP6CB(skb)->flags |= IP6SKB_MULTIPATH;
#endif
}

/* A kind of VLAN tag, 802.1Q or 802.1ad, is named by the feature that strips it. */
#define SFIB_STRIPS_TAGS (NETIF_F_HW_VLAN_CTAG_RX | NETIF_F_HW_VLAN_STAG_RX)

/* The first of @kinds that a VLAN on @dev has, or 0. */
static inline netdev_features_t sfib_vlan_kind_on(struct net_device *dev,
						  netdev_features_t kinds)
{
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	/* Not dev->vlan_info: a device with a filter has that for VLAN 0 alone. */
	struct list_head *iter;
	struct net_device *upper;
	netdev_features_t kind;

	sfib_assert_rcu();
	netdev_for_each_upper_dev_rcu(dev, upper, iter) {
		if (!is_vlan_dev(upper))
			continue;
		kind = vlan_dev_vlan_proto(upper) == htons(ETH_P_8021Q) ?
			       NETIF_F_HW_VLAN_CTAG_RX :
			       NETIF_F_HW_VLAN_STAG_RX;
		if (kind & kinds)
			return kind;
	}
#endif
	return 0;
}

/* The VLAN with this tag on @dev itself, or NULL. */
static inline struct net_device *sfib_vlan_on(struct net_device *dev,
					      __be16 proto, u16 id)
{
	sfib_assert_rcu();
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	/* Without that, the kernel would search the device's master. */
	if (rcu_access_pointer(dev->vlan_info)) {
		struct net_device *vlan = __vlan_find_dev_deep_rcu(dev, proto, id);

		return vlan && vlan_dev_priv(vlan)->real_dev == dev ? vlan : NULL;
	}
#endif
	return NULL;
}

/* True if the VLAN device takes its tags out of frames, as it does by default. */
static inline bool sfib_vlan_moves_tags(const struct net_device *vlan)
{
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	return vlan_dev_priv(vlan)->flags & VLAN_FLAG_REORDER_HDR;
#else
	return false;
#endif
}

/* The priority that @vlan gives a packet that it receives with @tci. */
static inline u32 sfib_vlan_priority(const struct net_device *vlan, u16 tci)
{
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	return vlan_dev_priv(vlan)->ingress_priority_map[tci >> VLAN_PRIO_SHIFT];
#else
	return 0;
#endif
}

/* The device below a VLAN's, and its tag; or NULL for any other kind. */
static inline struct net_device *sfib_vlan_parent(const struct net_device *dev,
						  __be16 *proto, u16 *id)
{
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	if (is_vlan_dev(dev)) {
		*proto = vlan_dev_vlan_proto(dev);
		*id = vlan_dev_vlan_id(dev);
		return vlan_dev_priv(dev)->real_dev;
	}
#endif
	return NULL;
}

#ifdef CONFIG_NETFILTER_INGRESS
#define sfib_ingress_hooks(dev) rcu_dereference((dev)->nf_hooks_ingress)
#else
#define sfib_ingress_hooks(dev) NULL
#endif

#ifdef CONFIG_NETFILTER_EGRESS
#define sfib_egress_hooks(dev) rcu_dereference((dev)->nf_hooks_egress)
#else
#define sfib_egress_hooks(dev) NULL
#endif

#if defined(CONFIG_NET_XGRESS)
/* A clsact qdisc has an entry even while it has no filter. */
static inline bool sfib_tcx_has_filters(struct bpf_mprog_entry *entry)
{
	return entry && (bpf_mprog_total(entry) ||
			 rcu_access_pointer(tcx_entry(entry)->miniq));
}

#define sfib_has_tc_ingress(dev) \
	sfib_tcx_has_filters(rcu_dereference((dev)->tcx_ingress))
#define sfib_has_tc_egress(dev) \
	sfib_tcx_has_filters(rcu_dereference((dev)->tcx_egress))
#elif defined(CONFIG_NET_CLS_ACT)
#define sfib_has_tc_ingress(dev) (!!rcu_access_pointer((dev)->miniq_ingress))
#define sfib_has_tc_egress(dev) (!!rcu_access_pointer((dev)->miniq_egress))
#else
#define sfib_has_tc_ingress(dev) false
#define sfib_has_tc_egress(dev) false
#endif

static inline bool sfib_has_ingress_hook(const struct net_device *dev)
{
	return sfib_ingress_hooks(dev);
}

/* True if @dev has a netfilter hook or a tc filter on egress. */
static inline bool sfib_has_egress_filter(const struct net_device *dev)
{
	sfib_assert_rcu();
	return sfib_has_tc_egress(dev) || sfib_egress_hooks(dev);
}

#ifndef SFIB_HAS_NAT_HOOK_PRIV
/* The start of it, in kernels that keep it to nf_nat_core.c. */
struct nf_nat_lookup_hook_priv {
	struct nf_hook_entries __rcu *entries;
};
#endif

static inline bool sfib_nat_has_chains(const struct nf_nat_lookup_hook_priv *priv)
{
	return rcu_access_pointer(priv->entries);
}

/* True if a BPF flow dissector tells the stack a packet's addresses and ports. */
static inline bool sfib_has_flow_dissector(const struct net *net)
{
	return rcu_access_pointer(net->bpf.run_array[NETNS_BPF_FLOW_DISSECTOR]) ||
	       rcu_access_pointer(
		       init_net.bpf.run_array[NETNS_BPF_FLOW_DISSECTOR]);
}

/* RPS and RFS give a packet a hash, which ECMP then uses. */
static inline bool sfib_has_rps(const struct net_device *dev)
{
#ifdef CONFIG_RPS
	unsigned int i;

	for (i = 0; i < READ_ONCE(dev->real_num_rx_queues); i++)
		if (rcu_access_pointer(dev->_rx[i].rps_map) ||
		    READ_ONCE(dev->_rx[i].rps_flow_table))
			return true;
#endif
	return false;
}

/* xen-netfront shows XDP frames whose checksums are partial. virtio_net does not. */
static inline bool sfib_is_under_xen(void)
{
#ifdef CONFIG_XEN
	return xen_domain();
#else
	return false;
#endif
}

/* True if sfib_veth_skb() works for the frames that @port's driver gives XDP. */
static inline bool sfib_shows_skbs(const struct net_device *port)
{
#ifdef SFIB_HAS_XDP_TAG_METADATA
	return port->netdev_ops->ndo_get_peer_dev && port->xdp_metadata_ops;
#else
	return false;
#endif
}

/**
 * sfib_veth_skb() - find the skb that a veth has made a frame of
 * @frame: of any device
 *
 * veth keeps it behind the xdp_buff, for its metadata kfuncs. Those do not serve a
 * bond's port, tell nothing of checksums, and make up a hash where there is none. The
 * layout is private, so the pointer is believed only if it leads back to the frame.
 *
 * Return: the skb; a blank one if the peer has sent an XDP frame; NULL if unknown.
 */
static inline const struct sk_buff *sfib_veth_skb(const struct xdp_buff *frame)
{
	static const struct sk_buff blank;
	const struct net_device *port = frame->rxq->dev;
	const struct sk_buff *skb;
	unsigned char *head;

	/* Generic XDP, test runs, cpumaps and devmaps have a bare xdp_buff. */
	if (!sfib_shows_skbs(port) || !xdp_rxq_info_is_reg(frame->rxq) ||
	    frame->rxq == &port->_rx[frame->rxq->queue_index].xdp_rxq)
		return NULL;
	skb = *(const struct sk_buff *const *)(frame + 1);
	if (!skb)
		return &blank;
	if (get_kernel_nofault(head, &skb->head) || head != frame->data_hard_start)
		return NULL;
	return skb;
}

/* Take back the packet that nexthop_select_path() counted for a group's entry. */
static inline void sfib_uncount_group_entry(const struct nh_grp_entry *entry)
{
#ifdef SFIB_HAS_GROUP_STATS
	struct nh_grp_entry_stats *stats = get_cpu_ptr(entry->stats);
	unsigned long flags = u64_stats_update_begin_irqsave(&stats->syncp);

	u64_stats_set(&stats->packets, u64_stats_read(&stats->packets) - 1);
	u64_stats_update_end_irqrestore(&stats->syncp, flags);
	put_cpu_ptr(entry->stats);
#endif
}

/* The XDP program in @dev's driver; NULL if there is none, or a BPF link attached it. */
static inline const struct bpf_prog *sfib_xdp_program(const struct net_device *dev)
{
	sfib_assert_rcu();
	return READ_ONCE(dev->xdp_state[XDP_MODE_DRV].prog);
}

/* True if the XDP program can ask the driver which VLAN tag it has stripped. */
static inline bool sfib_xdp_is_told_tags(const struct net_device *dev)
{
#ifdef SFIB_HAS_XDP_TAG_METADATA
	const struct bpf_prog *program = sfib_xdp_program(dev);

	return program && program->aux->dev_bound && dev->xdp_metadata_ops &&
	       dev->xdp_metadata_ops->xmo_rx_vlan_tag;
#else
	return false;
#endif
}

/* True if a frame that XDP redirects between these devices is sent, and not dropped. */
static inline bool sfib_can_redirect(const struct net_device *from,
				     struct net_device *to)
{
#ifdef SFIB_HAS_XDP_FEATURES
	return from->xdp_features & NETDEV_XDP_ACT_REDIRECT &&
	       to->xdp_features & NETDEV_XDP_ACT_NDO_XMIT;
#else
	const struct net_device *bond =
		netif_is_bond_slave(to) ? netdev_master_upper_dev_get_rcu(to) :
					  NULL;

	/* Drivers set their XDP queues up along with a program. */
	return to->netdev_ops->ndo_xdp_xmit &&
	       (sfib_xdp_program(to) || (bond && sfib_xdp_program(bond)));
#endif
}

/* The same for a frame of several buffers. Kernels without xdp_features send none. */
static inline bool sfib_can_redirect_frags(const struct net_device *to)
{
#ifdef SFIB_HAS_XDP_FEATURES
	return to->xdp_features & NETDEV_XDP_ACT_NDO_XMIT_SG;
#else
	return false;
#endif
}

#endif
