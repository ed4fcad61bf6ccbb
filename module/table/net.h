/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NET_H
#define _STRIDEFIB_NET_H

#include <linux/netdev_features.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>

#include "nexthop/link.h"
#include "local.h"

/* The index of every per-family array. */
enum sfib_family {
	SFIB_INET,
	SFIB_INET6,
	SFIB_FAMILIES
};

struct sfib_net;
struct sfib_table;

/**
 * struct sfib_datapath_ops - what the datapath must hear of
 * @start: a namespace is to get its first attachment
 * @stop: it has lost its last
 * @device_down: a device has gone down, or is leaving; without the namespace's lock
 * @release_dst: a nexthop has no more use for its dst; in any context
 * @release_table: no packet can reach a table any more
 */
struct sfib_datapath_ops {
	int (*start)(struct sfib_net *sn);
	void (*stop)(struct sfib_net *sn);
	void (*device_down)(struct sfib_net *sn, const struct net_device *dev);
	void (*release_dst)(struct dst_entry *dst, bool device_leaves);
	void (*release_table)(struct sfib_table *table);
};

extern const struct sfib_datapath_ops *sfib_datapath_ops;
extern unsigned int sfib_net_id;

/**
 * struct sfib_net - the module's part of a network namespace
 * @all_devices: the attachment of devices that have none of their own
 * @devices: attachments, by ifindex
 * @net: the namespace
 * @datapath: that layer's own state, while there is any attachment
 * @local: addresses that may be the router's own
 * @first_unknown_rule: the priority of the first that we cannot judge, or U32_MAX
 * @has_had_ctags: some device of it has had an 802.1Q VLAN
 * @has_had_stags: or an 802.1ad one
 * @lock: held for every change, and while a table is built. Only the module's own
 *	requests and workers may wait for it, and never under RTNL
 * @tables: all tables, oldest first
 * @loads: those not yet committed; also read under RCU
 * @generation: changes with every route and table, and is never 0
 * @links: the nexthops of all tables and loads, by device
 * @has_garbage: a device or a socket has gone, and left routes or a load behind
 * @gc_work: deletes those, frees unused nexthops, and restores engines
 */
struct sfib_net {
	const struct sfib_attachment __rcu *all_devices;
	struct xarray devices;
	struct net *net;
	struct sfib_datapath __rcu *datapath;
	struct sfib_local local;
	u32 first_unknown_rule[SFIB_FAMILIES];
	bool has_had_ctags, has_had_stags;

	struct mutex lock; /* see above */
	struct list_head tables, loads;
	u32 generation;
	struct sfib_links links;
	bool has_garbage;
	struct delayed_work gc_work;
};

int sfib_net_register(const struct sfib_datapath_ops *datapath);
void sfib_net_unregister(void);
struct sfib_net *sfib_net(const struct net *net);
void sfib_net_lock(struct sfib_net *sn);
void sfib_net_unlock(struct sfib_net *sn);
void sfib_net_changed(struct sfib_net *sn);
void sfib_net_note_garbage(struct sfib_net *sn);

#define sfib_dereference(sn, ptr) \
	rcu_dereference_protected(ptr, lockdep_is_held(&(sn)->lock))

/* As sfib_net(), for the packet path, which has RCU's lock already. */
static inline struct sfib_net *sfib_net_rcu(const struct net *net)
{
	return rcu_dereference(net->gen)->ptr[sfib_net_id];
}

/* Of SFIB_STRIPS_TAGS, those that may matter. It spares XDP a search of all VLANs. */
static inline netdev_features_t sfib_vlan_kinds(const struct sfib_net *sn)
{
	return (READ_ONCE(sn->has_had_ctags) ? NETIF_F_HW_VLAN_CTAG_RX : 0) |
	       (READ_ONCE(sn->has_had_stags) ? NETIF_F_HW_VLAN_STAG_RX : 0);
}

/* Clear a flag that others set without our lock, before doing what it asks for. */
static inline bool sfib_take_flag(bool *flag)
{
	if (!READ_ONCE(*flag))
		return false;
	/* Whoever sets it again has done what we may then miss. */
	smp_store_mb(*flag, false);
	return true;
}

static inline u32 sfib_width(enum sfib_family family)
{
	return family == SFIB_INET ? 32 : 128;
}

#endif
