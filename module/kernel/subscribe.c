// SPDX-License-Identifier: GPL-2.0
/*
 * register_fib_notifier() replays the tables, with IPv6's lock held throughout, and
 * fails if they changed in the meantime: on a full table under a busy daemon, it
 * always does. We have no use for that replay, as we read the tables once subscribed.
 * So while we subscribe, the namespace's IPv4 and IPv6 get stand-ins for the two
 * operations, which have nothing to tell us and pass any other caller on.
 */

#include "compat.h"
#include "family.h"
#include "subscribe.h"

/* What register_fib_notifier() asks of an address family. */
struct replay_ops {
	unsigned int (*read_sequence)(SFIB_SEQ_READ_CONST struct net *net);
	int (*replay)(struct net *net, struct notifier_block *nb,
		      struct netlink_ext_ack *extack);
};

static DEFINE_MUTEX(subscribing);
static struct task_struct *subscriber;
static struct replay_ops kernel_ops[SFIB_FAMILIES];

/* The kernel's operations for a family, or NULL if our own subscription is the caller. */
static const struct replay_ops *passed_on(enum sfib_family family)
{
	/* Pairs with the barrier in stand_in(). */
	smp_rmb();
	return READ_ONCE(subscriber) == current ? NULL : &kernel_ops[family];
}

static unsigned int read_sequence4(SFIB_SEQ_READ_CONST struct net *net)
{
	const struct replay_ops *ops = passed_on(SFIB_INET);

	return ops ? ops->read_sequence(net) : 0;
}

static int replay4(struct net *net, struct notifier_block *nb,
		   struct netlink_ext_ack *extack)
{
	const struct replay_ops *ops = passed_on(SFIB_INET);

	return ops ? ops->replay(net, nb, extack) : 0;
}

static unsigned int read_sequence6(SFIB_SEQ_READ_CONST struct net *net)
{
	const struct replay_ops *ops = passed_on(SFIB_INET6);

	return ops ? ops->read_sequence(net) : 0;
}

static int replay6(struct net *net, struct notifier_block *nb,
		   struct netlink_ext_ack *extack)
{
	const struct replay_ops *ops = passed_on(SFIB_INET6);

	return ops ? ops->replay(net, nb, extack) : 0;
}

/* @ops is NULL if IPv6 is disabled. The kernel calls them under RCU. */
static void set_ops(struct fib_notifier_ops *ops, const struct replay_ops *to)
{
	if (!ops)
		return;
	WRITE_ONCE(ops->fib_seq_read, to->read_sequence);
	WRITE_ONCE(ops->fib_dump, to->replay);
}

static void stand_in(struct fib_notifier_ops *ops, struct replay_ops *kept,
		     const struct replay_ops *ours)
{
	if (ops)
		*kept = (struct replay_ops){ ops->fib_seq_read, ops->fib_dump };
	/* Whoever calls ours must find the kernel's. */
	smp_wmb();
	set_ops(ops, ours);
}

/* As register_fib_notifier(), without the replay. */
int sfib_subscribe(struct net *net, struct notifier_block *listener,
		   struct netlink_ext_ack *extack)
{
	static const struct replay_ops ours[SFIB_FAMILIES] = {
		[SFIB_INET] = { read_sequence4, replay4 },
		[SFIB_INET6] = { read_sequence6, replay6 },
	};
	struct fib_notifier_ops *ops[SFIB_FAMILIES] = { net->ipv4.notifier_ops,
							net->ipv6.notifier_ops };
	int family, err;

	mutex_lock(&subscribing);
	WRITE_ONCE(subscriber, current);
	for (family = 0; family < SFIB_FAMILIES; family++)
		stand_in(ops[family], &kernel_ops[family], &ours[family]);
	err = register_fib_notifier(net, listener, NULL, extack);
	for (family = 0; family < SFIB_FAMILIES; family++)
		set_ops(ops[family], &kernel_ops[family]);
	WRITE_ONCE(subscriber, NULL);
	mutex_unlock(&subscribing);
	return err;
}
