/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_FOLLOW_H
#define _STRIDEFIB_NETLINK_FOLLOW_H

#include "request.h"

#define SFIB_NL_LEFT_SIZE (STRIDEFIB_REASON_MAX * 40)
#define SFIB_NL_FOLLOWER_SIZE (768 + SFIB_NL_LEFT_SIZE)

int sfib_nl_put_left(struct sk_buff *skb, int type,
		     const struct sfib_counters __percpu *counters,
		     const u32 *routes);
int sfib_nl_put_follower(struct sk_buff *skb, struct sfib_net *sn,
			 struct sfib_table *table);

#endif
