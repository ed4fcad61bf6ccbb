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

#include "fib/unknown_rules.h"
#include "follow.h"
#include "kernel_fib.h"
#include "notifier.h"

/* A hash table that is filled without sleeping may have to catch up first. */
#define LOCAL_TRIES 3

static int fib_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_following *following = container_of(nb, typeof(*following),
							fib_events);
	struct sfib_net *sn = following->sn;
	struct sfib_fib_event event;
	u32 kernel_table;

	sfib_local_note(&sn->local, type, info);
	if (unlikely(!sfib_local_is_complete(&sn->local)))
		sfib_followers_watch(sn);
	sfib_unknown_rules_note(sn, type, info);
	if (type == FIB_EVENT_RULE_ADD || type == FIB_EVENT_RULE_DEL) {
		sfib_diversions_forget(sn);
		sfib_followers_tell_tables(sn);
	}
	kernel_table = sfib_fib_event_read(&event, type, info);
	if (kernel_table)
		sfib_followers_tell(sn, kernel_table, &event);
	return NOTIFY_DONE;
}

static int link_event(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_following *following = container_of(nb, typeof(*following),
							link_events);

	if ((type == NETDEV_REGISTER || type == NETDEV_UNREGISTER) &&
	    netif_is_l3_master(netdev_notifier_info_to_dev(info)))
		sfib_followers_tell_tables(following->sn);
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

static int subscribe(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	struct sfib_following *following = sfib_following(sn);
	int err;

	/* Last, so as not to hear of a change that a driver then vetoes. */
	following->fib_events = (struct notifier_block){ fib_event,
							 .priority = INT_MIN };
	err = register_without_replay(following, extack);
	if (err)
		return err;

	following->link_events.notifier_call = link_event;
	err = register_netdevice_notifier_net(sn->net, &following->link_events);
	if (err)
		unregister_fib_notifier(sn->net, &following->fib_events);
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

static noinline void read_local6(struct sfib_net *sn)
{
	struct sfib_prefixes6 step = {};
	u32 i;

	for (; sfib_next_prefixes6(sn->net, RT_TABLE_LOCAL, &step); cond_resched())
		for (i = 0; i < step.count; i++)
			sfib_local_add6(&sn->local, &step.prefix[i],
					step.by_source[i]);
}

/* Read the router's own addresses again, if some may be missing. Only once subscribed. */
int sfib_read_local_routes(struct sfib_net *sn)
{
	struct local_listener listener = { { note_local4 }, &sn->local };
	int tries = LOCAL_TRIES, err = 0;

	lockdep_assert_held(&sfib_following(sn)->lock);
	while (!sfib_local_is_complete(&sn->local) && tries--) {
		sfib_local_begin(&sn->local);
		read_local6(sn);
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
		err = subscribe(sn, extack);
		following->subscribed = !err;
		sfib_unknown_rules_find(sn);
	}
	err = err ?: sfib_read_local_routes(sn);
	mutex_unlock(&following->lock);
	if (err == -EBUSY)
		NL_SET_ERR_MSG(extack,
			       "The kernel's routes are changing too fast; try again");
	return err;
}

void sfib_notifier_stop(struct sfib_net *sn)
{
	struct sfib_following *following = sfib_following(sn);

	lockdep_assert_held(&following->lock);
	lockdep_assert_not_held(&sn->lock);
	if (!following->subscribed)
		return;
	unregister_netdevice_notifier_net(sn->net, &following->link_events);
	unregister_fib_notifier(sn->net, &following->fib_events);
	following->subscribed = false;
}
