/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A worker on an idle CPU costs a routing daemon nothing. One on the daemon's own CPU
 * slows a burst of changes down, and cannot keep up with it either. So that one
 * waits, and then makes the changes together for a fraction of the cost.
 */
#ifndef _STRIDEFIB_FOLLOW_BURST_H
#define _STRIDEFIB_FOLLOW_BURST_H

#include <linux/jiffies.h>
#include <linux/smp.h>

/* FIB events a second. A full BGP feed has a thousandth of that, until it resets. */
#define SFIB_BURST_RATE 20000

/**
 * struct sfib_burst - how fast FIB events come; only a guess, so it has no lock
 * @tick: in jiffies, when the last one came
 * @count: those of that tick
 * @fast_tick: the last one that had them at SFIB_BURST_RATE
 * @cpu: where the last one came
 */
struct sfib_burst {
	unsigned long tick, fast_tick;
	u32 count;
	int cpu;
};

static inline void sfib_burst_note(struct sfib_burst *burst)
{
	unsigned long now = jiffies;
	u32 count = now == READ_ONCE(burst->tick) ? READ_ONCE(burst->count) : 0;

	WRITE_ONCE(burst->tick, now);
	WRITE_ONCE(burst->count, count + 1);
	WRITE_ONCE(burst->cpu, raw_smp_processor_id());
	if (count == SFIB_BURST_RATE / HZ)
		WRITE_ONCE(burst->fast_tick, now);
}

static inline bool sfib_burst_is_on_this_cpu(const struct sfib_burst *burst)
{
	return jiffies - READ_ONCE(burst->fast_tick) <= 1 &&
	       READ_ONCE(burst->cpu) == raw_smp_processor_id();
}

#endif
