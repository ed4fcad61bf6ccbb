// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's local table comes before ours, but asking it about each packet
 * would cost the very lookup that we replace. So filters say which addresses
 * are certainly not in it. Their bits are never cleared: a stale one costs
 * only that lookup.
 */

#include <net/fib_notifier.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>

#include "local.h"

static void add_prefix(struct sfib_local_filter *filter, u32 first_byte, u32 len)
{
	u32 count = len < BITS_PER_BYTE ? 256 >> len : 1;

	while (count--)
		set_bit(first_byte + count, filter->prefixes);
}

static void add4(struct sfib_local_filter *filter,
		 const struct fib_entry_notifier_info *route)
{
	if (route->tb_id != RT_TABLE_LOCAL)
		return;
	if (route->dst_len == 32)
		set_bit(sfib_local_hash(route->dst), filter->hosts);
	else
		add_prefix(filter, route->dst >> 24, route->dst_len);
}

static void add6(struct sfib_local_filter *filter,
		 const struct fib6_entry_notifier_info *route)
{
	const struct rt6key *dst = &route->rt->fib6_dst;

	if (route->rt->fib6_table->tb6_id != RT6_TABLE_LOCAL)
		return;
	if (dst->plen == 128)
		set_bit(sfib_local_hash(ipv6_addr_hash(&dst->addr)),
			filter->hosts);
	else
		add_prefix(filter, dst->addr.s6_addr[0], dst->plen);
}

static int fib_event(struct notifier_block *nb, unsigned long event, void *data)
{
	struct sfib_local *local = container_of(nb, typeof(*local), fib_events);
	struct fib_notifier_info *info = data;

	/* The first route for a prefix is announced so, too. */
	if (event != FIB_EVENT_ENTRY_REPLACE)
		return NOTIFY_DONE;
	if (info->family == AF_INET)
		add4(&local->inet,
		     container_of(info, struct fib_entry_notifier_info, info));
	else if (info->family == AF_INET6)
		add6(&local->inet6,
		     container_of(info, struct fib6_entry_notifier_info, info));
	return NOTIFY_DONE;
}

void sfib_local_init(struct sfib_local *local)
{
	mutex_init(&local->lock);
	local->fib_events.notifier_call = fib_event;
}

/* Takes RTNL. Returns -EBUSY if the kernel's FIB would not hold still. */
int sfib_local_start(struct sfib_local *local, struct net *net)
{
	int err = 0;

	mutex_lock(&local->lock);
	if (!local->started)
		err = register_fib_notifier(net, &local->fib_events, NULL, NULL);
	local->started = !err;
	mutex_unlock(&local->lock);
	return err;
}

void sfib_local_stop(struct sfib_local *local, struct net *net)
{
	if (local->started)
		unregister_fib_notifier(net, &local->fib_events);
}
