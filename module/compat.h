/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between the kernels that this builds for. */
#ifndef _STRIDEFIB_COMPAT_H
#define _STRIDEFIB_COMPAT_H

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/version.h>
#include <net/genetlink.h>
#include <net/inet_dscp.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/nexthop.h>
#ifdef CONFIG_NET_XGRESS
#include <net/tcx.h>
#endif

#if !IS_ENABLED(CONFIG_NETFILTER) || !IS_ENABLED(CONFIG_XFRM) || \
	!IS_ENABLED(CONFIG_IP_MULTIPLE_TABLES) ||                \
	!IS_ENABLED(CONFIG_IPV6_MULTIPLE_TABLES)
#error "stridefib needs NETFILTER, XFRM, IP_MULTIPLE_TABLES and IPV6_MULTIPLE_TABLES"
#endif

/* The bits of an IPv4 header's TOS that routing sees. */
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 12, 0)
#define SFIB_TOS_MASK INET_DSCP_MASK
#else
#define SFIB_TOS_MASK IPTOS_RT_MASK
#endif

#ifndef __flatten
#define __flatten __attribute__((flatten))
#endif

#ifndef __bpf_kfunc
#define __bpf_kfunc __used noinline
#endif

#ifndef BTF_KFUNCS_START
#define BTF_KFUNCS_START BTF_SET8_START
#define BTF_KFUNCS_END BTF_SET8_END
#endif

static inline struct nlattr **sfib_dump_attrs(struct netlink_callback *cb)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 6, 0)
	return genl_info_dump(cb)->attrs;
#else
	return genl_dumpit_info(cb)->attrs;
#endif
}

static inline u32 sfib_hash_keys(const struct net *net, struct flow_keys *keys)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 11, 0)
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

static inline bool sfib_has_vlans(const struct net_device *dev)
{
#if IS_ENABLED(CONFIG_VLAN_8021Q)
	/* Not dev->vlan_info: a device with a filter has that for VLAN 0 alone. */
	struct list_head *iter;
	struct net_device *upper;

	netdev_for_each_upper_dev_rcu((struct net_device *)dev, upper, iter)
		if (upper->priv_flags & IFF_802_1Q_VLAN)
			return true;
#endif
	return false;
}

static inline bool sfib_has_ingress_hook(const struct net_device *dev)
{
#ifdef CONFIG_NETFILTER_INGRESS
	return rcu_access_pointer(dev->nf_hooks_ingress);
#else
	return false;
#endif
}

/* Of netfilter or of tc. Under RCU. */
static inline bool sfib_has_egress_filter(const struct net_device *dev)
{
	bool has = false;
#if defined(CONFIG_NET_XGRESS)
	struct bpf_mprog_entry *entry = rcu_dereference(dev->tcx_egress);

	has = entry && (bpf_mprog_total(entry) ||
			rcu_access_pointer(tcx_entry(entry)->miniq));
#elif defined(CONFIG_NET_CLS_ACT)
	has = rcu_access_pointer(dev->miniq_egress);
#endif
#ifdef CONFIG_NETFILTER_EGRESS
	has = has || rcu_access_pointer(dev->nf_hooks_egress);
#endif
	return has;
}

/* Take back the packet that nexthop_select_path() counted for a group's entry. */
static inline void sfib_uncount_group_entry(const struct nh_grp_entry *entry)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 9, 0)
	struct nh_grp_entry_stats *stats = get_cpu_ptr(entry->stats);
	unsigned long flags = u64_stats_update_begin_irqsave(&stats->syncp);

	u64_stats_set(&stats->packets, u64_stats_read(&stats->packets) - 1);
	u64_stats_update_end_irqrestore(&stats->syncp, flags);
	put_cpu_ptr(entry->stats);
#endif
}

/* Will a frame that XDP redirects so be sent, and not dropped? */
static inline bool sfib_can_redirect(const struct net_device *from,
				     const struct net_device *to)
{
#if LINUX_VERSION_CODE >= KERNEL_VERSION(6, 3, 0)
	return from->xdp_features & NETDEV_XDP_ACT_REDIRECT &&
	       to->xdp_features & NETDEV_XDP_ACT_NDO_XMIT;
#else
	/* Drivers set their XDP queues up along with a program. */
	return to->netdev_ops->ndo_xdp_xmit && to->xdp_state[XDP_MODE_DRV].prog;
#endif
}

#endif
