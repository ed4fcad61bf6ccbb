// SPDX-License-Identifier: GPL-2.0

#include "net.h"

/* Long enough for a grace period, as a rule. */
#define GC_DELAY (HZ / 4)

const struct sfib_datapath_ops *sfib_datapath_ops __ro_after_init;
unsigned int sfib_net_id __read_mostly;

/* Unbound, or a build would keep the CPU's other work waiting. */
void sfib_net_schedule_gc(struct sfib_net *sn)
{
	queue_delayed_work(sfib_unbound_wq, &sn->gc_work, GC_DELAY);
}

/* For those who must not wait for the lock. */
void sfib_net_note_garbage(struct sfib_net *sn)
{
	/* Pairs with the barrier in sfib_take_flag(). */
	smp_store_release(&sn->has_garbage, true);
	sfib_net_schedule_gc(sn);
}

void sfib_net_changed(struct sfib_net *sn)
{
	lockdep_assert_held(&sn->lock);
	sn->generation = sn->generation + 1 ?: 1;
	sfib_net_schedule_gc(sn);
}
