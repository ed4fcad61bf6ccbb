/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps own nexthops resolved and, while their tables are attached, in the kernel. The
 * kernel deletes a route when its link goes down, and other software may too. So after
 * any event a worker puts back those that can work.
 */
#ifndef _STRIDEFIB_TABLE_REFRESH_H
#define _STRIDEFIB_TABLE_REFRESH_H

#include "gateway.h"

int sfib_own_refresh(const struct sfib_own_context *context,
		     struct sfib_own_nexthop *own);
void sfib_own_refresh_soon(struct sfib_net *sn);
bool sfib_own_hear_route(struct sfib_net *sn, enum sfib_family family,
			 u32 kernel_table, struct trie_key dst);
void sfib_own_refresh_all(struct sfib_net *sn);
void sfib_own_settle(struct sfib_net *sn);
int sfib_own_start_answering(const struct sfib_own_context *context,
			     struct netlink_ext_ack *extack);
int sfib_own_prepare(const struct sfib_own_context *context,
		     struct netlink_ext_ack *extack);
void sfib_own_changed(struct sfib_net *sn, struct sfib_table *table, bool ipv6);
void sfib_own_use_changed(struct sfib_net *sn, struct sfib_table *table);
bool sfib_own_gc(struct sfib_net *sn);

static inline bool sfib_has_own_nexthops(const struct sfib_net *sn)
{
	return !xa_empty(&sn->own[SFIB_INET].by_id) ||
	       !xa_empty(&sn->own[SFIB_INET6].by_id);
}

#endif
