/* SPDX-License-Identifier: GPL-2.0 */
/* Longest-prefix match by brute force, sharing no code with the engines. */
#ifndef _SELFTESTS_MODEL_H
#define _SELFTESTS_MODEL_H

#include "routes/address.h"

/* In network order. An address has the family's full length. */
struct net {
	u8 byte[16];
	u32 len;
};

struct model_route {
	struct net net;
	u32 nh;
};

/* @route lists every prefix ever set; a deleted one has nexthop 0. */
struct model {
	u32 width;
	struct model_route *route;
	u32 count, live;
	u32 *hash, hash_size;
	u32 with_len[129];
};

void model_init(struct model *model, u32 width);
void model_free(struct model *model);
u32 model_set(struct model *model, const struct net *net, u32 nh);
u32 model_lookup(const struct model *model, const struct net *address);

struct net net_cut(struct net net, u32 len);
bool net_covers(const struct net *net, const struct net *address);
struct address net_address(const struct net *net, u32 width);

/* A prefix's first and last address, and their neighbours outside it. */
#define NET_EDGES 4
void net_edges(const struct net *net, u32 width, struct net *edges);

#endif
