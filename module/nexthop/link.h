/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A namespace's nexthops, by the devices that they use. A device event holds RTNL, so
 * it must not wait for a table that is being built, nor search every nexthop. It takes
 * only the lock here, and visits only the users of its own device.
 */
#ifndef _STRIDEFIB_LINK_H
#define _STRIDEFIB_LINK_H

#include <linux/hashtable.h>
#include <linux/netdevice.h>

struct fib_info;
struct sfib_nexthop;

/* In place of an ifindex, for a nexthop whose devices are not known or may change. */
#define SFIB_ANY_LINK (-1)

/* A nexthop's entry for one of its devices. */
struct sfib_link_user {
	struct hlist_node node;
	struct sfib_nexthop *nh;
	int ifindex;
};

/**
 * struct sfib_links - the users of a namespace's devices
 * @net: the namespace
 * @lock: for these, and for what an event changes in a nexthop
 * @changes: counts the calls of sfib_links_mark_stale()
 * @by_ifindex: the users
 * @of_any: those of SFIB_ANY_LINK
 */
struct sfib_links {
	struct net *net;
	spinlock_t lock; /* see above */
	u32 changes;
	DECLARE_HASHTABLE(by_ifindex, 8);
	struct hlist_head of_any;
};

int sfib_link_add(struct sfib_nexthop *nh);
void sfib_link_release(struct sfib_nexthop *nh);
void sfib_link_remove(struct sfib_nexthop *nh);

void sfib_links_forget(struct sfib_links *links, const struct net_device *dev);
bool sfib_links_mark_stale(struct sfib_links *links, int ifindex);
bool sfib_info_has_lost_device(struct fib_info *info);

#endif
