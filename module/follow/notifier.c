// SPDX-License-Identifier: GPL-2.0
/*
 * A namespace's subscription to the kernel's FIB.
 *
 * register_fib_notifier() replays the tables, with IPv6's lock held throughout, and
 * fails if they changed in the meantime: on a full table under a busy daemon, it
 * always does. We have no use for that replay, as we read the tables once subscribed.
 * So while we subscribe, the namespace's IPv4 and IPv6 get stand-ins for the two
 * operations, which have nothing to tell us and pass any other caller on.
 */

#include "table/unknown_rules.h"
#include "follow.h"
#include "kernel/fib.h"
#include "notifier.h"

/* A hash table that is filled without sleeping may have to catch up first. */
#define LOCAL_TRIES 3

/* IPv6 announces one path's end as a delete, though the route may have others left. */
static bool leaves_paths(const struct net *net, unsigned long type,
			 const struct fib_notifier_info *info,
			 const struct trie_prefix *prefix)
{
	const struct fib6_entry_notifier_info *entry;

	if (type != FIB_EVENT_ENTRY_DEL || info->family != AF_INET6)
		return false;
	entry = container_of(info, typeof(*entry), info);
	/* The end of all paths is announced beforehand. */
	return !entry->nsiblings &&
	       entry->rt->fib6_table->tb6_id == RT_TABLE_LOCAL &&
	       sfib_has_routes6(net, entry->rt->fib6_table, prefix);
}

static int fib_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_following *following = container_of(nb, typeof(*following),
							fib_events);
	struct sfib_net *sn = following->sn;
	struct sfib_fib_event event;
	u32 kernel_table = sfib_fib_event_read(&event, type, info);

	sfib_unknown_rules_note(sn, type, info);
	if (!kernel_table)
		return NOTIFY_DONE;
	if (!leaves_paths(sn->net, type, info, &event.prefix))
		sfib_local_note(&sn->local, type, info);
	if (unlikely(!sfib_local_is_complete(&sn->local)))
		sfib_followers_wake_later(sn);
	sfib_followers_tell(sn, kernel_table, &event);
	return NOTIFY_DONE;
}

static int link_event(struct notifier_block *nb, unsigned long type, void *info)
{
	const struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct sfib_net *sn = sfib_net(dev_net(dev));

	if ((type == NETDEV_REGISTER || type == NETDEV_UNREGISTER) &&
	    netif_is_l3_master(dev))
		sfib_followers_tell_tables(sn);
	switch (type) {
	case NETDEV_UNREGISTER:
		if (READ_ONCE(sfib_following(sn)->subscribed))
			sfib_info_refs_forget_devices(sn->net);
		fallthrough;
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
	case NETDEV_CHANGEUPPER:
		sfib_followers_tell_link(sn, dev->ifindex);
	}
	return NOTIFY_DONE;
}

static int address_event(struct notifier_block *nb, unsigned long type, void *info)
{
	const struct in_ifaddr *ifa = info;
	struct sfib_net *sn = sfib_net(dev_net(ifa->ifa_dev->dev));

	if (!READ_ONCE(sfib_following(sn)->subscribed))
		return NOTIFY_DONE;
	sfib_local_note_address(&sn->local, type == NETDEV_DOWN, ifa);
	if (unlikely(!sfib_local_is_complete(&sn->local)))
		sfib_followers_wake_later(sn);
	return NOTIFY_DONE;
}

/* Last, when IPv4 and IPv6 have acted on the event. */
static struct notifier_block link_events = { link_event, .priority = INT_MIN };
static struct notifier_block address_events = { address_event };

int __init sfib_notifiers_register(void)
{
	int err = register_netdevice_notifier(&link_events);

	if (err)
		return err;
	err = register_inetaddr_notifier(&address_events);
	if (err)
		unregister_netdevice_notifier(&link_events);
	return err;
}

void sfib_notifiers_unregister(void)
{
	unregister_inetaddr_notifier(&address_events);
	unregister_netdevice_notifier(&link_events);
}

/* The kernel's operations for a family, or NULL if our own subscription is the caller. */
static const struct sfib_replay_ops *passed_on(const struct net *net,
					       enum sfib_family family)
{
	const struct sfib_following *following = sfib_following(sfib_net(net));

	if (READ_ONCE(following->subscriber) == current)
		return NULL;
	/* Pairs with the barrier in stand_in(). */
	smp_rmb();
	return &following->kernel_replay[family];
}

static unsigned int read_sequence4(SFIB_SEQ_READ_CONST struct net *net)
{
	const struct sfib_replay_ops *ops = passed_on(net, SFIB_INET);

	return ops ? ops->read_sequence(net) : 0;
}

static unsigned int read_sequence6(SFIB_SEQ_READ_CONST struct net *net)
{
	const struct sfib_replay_ops *ops = passed_on(net, SFIB_INET6);

	return ops ? ops->read_sequence(net) : 0;
}

static int replay4(struct net *net, struct notifier_block *nb,
		   struct netlink_ext_ack *extack)
{
	const struct sfib_replay_ops *ops = passed_on(net, SFIB_INET);

	return ops ? ops->replay(net, nb, extack) : 0;
}

static int replay6(struct net *net, struct notifier_block *nb,
		   struct netlink_ext_ack *extack)
{
	const struct sfib_replay_ops *ops = passed_on(net, SFIB_INET6);

	return ops ? ops->replay(net, nb, extack) : 0;
}

/* @ops is NULL if IPv6 is disabled. The kernel calls them under RCU. */
static void set_ops(struct fib_notifier_ops *ops, const struct sfib_replay_ops *to)
{
	if (!ops)
		return;
	WRITE_ONCE(ops->fib_seq_read, to->read_sequence);
	WRITE_ONCE(ops->fib_dump, to->replay);
}

static void stand_in(struct fib_notifier_ops *ops, struct sfib_replay_ops *kept,
		     const struct sfib_replay_ops *ours)
{
	if (ops)
		*kept = (struct sfib_replay_ops){ ops->fib_seq_read,
						  ops->fib_dump };
	/* Whoever calls ours must find the kernel's. */
	smp_wmb();
	set_ops(ops, ours);
}

static int register_without_replay(struct sfib_following *following,
				   struct netlink_ext_ack *extack)
{
	static const struct sfib_replay_ops ours[SFIB_FAMILIES] = {
		[SFIB_INET] = { read_sequence4, replay4 },
		[SFIB_INET6] = { read_sequence6, replay6 },
	};
	struct net *net = following->sn->net;
	struct fib_notifier_ops *ops[SFIB_FAMILIES] = { net->ipv4.notifier_ops,
							net->ipv6.notifier_ops };
	int family, err;

	/* Last, so as not to hear of a change that a driver then vetoes. */
	following->fib_events = (struct notifier_block){ fib_event,
							 .priority = INT_MIN };
	WRITE_ONCE(following->subscriber, current);
	for (family = 0; family < SFIB_FAMILIES; family++)
		stand_in(ops[family], &following->kernel_replay[family],
			 &ours[family]);
	err = register_fib_notifier(net, &following->fib_events, NULL, extack);
	for (family = 0; family < SFIB_FAMILIES; family++)
		set_ops(ops[family], &following->kernel_replay[family]);
	WRITE_ONCE(following->subscriber, NULL);
	return err;
}

struct local_listener {
	struct notifier_block nb;
	struct sfib_local *local;
};

static int note_local4(struct notifier_block *nb, unsigned long type, void *info)
{
	sfib_local_note(container_of(nb, struct local_listener, nb)->local,
			type, info);
	return NOTIFY_DONE;
}

static noinline void read_local6(struct sfib_net *sn, u32 table)
{
	struct sfib_prefixes6 step = {};
	u32 i;

	for (; sfib_next_prefixes6(sn->net, table, &step); cond_resched())
		for (i = 0; i < step.count; i++)
			if (table == RT_TABLE_LOCAL || step.is_local[i])
				sfib_local_add6(&sn->local, table,
						&step.prefix[i],
						step.by_source[i]);
}

static void read_addresses4(struct sfib_net *sn)
{
	const struct in_ifaddr *ifa;
	struct in_device *in_dev;
	struct net_device *dev;

	/* An address that is being added has been announced, or else is listed. */
	sfib_await_changes(sn->net);
	rcu_read_lock();
	for_each_netdev_rcu(sn->net, dev) {
		in_dev = __in_dev_get_rcu(dev);
		if (in_dev)
			in_dev_for_each_ifa_rcu(ifa, in_dev)
				sfib_local_note_address(&sn->local, false, ifa);
	}
	rcu_read_unlock();
}

/* Read the router's own addresses again, if some may be missing. Only once subscribed. */
int sfib_read_local_routes(struct sfib_net *sn)
{
	struct local_listener listener = { { note_local4 }, &sn->local };
	int tries = LOCAL_TRIES, err = 0;
	struct fib6_table *table = NULL;

	lockdep_assert_held(&sfib_following(sn)->lock);
	while (!sfib_local_is_complete(&sn->local) && tries--) {
		sfib_local_begin(&sn->local);
		read_addresses4(sn);
		while ((table = sfib_next_table6(sn->net, table)))
			read_local6(sn, table->tb6_id);
		err = sfib_replay4(sn->net, &listener.nb) ?:
			      sfib_local_end(&sn->local);
	}
	return err;
}

/* Subscribe, when the first table needs it. That lasts as long as the namespace. */
int sfib_notifier_start(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	struct sfib_following *following = sfib_following(sn);
	int err = 0;

	lockdep_assert_not_held(&sn->lock);
	mutex_lock(&following->lock);
	if (!following->subscribed) {
		err = register_without_replay(following, extack);
		WRITE_ONCE(following->subscribed, !err);
		sfib_unknown_rules_find(sn);
	}
	err = err ?: sfib_read_local_routes(sn);
	mutex_unlock(&following->lock);
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack,
			       "The kernel's routes are changing too fast; try again");
	return err;
}

/* If the namespace was subscribed, this waits for a grace period. */
void sfib_notifier_stop(struct sfib_net *sn)
{
	struct sfib_following *following = sfib_following(sn);

	lockdep_assert_held(&following->lock);
	lockdep_assert_not_held(&sn->lock);
	if (!following->subscribed)
		return;
	unregister_fib_notifier(sn->net, &following->fib_events);
	WRITE_ONCE(following->subscribed, false);
}
