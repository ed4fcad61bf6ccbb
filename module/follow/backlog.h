/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel announces changes where nothing may sleep, so they wait here for a
 * worker. From that moment until the trie has them, the addresses that they may touch
 * are pending, and packets to those take the kernel's slow path.
 */
#ifndef _STRIDEFIB_FOLLOW_BACKLOG_H
#define _STRIDEFIB_FOLLOW_BACKLOG_H

#include "info_ref.h"
#include "nexthop/address.h"

#define SFIB_RECENT_BITS 6

enum sfib_pending {
	SFIB_PENDING_REGIONS = BIT(0), /* some regions have changes waiting */
	SFIB_PENDING_ALL = BIT(1), /* changes were lost, and no more are kept */
};

/**
 * struct sfib_fib_event - what has become of a prefix
 * @prefix: the prefix
 * @info: IPv4: the paths of its first route; NULL if it has none left
 * @ref: in place of that, once the event is kept
 * @family: an enum sfib_family. IPv6 routes are read afresh, so that is all
 * @type: IPv4: that route's RTN_*
 * @has_tos: IPv4: that route is for one type of service
 * @is_icmp6: IPv6: @prefix is an address that a message may give an exception
 */
struct sfib_fib_event {
	struct trie_prefix prefix;
	union {
		struct fib_info *info;
		struct sfib_info_ref *ref;
	};
	u8 family, type;
	bool has_tos, is_icmp6;
};

struct sfib_queued {
	struct list_head list;
	struct sfib_fib_event event;
};

/**
 * struct sfib_backlog - changes that the trie does not have yet
 * @pending: enum sfib_pending
 * @regions: the regions that they touch
 * @lock: for all changes here
 * @queue: those not yet taken
 * @of_family: how many of those each family has
 * @count: those, and the ones taken but not done
 * @recent: some of @queue, by a hash of their prefixes, for later events to replace
 * @queued: the regions of @queue
 */
struct sfib_backlog {
	u32 pending;
	DECLARE_BITMAP(regions, SFIB_FAMILIES *SFIB_REGIONS);

	spinlock_t lock ____cacheline_aligned; /* see above */
	struct list_head queue;
	u32 of_family[SFIB_FAMILIES], count;
	struct sfib_queued *recent[1U << SFIB_RECENT_BITS];
	DECLARE_BITMAP(queued, SFIB_FAMILIES *SFIB_REGIONS);
};

/* What the worker has taken. */
struct sfib_batch {
	struct list_head queue;
	u32 of_family[SFIB_FAMILIES], count;
};

void sfib_backlog_init(struct sfib_backlog *backlog);
void sfib_backlog_add(struct sfib_backlog *backlog,
		      const struct sfib_fib_event *event);
void sfib_backlog_lose(struct sfib_backlog *backlog);
bool sfib_backlog_has_room(const struct sfib_backlog *backlog);
void sfib_backlog_take(struct sfib_backlog *backlog, struct sfib_batch *batch);
void sfib_backlog_done(struct sfib_backlog *backlog, struct sfib_batch *batch);
void sfib_backlog_drop(struct sfib_backlog *backlog);
void sfib_backlog_resume(struct sfib_backlog *backlog);

/* Copy an event, to outlast its notifier. Returns false without memory. */
static inline bool sfib_fib_event_keep(struct sfib_fib_event *kept,
				       const struct sfib_fib_event *event)
{
	*kept = *event;
	if (event->info)
		kept->ref = sfib_info_ref_get(event->info);
	return !event->info || kept->ref;
}

static inline bool sfib_backlog_is_lost(const struct sfib_backlog *backlog)
{
	return READ_ONCE(backlog->pending) & SFIB_PENDING_ALL;
}

static inline bool sfib_backlog_has_changes(const struct sfib_backlog *backlog)
{
	return READ_ONCE(backlog->pending) && !sfib_backlog_is_lost(backlog);
}

/* What is pending for an address. The trie is to be read afterwards. */
static inline u32 sfib_backlog_pending(const struct sfib_backlog *backlog,
				       enum sfib_family family,
				       struct trie_key addr)
{
	/* Both of these pair with the barrier in sfib_backlog_done(). */
	u32 pending = smp_load_acquire(&backlog->pending);

	if (unlikely(pending & SFIB_PENDING_REGIONS) &&
	    !test_bit_acquire(sfib_region(family, addr), backlog->regions))
		pending &= ~SFIB_PENDING_REGIONS;
	return pending;
}

#endif
