/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_XDP_H
#define _STRIDEFIB_NETLINK_XDP_H

#include "request.h"

#define SFIB_NL_STRIPPERS_MAX 16
#define SFIB_NL_OBSTACLES_MAX 16
#define SFIB_NL_XDP_SIZE                                                   \
	(16 + STRIDEFIB_XDP_REASON_MAX * 32 + SFIB_NL_STRIPPERS_MAX * 40 + \
	 SFIB_NL_OBSTACLES_MAX * 80)

int sfib_nl_put_xdp(struct sk_buff *skb, struct sfib_net *sn,
		    const struct sfib_table *table);

#endif
