// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the longest holds of RTNL and of an IPv6 table's lock, with a timer that
 * runs in a softirq. The second lock keeps softirqs off, and so makes it late.
 * Both figures are upper bounds, of one period at least. For one CPU only.
 */

#include <linux/hrtimer.h>
#include <linux/rtnetlink.h>
#include <net/fib_notifier.h>

#include "locks.h"

#define PERIOD_NS (NSEC_PER_MSEC / 2)

static struct hrtimer timer;
static struct bench_holds longest;
static u64 last_sample, rtnl_last_free;

static void sample(void)
{
	u64 now = ktime_get_ns();

	longest.softirqs = max(longest.softirqs, now - last_sample);
	longest.rtnl = max(longest.rtnl, now - rtnl_last_free);
	last_sample = now;
	if (!rtnl_is_locked())
		rtnl_last_free = now;
}

static enum hrtimer_restart tick(struct hrtimer *unused)
{
	sample();
	hrtimer_forward_now(&timer, PERIOD_NS);
	return HRTIMER_RESTART;
}

static int ignore(struct notifier_block *nb, unsigned long type, void *info)
{
	return NOTIFY_DONE;
}

static int replay(struct net *net)
{
	struct notifier_block listener = { ignore };
	int err;

	rtnl_lock();
	rcu_read_lock();
	err = net->ipv4.notifier_ops->fib_dump(net, &listener, NULL) ?:
		      net->ipv6.notifier_ops->fib_dump(net, &listener, NULL);
	rcu_read_unlock();
	rtnl_unlock();
	return err;
}

long bench_locks_ioctl(enum bench_job job, struct bench_holds __user *holds)
{
	if (job == BENCH_REPLAY)
		return replay(current->nsproxy->net_ns);
	if (job == BENCH_END_WATCH) {
		hrtimer_cancel(&timer);
		sample();
		return copy_to_user(holds, &longest, sizeof(longest)) ? -EFAULT :
									0;
	}
	longest = (struct bench_holds){};
	last_sample = ktime_get_ns();
	rtnl_last_free = last_sample;
#ifdef SFIB_HAS_HRTIMER_SETUP
	hrtimer_setup(&timer, tick, CLOCK_MONOTONIC, HRTIMER_MODE_REL_SOFT);
#else
	hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_SOFT);
	timer.function = tick;
#endif
	hrtimer_start(&timer, PERIOD_NS, HRTIMER_MODE_REL_SOFT);
	return 0;
}
