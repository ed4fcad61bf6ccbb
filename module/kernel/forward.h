/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_FORWARD_H
#define _STRIDEFIB_KERNEL_FORWARD_H

#include <net/ipv6.h>

typedef int (*sfib_input_fn)(struct sk_buff *skb);

sfib_input_fn sfib_kernel_forward6(struct net_device *dev,
				   const struct in6_addr *gateway,
				   const struct in6_addr *daddr);

#endif
