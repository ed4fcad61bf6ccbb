// SPDX-License-Identifier: GPL-2.0

#include <linux/bsearch.h>
#include <linux/inetdevice.h>
#include <linux/sort.h>
#include <net/addrconf.h>

#include "connected.h"
#include "kernel/compat.h"

/* In order, and none inside another. @count goes on past @room. */
struct sfib_networks {
	struct rcu_head rcu;
	int changes;
	u32 count, room;
	struct trie_prefix prefix[];
};

typedef bool (*network_fn)(struct trie_prefix prefix, void *data);

static bool any_network4(const struct net_device *dev, network_fn test, void *data)
{
	const struct in_device *in_dev = __in_dev_get_rcu(dev);
	const struct in_ifaddr *ifa;

	if (!in_dev)
		return false;
	in_dev_for_each_ifa_rcu(ifa, in_dev) {
		struct trie_prefix own = { key_from_u32(ntohl(ifa->ifa_local)),
					   32 };
		struct trie_prefix network = {
			key_from_u32(ntohl(ifa->ifa_address)), ifa->ifa_prefixlen
		};

		if (test(network, data) || test(own, data))
			return true;
	}
	return false;
}

static bool any_network6(const struct net_device *dev, network_fn test, void *data)
{
	const struct inet6_dev *in6_dev = __in6_dev_get(dev);
	const struct inet6_ifaddr *ifa;

	if (!in6_dev)
		return false;
	list_for_each_entry_rcu(ifa, &in6_dev->addr_list, if_list) {
		struct trie_prefix network = { sfib_key6(&ifa->addr),
					       ifa->prefix_len };
		struct trie_prefix peer = { sfib_key6(&ifa->peer_addr), KEY_BITS };

		/* A link that goes down announces an address's end before it unlinks it. */
		if (data_race(ifa->state) != INET6_IFADDR_STATE_DEAD &&
		    (test(network, data) ||
		     (key_reach(peer.key) && test(peer, data))))
			return true;
	}
	return false;
}

/* Under RCU. A prefix may have host bits. */
static bool any_network(const struct net_device *dev, enum sfib_family family,
			network_fn test, void *data)
{
	return family == SFIB_INET ? any_network4(dev, test, data) :
				     any_network6(dev, test, data);
}

static bool covers(struct trie_prefix prefix, void *addr)
{
	return key_common(prefix.key, *(struct trie_key *)addr) >= prefix.len;
}

/* True if @addr is one of the device's addresses, or in one of its networks. */
bool sfib_is_on_link(const struct net_device *dev, enum sfib_family family,
		     struct trie_key addr)
{
	return any_network(dev, family, covers, &addr);
}

static int locate(const void *addr, const void *element)
{
	const struct trie_prefix *prefix = element;

	if (covers(*prefix, (void *)addr))
		return 0;
	return key_less(*(const struct trie_key *)addr, prefix->key) ? -1 : 1;
}

/* The same for any device. */
bool sfib_is_connected(const struct sfib_connected *connected, struct net *net,
		       enum sfib_family family, struct trie_key addr)
{
	const struct sfib_networks *all = rcu_dereference(
		connected->snapshot[family]);
	const struct net_device *dev;

	if (all && all->changes == atomic_read(&connected->changes))
		return __inline_bsearch(&addr, all->prefix, all->count,
					sizeof(*all->prefix), locate);
	for_each_netdev_rcu(net, dev)
		if (sfib_is_on_link(dev, family, addr))
			return true;
	return false;
}

static bool collect(struct trie_prefix prefix, void *data)
{
	struct sfib_networks *all = data;

	prefix.key = key_first(prefix.key, prefix.len);
	if (all->count < all->room)
		all->prefix[all->count] = prefix;
	all->count++;
	return false;
}

static void collect_all(struct sfib_networks *all, struct net *net,
			enum sfib_family family)
{
	const struct net_device *dev;

	rcu_read_lock();
	for_each_netdev_rcu(net, dev)
		any_network(dev, family, collect, all);
	rcu_read_unlock();
}

static int compare(const void *a, const void *b)
{
	return prefix_less(b, a) - prefix_less(a, b);
}

static struct sfib_networks *take_snapshot(struct net *net,
					   enum sfib_family family, int changes)
{
	struct sfib_networks counted = {}, *all;
	u32 found, i;

	collect_all(&counted, net, family);
	all = sfib_kvmalloc(struct_size(all, prefix, counted.count));
	if (!all)
		return NULL;
	*all = (struct sfib_networks){ .changes = changes, .room = counted.count };
	collect_all(all, net, family);
	/* If there are more now, an event is about to make this one stale. */
	found = min(all->count, all->room);
	sort(all->prefix, found, sizeof(*all->prefix), compare, NULL);
	for (all->count = 0, i = 0; i < found; i++)
		if (!i || !prefix_covers(&all->prefix[all->count - 1],
					 &all->prefix[i]))
			all->prefix[all->count++] = all->prefix[i];
	return all;
}

/* For one caller at a time. Without memory, searches are only slower. */
void sfib_connected_update(struct sfib_connected *connected, struct net *net)
{
	/* Pairs with the barrier in sfib_connected_expire(). */
	int changes = atomic_read_acquire(&connected->changes), family;

	for (family = 0; family < SFIB_FAMILIES; family++) {
		struct sfib_networks *old =
			rcu_dereference_protected(connected->snapshot[family],
						  true);

		if (old && old->changes == changes)
			continue;
		rcu_assign_pointer(connected->snapshot[family],
				   take_snapshot(net, family, changes));
		if (old)
			kvfree_rcu(old, rcu);
	}
}

void sfib_connected_destroy(struct sfib_connected *connected)
{
	kvfree(unrcu_pointer(connected->snapshot[SFIB_INET]));
	kvfree(unrcu_pointer(connected->snapshot[SFIB_INET6]));
}
