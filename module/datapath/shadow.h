/* SPDX-License-Identifier: GPL-2.0 */
/* Shadow mode: the kernel routes every packet, and a table only compares. */
#ifndef _STRIDEFIB_SHADOW_H
#define _STRIDEFIB_SHADOW_H

#include "result.h"

/* Compared as bytes. Only forwarding has more than a verdict. */
struct sfib_answer {
	u16 verdict, gateway_family;
	int ifindex;
	u32 mtu;
	struct in6_addr gateway;
};

/* @when is in jiffies. An IPv4 address fills the start of its field. */
struct sfib_difference {
	u64 when;
	enum sfib_family family;
	int ifindex;
	struct in6_addr src, dst;
	struct sfib_answer table, kernel;
};

/**
 * struct sfib_shadow - what a table has found since it went into shadow
 * @counters: of those packets alone
 * @lock: for the differences
 * @differences: how many have been recorded
 * @last: a ring of the latest
 * @rcu: for freeing it
 */
struct sfib_shadow {
	struct sfib_counters __percpu *counters;
	spinlock_t lock; /* see above */
	unsigned long differences;
	struct sfib_difference last[STRIDEFIB_DIFFERENCES_MAX];
	struct rcu_head rcu;
};

int sfib_shadow_begin(struct sfib_table *table);
void sfib_shadow_release(struct sfib_table *table);
void sfib_shadow_compare(struct sfib_flow *flow, const struct sfib_result *res,
			 enum stridefib_reason reason);
bool sfib_shadow_difference(struct sfib_shadow *shadow, u32 later,
			    struct sfib_difference *copy);

#endif
