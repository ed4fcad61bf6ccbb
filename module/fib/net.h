/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NET_H
#define _STRIDEFIB_NET_H

#include <linux/netfilter.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "local.h"

/* The order of all that comes one to an address family. */
enum sfib_family {
	SFIB_INET,
	SFIB_INET6,
	SFIB_FAMILIES
};

/**
 * struct sfib_following - what a namespace's followers share
 * @lock: held to start, stop or update one; taken outside RTNL
 * @list: of them; changed under the namespace's lock too, and read under RCU
 * @catch_up: makes the changes that wait
 * @watch: looks for those that nothing announces
 * @rtnl_listener: hears rtnetlink, while there are any
 */
struct sfib_following {
	struct mutex lock; /* see above */
	struct list_head list;
	struct work_struct catch_up;
	struct delayed_work watch;
	struct socket *rtnl_listener;
};

/**
 * struct sfib_net - the module's part of a network namespace
 * @all_devices: the table for devices that have none of their own
 * @devices: tables, by the ifindex that they are attached to
 * @net: the namespace
 * @local: addresses that may be the router's own
 * @lock: held for every change; nests inside RTNL
 * @tables: all tables, oldest first
 * @loads: loads not yet committed
 * @generation: changes with every route and table, and is never 0
 * @hooks: registered while any table is attached
 * @hooked: whether they are
 * @device_events: hears of devices that leave
 * @orphans: some routes are through a device that has left
 * @gc_work: deletes those, frees unused nexthops, and restores engines
 * @following: for tables that follow the kernel's
 * @fib_events: hears of the kernel's routes
 * @subscribed: whether it does; under @following's lock
 * @subscriber: the task that is making it so
 */
struct sfib_net {
	struct sfib_table __rcu *all_devices;
	struct xarray devices;
	struct net *net;
	struct sfib_local local;

	struct mutex lock; /* see above */
	struct list_head tables, loads;
	u32 generation;
	struct nf_hook_ops hooks[SFIB_FAMILIES];
	bool hooked;
	struct notifier_block device_events;
	bool orphans;
	struct delayed_work gc_work;
	struct sfib_following following;
	struct notifier_block fib_events;
	bool subscribed;
	struct task_struct *subscriber;
};

int sfib_net_register(void);
void sfib_net_unregister(void);
struct sfib_net *sfib_net(const struct net *net);
void sfib_net_lock(struct sfib_net *sn);
void sfib_net_unlock(struct sfib_net *sn);
void sfib_net_changed(struct sfib_net *sn);

#define sfib_dereference(sn, ptr) \
	rcu_dereference_protected(ptr, lockdep_is_held(&(sn)->lock))

static inline u32 sfib_width(enum sfib_family family)
{
	return family == SFIB_INET ? 32 : 128;
}

#endif
