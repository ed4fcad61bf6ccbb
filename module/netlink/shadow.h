/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_SHADOW_H
#define _STRIDEFIB_NETLINK_SHADOW_H

#include "follow.h"

#define SFIB_NL_SHADOW_SIZE \
	(64 + SFIB_NL_LEFT_SIZE + STRIDEFIB_DIFFERENCES_MAX * 160)

struct sfib_answer;

int sfib_nl_put_answer(struct sk_buff *skb, int type,
		       const struct sfib_answer *answer);
int sfib_nl_put_shadow(struct sk_buff *skb, struct sfib_net *sn,
		       struct sfib_table *table);

#endif
