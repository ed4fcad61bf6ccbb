// SPDX-License-Identifier: GPL-2.0
/* A namespace's subscription to the kernel's FIB, links and addresses. */

#include "kernel/fib.h"
#include "kernel/subscribe.h"
#include "mirror.h"
#include "notifier.h"
#include "prefixes.h"
#include "rtnl_listener.h"
#include "table/refresh.h"
#include "table/rule_summary.h"
#include "tell.h"

/* IPv6 announces one path's end as a delete, though the route may have others left. */
static bool leaves_paths(const struct net *net, unsigned long type,
			 const struct fib_notifier_info *info,
			 const struct rt6key *prefix)
{
	const struct fib6_entry_notifier_info *entry;

	if (type != FIB_EVENT_ENTRY_DEL)
		return false;
	entry = container_of(info, typeof(*entry), info);
	/* The end of all paths is announced beforehand. */
	return !entry->nsiblings &&
	       entry->rt->fib6_table->tb6_id == RT_TABLE_LOCAL &&
	       sfib_has_routes6(net, entry->rt->fib6_table, prefix);
}

static void note_prefix6(struct sfib_net *sn, unsigned long type,
			 const struct fib_notifier_info *info, u32 kernel_table,
			 const struct trie_prefix *prefix)
{
	struct rt6key key = sfib_rt6key(prefix);

	sfib_overlap_note(&sn->overlap, SFIB_INET6, kernel_table, prefix);
	if (!leaves_paths(sn->net, type, info, &key))
		sfib_local_note(&sn->local, type, info);
}

static int fib_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_followers *followers = container_of(nb, typeof(*followers),
							fib_events);
	struct sfib_net *sn = followers->sn;
	struct sfib_fib_event event;
	u32 kernel_table = sfib_fib_event_read(&event, type, info);

	/* Not the replay, whose rules sfib_rule_summary_begin() sums up at once. */
	if (READ_ONCE(followers->subscribed))
		sfib_rule_summary_note(sn, type, info);
	if (!kernel_table || sfib_own_hear_route(sn, event.family, kernel_table,
						 event.prefix.key))
		return NOTIFY_DONE;
	if (event.family == SFIB_INET)
		sfib_prefixes_note4(sn, type, info,
				    sfib_local_is_complete(&sn->local) ?
					    SFIB_EVENT :
					    SFIB_EVENT_DURING_REPLAY);
	else
		note_prefix6(sn, type, info, kernel_table, &event.prefix);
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
		if (READ_ONCE(sn->followers->subscribed))
			sfib_info_refs_forget_devices(sn->net);
		fallthrough;
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
	case NETDEV_CHANGEUPPER:
		if (READ_ONCE(sn->followers->subscribed))
			sfib_followers_tell_link(sn, dev->ifindex);
	}
	return NOTIFY_DONE;
}

static int address_event(struct notifier_block *nb, unsigned long type, void *info)
{
	const struct in_ifaddr *ifa = info;
	struct sfib_net *sn = sfib_net(dev_net(ifa->ifa_dev->dev));

	if (!READ_ONCE(sn->followers->subscribed))
		return NOTIFY_DONE;
	sfib_own_refresh_soon(sn);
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

static int subscribe(struct sfib_followers *followers,
		     struct netlink_ext_ack *extack)
{
	struct sfib_net *sn = followers->sn;
	int err = sfib_rtnl_listener_start(sn);

	if (err)
		return err;
	/* Last, so as not to hear of a change that a driver then vetoes. */
	followers->fib_events = (struct notifier_block){ fib_event,
							 .priority = INT_MIN };
	err = sfib_subscribe(sn->net, &followers->fib_events, extack);
	if (err) {
		sfib_rtnl_listener_stop(sn);
		return err;
	}
	WRITE_ONCE(followers->subscribed, true);
	sfib_rule_summary_begin(sn);
	return 0;
}

/* Subscribe, when the first table needs it. That lasts as long as the namespace. Takes RTNL. */
int sfib_notifier_start(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	struct sfib_followers *followers = sn->followers;
	int err;

	lockdep_assert_not_held(&sn->lock);
	if (READ_ONCE(followers->subscribed) && sfib_local_is_complete(&sn->local))
		return 0;
	mutex_lock(&followers->lock);
	err = (followers->subscribed ? 0 : subscribe(followers, extack)) ?:
		      sfib_read_prefixes(sn);
	mutex_unlock(&followers->lock);
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack,
			       "The kernel's routes are changing too fast; try again");
	return err;
}

/* If the namespace was subscribed, this waits for a grace period. */
void sfib_notifier_stop(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;

	lockdep_assert_held(&followers->lock);
	lockdep_assert_not_held(&sn->lock);
	if (!followers->subscribed)
		return;
	sfib_rtnl_listener_stop(sn);
	unregister_fib_notifier(sn->net, &followers->fib_events);
	WRITE_ONCE(followers->subscribed, false);
}
