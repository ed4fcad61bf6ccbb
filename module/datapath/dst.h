/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DST_H
#define _STRIDEFIB_DST_H

#include <net/ip6_fib.h>

#include "lookup.h"

typedef int (*sfib_input_fn)(struct sk_buff *skb);

/* kernel_forward.c */
sfib_input_fn sfib_kernel_forward4(const struct sfib_nexthop *nh,
				   const struct sk_buff *skb);
sfib_input_fn sfib_kernel_forward6(const struct sfib_nexthop *nh,
				   struct net_device *dev);

/* dst.c */
int sfib_dst_init(void);
enum stridefib_reason sfib_find_dst(const struct sfib_routes *routes,
				    const struct sfib_flow *flow,
				    struct sfib_result *res);
void sfib_release_dst(struct dst_entry *dst, bool device_leaves);

#endif
