/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_NET_H
#define _STRIDEFIB_TABLE_NET_H

#include <linux/netdev_features.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>

#include "adjacency.h"
#include "connected.h"
#include "local.h"
#include "nexthop/own_nexthop.h"
#include "overlap.h"

#define SFIB_PORT_SLOTS 64

struct sfib_net;
struct sfib_table;

enum sfib_table_kind {
	SFIB_ROUTING,
	SFIB_BLOCK_LIST,
	SFIB_TABLE_KINDS
};

/**
 * struct sfib_attachments - of one block list, or of all routing tables. A device has one at most
 * @all_devices: that of the devices that have none of their own
 * @devices: by ifindex
 * @vrfs: those of VRFs, by their kernel tables
 * @waiting: those whose devices are missing
 */
struct sfib_attachments {
	const struct sfib_attachment __rcu *all_devices;
	struct xarray devices, vrfs;
	struct list_head waiting;
};

/**
 * struct sfib_rule_summary - what a packet would ask of the rules as a whole
 * @way_to_main: the tables that a packet in no VRF may search before main, 16 bits each,
 *	and then main; or 0 if the rules may do more than that. A word, to be read at once
 * @first_unknown: the priority of the first rule that we cannot judge, or U32_MAX
 * @first_table: the one that every packet searches after the local one, or 0
 * @are_default: there have been others, and are only those of a new namespace
 */
struct sfib_rule_summary {
	unsigned long way_to_main;
	u32 first_unknown, first_table;
	bool are_default;
};

/**
 * struct sfib_datapath_ops - what the datapath must hear of
 * @start: a namespace is to get its first attachment of a kind
 * @stop: it has lost its last
 * @start_answering: own routes are to be attached, and not in shadow
 * @stop_answering: none are any more
 * @release_table: no packet can reach a table any more
 */
struct sfib_datapath_ops {
	int (*start)(struct sfib_net *sn, enum sfib_table_kind kind);
	void (*stop)(struct sfib_net *sn, enum sfib_table_kind kind);
	int (*start_answering)(struct sfib_net *sn,
			       struct netlink_ext_ack *extack);
	void (*stop_answering)(struct sfib_net *sn);
	void (*release_table)(struct sfib_table *table);
};

extern const struct sfib_datapath_ops *sfib_datapath_ops;
extern unsigned int sfib_net_id;

/**
 * struct sfib_net - the module's part of a network namespace
 * @routing: where its routing tables are attached
 * @net: the namespace
 * @rules: in sum, for each family
 * @has_had_ctags: some device of it has had an 802.1Q VLAN
 * @has_had_stags: or an 802.1ad one
 * @block_lists: those that are attached; changed under both locks, and read under RCU
 * @followers: that layer's own state
 * @datapath: likewise, while a table of the kind is attached
 * @ports: the datapath's word for each port, by ifindex; see datapath/offloads.h
 * @link_generation: of the link headers, by a hash of their neighbours
 * @connected: the networks of its addresses
 * @local: addresses that may be the router's own
 * @overlap: addresses that the kernel may have routes for
 * @lock: held for every change, and while a table is built. Only the module's own
 *	requests and workers may wait for it, and never under RTNL
 * @tables: all tables, oldest first
 * @loads: those not yet committed; also read under RCU
 * @generation: changes with every route and table, and is never 0
 * @attach_lock: for the attachments by name, which device events change too
 * @links: the kernel's nexthops of all tables, by device
 * @scans: of their exceptions
 * @own: the nexthops of own routes
 * @is_answering: the kernel's lookups see own routes
 * @owes_flush6: sockets may still have IPv6 dsts from before own routes changed
 * @refresh_at: in jiffies, when @refresh_work may next run
 * @refresh_work: keeps own nexthops resolved, and their kernel routes in place
 * @has_garbage: a socket or a device has gone, or a device has a new name
 * @gc_work: deals with that, frees unused nexthops, and restores engines
 */
struct sfib_net {
	struct sfib_attachments routing;
	struct net *net;
	struct sfib_rule_summary rules[SFIB_FAMILIES];
	bool has_had_ctags, has_had_stags;
	struct list_head block_lists;
	struct sfib_followers *followers;
	struct sfib_datapath *datapath[SFIB_TABLE_KINDS];
	unsigned long ports[SFIB_PORT_SLOTS];
	atomic_t link_generation[1U << SFIB_NEIGHBOUR_SLOT_BITS];
	struct sfib_connected connected;
	struct sfib_local local;
	struct sfib_overlap overlap;

	struct mutex lock; /* see above */
	struct list_head tables, loads;
	u32 generation;
	struct mutex attach_lock; /* see above */
	struct sfib_links links;
	struct sfib_scans scans;
	struct sfib_own_nexthops own[SFIB_FAMILIES];
	bool is_answering, owes_flush6;
	unsigned long refresh_at;
	struct delayed_work refresh_work;
	bool has_garbage;
	struct delayed_work gc_work;
};

void sfib_net_schedule_gc(struct sfib_net *sn);
void sfib_net_note_garbage(struct sfib_net *sn);
void sfib_net_changed(struct sfib_net *sn);

static inline void sfib_attachments_init(struct sfib_attachments *all)
{
	xa_init(&all->devices);
	xa_init(&all->vrfs);
	INIT_LIST_HEAD(&all->waiting);
}

static inline bool sfib_has_block_lists(const struct sfib_net *sn)
{
	return !list_empty(&sn->block_lists);
}

static inline struct sfib_net *sfib_net(const struct net *net)
{
	return net_generic(net, sfib_net_id);
}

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

#endif
