/* SPDX-License-Identifier: GPL-2.0 */
/* As much of BGP's path attributes (RFC 4271 and 4760) as chooses a route. */
#ifndef _STRIDEFIB_BGP_H
#define _STRIDEFIB_BGP_H

#include "bytes.h"

#define PATH_ID_SIZE 4

/* Prefixes of one kind. @family is AF_UNSPEC unless they are IP unicast. */
struct bgp_prefixes {
	int family;
	struct bytes bytes;
};

/**
 * struct bgp_attributes - what a route's attributes say
 * @path_length: of the AS path, where a set counts as one
 * @nexthop: NEXT_HOP, or AF_UNSPEC
 * @mp_nexthop: the one in MP_REACH_NLRI, or AF_UNSPEC
 * @reached: the prefixes there
 * @unreached: those in MP_UNREACH_NLRI
 */
struct bgp_attributes {
	u32 path_length;
	struct address nexthop, mp_nexthop;
	struct bgp_prefixes reached, unreached;
};

bool bgp_parse_attributes(struct bgp_attributes *attributes, struct bytes bytes,
			  size_t as_size);
bool bgp_is_plain_list(struct bgp_prefixes list);
bool bgp_is_add_path_list(struct bgp_prefixes list);
int bgp_family(u32 afi, u32 safi);

#endif
