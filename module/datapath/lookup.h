/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one lookup, for loaded tables and those that follow, for packets and for BPF
 * programs. Functions that return a reason return 0 if the table answers, and else
 * why the flow takes the slow path, through the kernel's lookup.
 */
#ifndef _STRIDEFIB_LOOKUP_H
#define _STRIDEFIB_LOOKUP_H

#include "flow.h"

/* What the trie has for an address, and the changes to it that were pending before. */
struct sfib_match {
	u32 index, pending;
};

/* A lookup's one complaint about its caller: ECMP needs the skb that a frame lacks. */
#define SFIB_REASON_HASH STRIDEFIB_REASON_CALLER

/* In place of a match that is yet to be made. */
#define SFIB_UNMATCHED ((struct sfib_match){ U32_MAX })

/**
 * struct sfib_result - the answer for a flow
 * @routes: of the table that gave it, or that has left the flow to the kernel
 * @route: the nexthop of its route
 * @verdict: an enum stridefib_verdict; the rest is for forwarding alone
 * @multipath: another flow to the same address may go elsewhere
 * @redirect: its sender is to be told of a better gateway
 * @source_error: why its source has it dropped, or 0
 * @dev: where it leaves
 * @nh: its path, if we have a copy of that
 * @nhc: the kernel's path, if it is to get that one's dst
 * @group: the kernel's nexthop group, if that has counted the flow
 * @dst: for a packet
 */
struct sfib_result {
	const struct sfib_routes *routes;
	struct sfib_nexthop *route;
	u8 verdict;
	bool multipath, redirect;
	s8 source_error;
	struct net_device *dev;
	struct sfib_nexthop *nh;
	struct fib_nh_common *nhc;
	struct nexthop *group;
	struct dst_entry *dst;
};

/* lookup.c */
struct sfib_match sfib_match(const struct sfib_routes *routes,
			     enum sfib_family family, struct trie_key dst);
enum stridefib_reason sfib_find_route(const struct sfib_routes *routes,
				      struct sfib_flow *flow,
				      struct sfib_match match,
				      struct sfib_result *res);
enum stridefib_reason sfib_complete_result(const struct sfib_flow *flow,
					   struct sfib_result *res);
enum stridefib_reason sfib_lookup(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res);
bool sfib_lookup_by_address(struct sfib_net *sn, enum sfib_family family,
			    struct trie_key dst, struct sfib_result *res);

/* followed.c */
enum stridefib_reason sfib_find_followed(const struct sfib_routes *routes,
					 struct sfib_flow *flow,
					 struct sfib_match match,
					 struct sfib_result *res);

/* multipath.c */
enum stridefib_reason sfib_select_path(const struct sfib_routes *routes,
				       const struct sfib_flow *flow,
				       struct sfib_result *res);
bool sfib_select_only_path(struct sfib_result *res);
void __sfib_result_disown(struct sfib_result *res);

/* source.c */
enum stridefib_reason sfib_validate_source(const struct sfib_routes *routes,
					   const struct sfib_flow *flow,
					   struct sfib_result *res);
void sfib_report_source(const struct sfib_flow *flow, int error);

/*
 * Take back the packet that a nexthop group has counted, as the slow path will count
 * it again.
 */
static inline void sfib_result_disown(struct sfib_result *res)
{
	if (unlikely(res->group))
		__sfib_result_disown(res);
}

/* Returns its family, or AF_UNSPEC if the destination is on the link. */
static inline u8 sfib_result_gateway(const struct sfib_result *res,
				     const void **gateway)
{
	if (res->nh) {
		*gateway = &res->nh->key.gateway6;
		return res->nh->key.gateway_family;
	}
	*gateway = &res->nhc->nhc_gw;
	return res->nhc->nhc_gw_family;
}

#endif
