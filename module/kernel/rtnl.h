/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_RTNL_H
#define _STRIDEFIB_KERNEL_RTNL_H

#include <net/netlink.h>

struct socket *sfib_rtnl_open(struct net *net);
struct sk_buff *sfib_rtnl_begin(u16 type, u16 flags, const void *header,
				size_t size, size_t room);
int sfib_rtnl_send(struct net *net, struct sk_buff *request);

#endif
