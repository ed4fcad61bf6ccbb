// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>
#include <net/ip_fib.h>

#include "backlog.h"

/* At 64 bytes each. Past this, reading the whole table again is quicker. */
static unsigned int backlog_limit = 1 << 19;
module_param(backlog_limit, uint, 0644);
MODULE_PARM_DESC(backlog_limit,
		 "Changes that may wait for a table that follows the kernel's");

/* It begins with all in doubt. */
void sfib_backlog_init(struct sfib_backlog *backlog)
{
	spin_lock_init(&backlog->lock);
	INIT_LIST_HEAD(&backlog->queue);
	backlog->doubts = SFIB_DOUBT_ALL;
}

static void doubt(struct sfib_backlog *backlog, enum sfib_doubt what)
{
	if (!(backlog->doubts & what))
		WRITE_ONCE(backlog->doubts, backlog->doubts | what);
}

static void doubt_regions(struct sfib_backlog *backlog,
			  const struct sfib_news *news)
{
	u32 depth = sfib_region_depth(news->family);
	u32 region = sfib_region(news->family, news->prefix.key);
	u32 count = 1U << min_t(u32, depth - min(depth, news->prefix.len),
				SFIB_REGION_BITS);

	for (; count--; region++) {
		__set_bit(region, backlog->queued);
		if (!test_bit(region, backlog->doubted))
			set_bit(region, backlog->doubted);
	}
	doubt(backlog, SFIB_DOUBT_REGIONS);
}

/* Most IPv6 changes are announced twice. */
static bool repeats(const struct sfib_backlog *backlog,
		    const struct sfib_news *news)
{
	const struct sfib_queued *last;

	if (news->family != SFIB_INET6 || list_empty(&backlog->queue))
		return false;
	last = list_last_entry(&backlog->queue, typeof(*last), list);
	return last->news.family == SFIB_INET6 &&
	       last->news.prefix.len == news->prefix.len &&
	       key_equal(last->news.prefix.key, news->prefix.key);
}

static void enqueue(struct sfib_backlog *backlog, const struct sfib_news *news)
{
	struct sfib_queued *queued = NULL;

	if (backlog->count < READ_ONCE(backlog_limit))
		queued = kmalloc(sizeof(*queued),
				 GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);
	if (!queued) {
		doubt(backlog, SFIB_DOUBT_ALL);
		return;
	}
	queued->news = *news;
	if (news->info)
		fib_info_hold(news->info);
	list_add_tail(&queued->list, &backlog->queue);
	WRITE_ONCE(backlog->count, backlog->count + 1);
	doubt_regions(backlog, news);
}

/* In any context. Never fails: it puts all in doubt. */
void sfib_backlog_add(struct sfib_backlog *backlog, const struct sfib_news *news)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	if (!sfib_backlog_is_lost(backlog) && !repeats(backlog, news))
		enqueue(backlog, news);
	spin_unlock_irqrestore(&backlog->lock, flags);
}

void sfib_backlog_add_links(struct sfib_backlog *backlog)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	backlog->links_changed = true;
	doubt(backlog, SFIB_DOUBT_LINKS);
	spin_unlock_irqrestore(&backlog->lock, flags);
}

void sfib_backlog_lose(struct sfib_backlog *backlog)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	doubt(backlog, SFIB_DOUBT_ALL);
	spin_unlock_irqrestore(&backlog->lock, flags);
}

/* Take all that waits. It stays in doubt until sfib_backlog_done(). */
void sfib_backlog_take(struct sfib_backlog *backlog, struct sfib_batch *batch)
{
	unsigned long flags;

	INIT_LIST_HEAD(&batch->queue);
	spin_lock_irqsave(&backlog->lock, flags);
	list_splice_init(&backlog->queue, &batch->queue);
	batch->count = backlog->count;
	batch->links_changed = backlog->links_changed;
	backlog->links_changed = false;
	memset(backlog->queued, 0, sizeof(backlog->queued));
	spin_unlock_irqrestore(&backlog->lock, flags);
}

/* The trie has the batch, or else all is in doubt. */
void sfib_backlog_done(struct sfib_backlog *backlog, struct sfib_batch *batch)
{
	struct sfib_queued *queued, *next;
	unsigned long flags;
	u32 doubts, i;

	spin_lock_irqsave(&backlog->lock, flags);
	/* Whoever sees a doubt lifted must see the trie as it is now. */
	smp_wmb();
	for (i = 0; i < ARRAY_SIZE(backlog->doubted); i++)
		if (backlog->doubted[i] != backlog->queued[i])
			WRITE_ONCE(backlog->doubted[i], backlog->queued[i]);
	WRITE_ONCE(backlog->count, backlog->count - batch->count);
	doubts = backlog->doubts & SFIB_DOUBT_ALL;
	if (backlog->count)
		doubts |= SFIB_DOUBT_REGIONS;
	if (backlog->links_changed)
		doubts |= SFIB_DOUBT_LINKS;
	WRITE_ONCE(backlog->doubts, doubts);
	spin_unlock_irqrestore(&backlog->lock, flags);

	list_for_each_entry_safe(queued, next, &batch->queue, list) {
		if (queued->news.info)
			fib_info_put(queued->news.info);
		kfree(queued);
		cond_resched();
	}
}

/* Keep changes again. No packet may be able to see the routes that missed some. */
void sfib_backlog_resume(struct sfib_backlog *backlog)
{
	unsigned long flags;

	spin_lock_irqsave(&backlog->lock, flags);
	WRITE_ONCE(backlog->doubts, backlog->doubts & ~SFIB_DOUBT_ALL);
	spin_unlock_irqrestore(&backlog->lock, flags);
}
