// SPDX-License-Identifier: GPL-2.0
/* Reads what all tables need to know of the kernel's routes: see local.h and overlap.h. */

#include "followers.h"
#include "kernel/fib.h"
#include "prefixes.h"

/* A hash table that is filled without sleeping may have to catch up first. */
#define TRIES 3

struct listener {
	struct notifier_block nb;
	struct sfib_net *sn;
};

/* For an IPv4 route's event. */
void sfib_prefixes_note4(struct sfib_net *sn, unsigned long type,
			 const struct fib_notifier_info *info,
			 enum sfib_overlap_source source)
{
	const struct fib_entry_notifier_info *route =
		container_of(info, typeof(*route), info);
	struct trie_prefix prefix = { key_from_u32(route->dst), route->dst_len };

	sfib_local_note(&sn->local, type, info);
	sfib_overlap_note(&sn->overlap, SFIB_INET, route->tb_id, &prefix);
	if (sfib_overlap_note_refusal(&sn->overlap, route,
				      type == FIB_EVENT_ENTRY_DEL, source))
		sfib_local_miss(&sn->local);
}

static int note_replayed(struct notifier_block *nb, unsigned long type, void *info)
{
	if (type == FIB_EVENT_ENTRY_REPLACE)
		sfib_prefixes_note4(container_of(nb, struct listener, nb)->sn,
				    type, info, SFIB_REPLAY);
	return NOTIFY_DONE;
}

static noinline void read_table6(struct sfib_net *sn, u32 table)
{
	struct sfib_prefixes6 step = {};
	u32 i;

	for (; sfib_next_prefixes6(sn->net, table, &step); cond_resched()) {
		for (i = 0; i < step.count; i++) {
			struct trie_prefix prefix = sfib_prefix6(&step.prefix[i]);

			sfib_overlap_note(&sn->overlap, SFIB_INET6, table,
					  &prefix);
			if (table == RT_TABLE_LOCAL || step.is_local[i])
				sfib_local_add6(&sn->local, table, &prefix,
						step.by_source[i]);
		}
	}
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

/* Read them again, if some may be missing. Only once subscribed. */
int sfib_read_prefixes(struct sfib_net *sn)
{
	struct listener listener = { { note_replayed }, sn };
	int tries = TRIES, err = 0;
	struct fib6_table *table = NULL;

	lockdep_assert_held(&sn->followers->lock);
	while (!sfib_local_is_complete(&sn->local) && tries--) {
		sfib_local_begin(&sn->local);
		read_addresses4(sn);
		while ((table = sfib_next_table6(sn->net, table)))
			read_table6(sn, table->tb6_id);
		err = sfib_replay4(sn->net, &listener.nb) ?:
			      sfib_local_end(&sn->local);
	}
	return err;
}
