/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_ADJACENCY_H
#define _STRIDEFIB_NETLINK_ADJACENCY_H

#include "request.h"

#define SFIB_NL_ADJACENCY_SIZE 128

int sfib_nl_put_adjacency(struct sk_buff *skb,
			  const struct sfib_adjacency *adjacency);

#endif
