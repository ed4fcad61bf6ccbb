/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_SUBSCRIBE_H
#define _STRIDEFIB_KERNEL_SUBSCRIBE_H

#include <net/fib_notifier.h>

int sfib_subscribe(struct net *net, struct notifier_block *listener,
		   struct netlink_ext_ack *extack);

#endif
