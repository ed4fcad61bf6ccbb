// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's local table comes before ours, but asking it about each packet
 * would cost the very lookup that we replace. So filters say which addresses
 * are certainly not in it. Their bits are never cleared: a stale one costs
 * only that lookup.
 */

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

static void note4(struct sfib_local *local,
		  const struct fib_entry_notifier_info *route)
{
	if (route->tb_id == RT_TABLE_LOCAL)
		add4(&local->inet, route);
	if (route->type == RTN_LOCAL || route->type == RTN_BROADCAST ||
	    route->type == RTN_ANYCAST || route->type == RTN_MULTICAST)
		add4(&local->martians, route);
}

void sfib_local_note(struct sfib_local *local, unsigned long event,
		     const struct fib_notifier_info *info)
{
	/* The first route for a prefix is announced so, too. */
	if (event != FIB_EVENT_ENTRY_REPLACE)
		return;
	if (info->family == AF_INET)
		note4(local,
		      container_of(info, struct fib_entry_notifier_info, info));
	else if (info->family == AF_INET6)
		add6(&local->inet6,
		     container_of(info, struct fib6_entry_notifier_info, info));
}

static int replayed(struct notifier_block *nb, unsigned long event, void *info)
{
	sfib_local_note(container_of(nb, struct sfib_local, listener), event,
			info);
	return NOTIFY_DONE;
}

void sfib_local_init(struct sfib_local *local)
{
	local->listener.notifier_call = replayed;
}
