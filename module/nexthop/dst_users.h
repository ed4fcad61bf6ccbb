/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds the users of a dst that need the kernel's IPv6 dst, and cannot work with one
 * of ours. The two agree in device, gateway, MTU and functions. But ours belongs to
 * no route, so it can neither record a PMTU exception nor pass dst_check(). Tunnels
 * do the first; flowtables and IPsec do the second.
 */
#ifndef _STRIDEFIB_NEXTHOP_DST_USERS_H
#define _STRIDEFIB_NEXTHOP_DST_USERS_H

#include <linux/netdevice.h>
#include <uapi/linux/stridefib.h>

bool sfib_device_may_use_dst(struct net_device *dev);
bool sfib_net_may_keep_dsts(const struct net *net);
enum stridefib_reason sfib_dst_user(const struct sk_buff *skb,
				    struct net_device *in,
				    struct net_device *out);

#endif
