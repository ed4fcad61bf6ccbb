/* SPDX-License-Identifier: GPL-2.0 */
/* As much of BGP's UPDATE (RFC 4271 and 4760) as chooses a route, and its faults (RFC 7606). */
#ifndef _STRIDEFIB_BGP_H
#define _STRIDEFIB_BGP_H

#include "bytes.h"

#define PATH_ID_SIZE 4

/* What a speaker must do about an UPDATE. A file's reader is more lenient. */
enum bgp_fault {
	BGP_NO_FAULT,
	BGP_TREAT_AS_WITHDRAW,
	BGP_RESET_SESSION,
};

/* Prefixes of one kind. @family is AF_UNSPEC unless they are IP unicast. */
struct bgp_prefixes {
	int family;
	struct bytes bytes;
};

/**
 * struct bgp_attributes - what a route's attributes say
 * @path_length: of the AS path, where a set counts as one
 * @origin: its last AS; or 0 if it is empty, or ends in a set of several
 * @nexthop: NEXT_HOP, or AF_UNSPEC
 * @mp_nexthop: the one in MP_REACH_NLRI, or AF_UNSPEC
 * @reached: the prefixes there
 * @unreached: those in MP_UNREACH_NLRI
 * @communities: of four bytes each
 * @large_communities: of twelve
 * @seen: a bit for each type of attribute below 64
 * @fault: the gravest
 * @culprit: the type of attribute that has it, or 0
 */
struct bgp_attributes {
	u32 path_length, origin;
	struct address nexthop, mp_nexthop;
	struct bgp_prefixes reached, unreached;
	struct bytes communities, large_communities;
	u64 seen;
	enum bgp_fault fault;
	u8 culprit;
};

/* @withdrawn and @announced are IPv4's own lists. */
struct bgp_update {
	struct bgp_prefixes withdrawn, announced;
	struct bgp_attributes said;
};

bool bgp_parse_update(struct bgp_update *update, struct bytes body,
		      size_t as_size);
int bgp_end_of_rib(const struct bgp_update *update);
bool bgp_parse_attributes(struct bgp_attributes *attributes, struct bytes bytes,
			  size_t as_size);
bool bgp_is_plain_list(struct bgp_prefixes list);
bool bgp_is_list(struct bgp_prefixes list, size_t id_size);
int bgp_family(u32 afi, u32 safi);

#endif
