// SPDX-License-Identifier: GPL-2.0
/*
 * A namespace's subscription to the kernel's FIB.
 *
 * register_fib_notifier() replays the tables, and fails if they changed in the
 * meantime: on a full table under a busy daemon, it always does. We have no use
 * for that replay, as we make our own once subscribed. So for our call alone, an
 * extra source of sequence numbers cancels those of IPv4 and IPv6. Newer kernels
 * read the numbers without RTNL; only a change between the two readings then has
 * the kernel try again.
 */

#include <linux/module.h>

#include "fib/unknown_rules.h"
#include "follow.h"
#include "notifier.h"

static int fib_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_following *following = container_of(nb, typeof(*following),
							fib_events);
	struct sfib_net *sn = following->sn;
	struct sfib_fib_event event;
	u32 kernel_table;

	if (READ_ONCE(following->subscriber) == current)
		return NOTIFY_DONE;
	sfib_local_note(&sn->local, type, info);
	sfib_unknown_rules_note(sn, type, info);
	kernel_table = sfib_fib_event_read(&event, type, info);
	if (kernel_table)
		sfib_followers_tell(sn, kernel_table, &event);
	return NOTIFY_DONE;
}

static int link_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_following *following = container_of(nb, typeof(*following),
							link_events);

	switch (type) {
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
	case NETDEV_CHANGEUPPER:
	case NETDEV_UNREGISTER:
		sfib_followers_tell_links(following->sn);
	}
	return NOTIFY_DONE;
}

static unsigned int cancel_sequence(SFIB_SEQ_READ_CONST struct net *net)
{
	const struct fib_notifier_ops *ipv6 = net->ipv6.notifier_ops;

	if (READ_ONCE(sfib_following(sfib_net(net))->subscriber) != current)
		return 0;
	return -(net->ipv4.notifier_ops->fib_seq_read(net) +
		 (ipv6 ? ipv6->fib_seq_read(net) : 0));
}

static int replay_nothing(struct net *net, struct notifier_block *nb,
			  struct netlink_ext_ack *extack)
{
	return 0;
}

static int subscribe(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	static const struct fib_notifier_ops counterweight = {
		.family = AF_UNSPEC,
		.fib_seq_read = cancel_sequence,
		.fib_dump = replay_nothing,
		.owner = THIS_MODULE,
	};
	struct sfib_following *following = sfib_following(sn);
	struct fib_notifier_ops *ops;
	int err;

	ops = fib_notifier_ops_register(&counterweight, sn->net);
	if (IS_ERR(ops))
		return PTR_ERR(ops);
	/* Last, so as not to hear of a change that a driver then vetoes. */
	following->fib_events = (struct notifier_block){ fib_event,
							 .priority = INT_MIN };
	WRITE_ONCE(following->subscriber, current);
	err = register_fib_notifier(sn->net, &following->fib_events, NULL, extack);
	WRITE_ONCE(following->subscriber, NULL);
	fib_notifier_ops_unregister(ops);
	if (err)
		return err;

	following->link_events.notifier_call = link_event;
	err = register_netdevice_notifier_net(sn->net, &following->link_events);
	if (err)
		unregister_fib_notifier(sn->net, &following->fib_events);
	return err;
}

/* Tell @listener of each prefix's first route, in a context that cannot sleep. */
int sfib_notifier_replay(struct sfib_net *sn, struct notifier_block *listener)
{
	const struct fib_notifier_ops *ipv6 = sn->net->ipv6.notifier_ops;
	int err;

	/* A walk under RCU alone may miss IPv4 routes while their trie is resized. */
	rtnl_net_lock(sn->net);
	rcu_read_lock();
	err = sn->net->ipv4.notifier_ops->fib_dump(sn->net, listener, NULL);
	if (!err && ipv6)
		err = ipv6->fib_dump(sn->net, listener, NULL);
	rcu_read_unlock();
	rtnl_net_unlock(sn->net);
	return err;
}

/* From the first table that needs it to the end of the namespace. */
int sfib_notifier_start(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	struct sfib_following *following = sfib_following(sn);
	int err = 0;

	mutex_lock(&following->lock);
	if (!following->subscribed) {
		err = subscribe(sn, extack);
		following->subscribed = !err;
	}
	if (!err && !sn->local.complete) {
		sfib_unknown_rules_find(sn);
		err = sfib_notifier_replay(sn, &sn->local.listener);
		sn->local.complete = !err;
	}
	mutex_unlock(&following->lock);
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack,
			       "The kernel's routes are changing too fast; try again");
	return err;
}

void sfib_notifier_stop(struct sfib_net *sn)
{
	struct sfib_following *following = sfib_following(sn);

	if (!following->subscribed)
		return;
	unregister_netdevice_notifier_net(sn->net, &following->link_events);
	unregister_fib_notifier(sn->net, &following->fib_events);
}
