// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>

#include "backlog.h"

/* At 64 bytes each. Past this, reading the whole table again is quicker. */
static unsigned int backlog_limit = 1 << 19;
module_param(backlog_limit, uint, 0644);
MODULE_PARM_DESC(backlog_limit,
		 "Changes that may wait for a table that follows the kernel's");

/* It begins with everything pending. */
void sfib_backlog_init(struct sfib_backlog *backlog)
{
	spin_lock_init(&backlog->lock);
	INIT_LIST_HEAD(&backlog->queue);
	backlog->pending = SFIB_PENDING_ALL;
}

static void set_pending(struct sfib_backlog *backlog, enum sfib_pending what)
{
	lockdep_assert_held(&backlog->lock);
	if (!(backlog->pending & what))
		WRITE_ONCE(backlog->pending, backlog->pending | what);
}

static void set_pending_regions(struct sfib_backlog *backlog,
				const struct sfib_fib_event *event)
{
	u32 region = sfib_region(event->family, event->prefix.key);
	u32 count = sfib_regions_in(event->family, event->prefix.len);

	for (; count--; region++) {
		__set_bit(region, backlog->queued);
		if (!test_bit(region, backlog->regions))
			set_bit(region, backlog->regions);
	}
	set_pending(backlog, SFIB_PENDING_REGIONS);
}

static struct sfib_queued **recent_for(struct sfib_backlog *backlog,
				       const struct trie_prefix *prefix)
{
	return &backlog->recent[hash_64(prefix->key.hi ^ prefix->key.lo ^ prefix->len,
					SFIB_RECENT_BITS)];
}

/* If @queued is for the same prefix it takes @event, which gets the reference to put. */
static bool merge(struct sfib_queued *queued, struct sfib_fib_event *event)
{
	if (!queued || queued->event.family != event->family ||
	    queued->event.prefix.len != event->prefix.len ||
	    !key_equal(queued->event.prefix.key, event->prefix.key))
		return false;
	event->is_icmp6 |= queued->event.is_icmp6;
	swap(queued->event, *event);
	return true;
}

/* Leaves @event with the reference to put, if any. */
static void enqueue(struct sfib_backlog *backlog, struct sfib_fib_event *event)
{
	struct sfib_queued **recent = recent_for(backlog, &event->prefix);
	struct sfib_queued *queued = NULL;

	/* Most IPv6 changes are announced twice in a row. */
	if (!list_empty(&backlog->queue) &&
	    (merge(list_last_entry(&backlog->queue, typeof(*queued), list), event) ||
	     merge(*recent, event)))
		return;
	if (backlog->count < READ_ONCE(backlog_limit))
		queued = kmalloc(sizeof(*queued),
				 GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);
	if (!queued) {
		set_pending(backlog, SFIB_PENDING_ALL);
		return;
	}
	queued->event = *event;
	event->ref = NULL;
	/* The shorter a prefix is, the more its change costs. */
	if (!*recent || event->prefix.len <= (*recent)->event.prefix.len)
		*recent = queued;
	list_add_tail(&queued->list, &backlog->queue);
	backlog->of_family[event->family]++;
	WRITE_ONCE(backlog->count, backlog->count + 1);
	set_pending_regions(backlog, event);
}

/* Never sleeps, and never fails: it makes everything pending. */
void sfib_backlog_add(struct sfib_backlog *backlog,
		      const struct sfib_fib_event *event)
{
	struct sfib_fib_event kept;
	bool is_kept = sfib_fib_event_keep(&kept, event);
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	if (!is_kept)
		set_pending(backlog, SFIB_PENDING_ALL);
	else if (!sfib_backlog_is_lost(backlog))
		enqueue(backlog, &kept);
	spin_unlock_irqrestore(&backlog->lock, flags);
	sfib_info_ref_put(kept.ref);
}

void sfib_backlog_lose(struct sfib_backlog *backlog)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	set_pending(backlog, SFIB_PENDING_ALL);
	spin_unlock_irqrestore(&backlog->lock, flags);
}

/* True if the backlog has room for the changes that come while it is worked off. */
bool sfib_backlog_has_room(const struct sfib_backlog *backlog)
{
	return READ_ONCE(backlog->count) < READ_ONCE(backlog_limit) / 2;
}

/* Take all that waits. It stays pending until sfib_backlog_done(). */
void sfib_backlog_take(struct sfib_backlog *backlog, struct sfib_batch *batch)
{
	unsigned long flags;

	INIT_LIST_HEAD(&batch->queue);
	spin_lock_irqsave(&backlog->lock, flags);
	list_splice_init(&backlog->queue, &batch->queue);
	batch->count = backlog->count;
	memcpy(batch->of_family, backlog->of_family, sizeof(batch->of_family));
	memset(backlog->of_family, 0, sizeof(backlog->of_family));
	memset(backlog->recent, 0, sizeof(backlog->recent));
	memset(backlog->queued, 0, sizeof(backlog->queued));
	spin_unlock_irqrestore(&backlog->lock, flags);
}

/* The trie has the batch, or else everything is pending. Leaves it empty. */
void sfib_backlog_done(struct sfib_backlog *backlog, struct sfib_batch *batch)
{
	struct sfib_queued *queued, *next;
	unsigned long flags;
	u32 pending, i;

	spin_lock_irqsave(&backlog->lock, flags);
	/* Whoever sees a region cleared must see the trie as it is now. */
	smp_wmb();
	for (i = 0; i < ARRAY_SIZE(backlog->regions); i++)
		if (backlog->regions[i] != backlog->queued[i])
			WRITE_ONCE(backlog->regions[i], backlog->queued[i]);
	WRITE_ONCE(backlog->count, backlog->count - batch->count);
	pending = backlog->pending & SFIB_PENDING_ALL;
	if (backlog->count)
		pending |= SFIB_PENDING_REGIONS;
	WRITE_ONCE(backlog->pending, pending);
	spin_unlock_irqrestore(&backlog->lock, flags);

	list_for_each_entry_safe(queued, next, &batch->queue, list) {
		sfib_info_ref_put(queued->event.ref);
		kfree(queued);
		cond_resched();
	}
	*batch = (struct sfib_batch){};
}

/* Give up all that waits, and keep no more. */
void sfib_backlog_drop(struct sfib_backlog *backlog)
{
	struct sfib_batch batch;

	sfib_backlog_lose(backlog);
	sfib_backlog_take(backlog, &batch);
	sfib_backlog_done(backlog, &batch);
}

/* Keep changes again. No packet may be able to see the routes that missed some. */
void sfib_backlog_resume(struct sfib_backlog *backlog)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	WRITE_ONCE(backlog->pending, backlog->pending & ~SFIB_PENDING_ALL);
	spin_unlock_irqrestore(&backlog->lock, flags);
}
