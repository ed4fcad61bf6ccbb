// SPDX-License-Identifier: GPL-2.0
/* From an UPDATE to changes of routes. */

#include "log.h"
#include "update.h"

/* RFC 7999. */
#define BLACKHOLE_COMMUNITY (65535U << 16 | 666)
/* The large community 65535:0:N names the device whose ifindex is N. */
#define DEVICE_COMMUNITY (65535ULL << 32)
#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

static bool is_blackhole(struct bytes communities)
{
	while (communities.left)
		if (take_number(&communities, 4) == BLACKHOLE_COMMUNITY)
			return true;
	return false;
}

static u32 ifindex_in(struct bytes large_communities)
{
	while (large_communities.left) {
		u64 kind = take_number(&large_communities, 8);
		u32 ifindex = take_number(&large_communities, 4);

		if (kind == DEVICE_COMMUNITY)
			return ifindex;
	}
	return 0;
}

/* A device that is gone has no name. */
static struct nexthop unicast_nexthop(const struct address *gateway,
				      u32 ifindex, u32 metric)
{
	struct nexthop nh = { .gateway = *gateway,
			      .metric = metric,
			      .unchecked = true };

	if (ifindex && !if_indextoname(ifindex, nh.device))
		*nh.device = '\0';
	nh.recursive = !*nh.device;
	return nh;
}

/*
 * Returns the nexthop's index in the burst, or 0 after a failure. Naming the device and
 * searching the burst take longer than all else in an UPDATE, so the index is cached.
 */
static u32 index_of_gateway(struct session *session, bool is_six,
			    const struct address *gateway, u32 ifindex,
			    struct error *error)
{
	struct trie_key key = gateway->prefix.key;
	u64 hash = (key.hi ^ key.hi >> 32 ^ key.lo ^ ifindex) * GOLDEN_RATIO;
	struct known_nexthop *known =
		&session->known[is_six][hash >> (64 - SESSION_KNOWN_BITS)];
	struct burst *burst = &session->burst[is_six];
	struct nexthop nh;

	if (known->index && known->burst_serial == burst->serial &&
	    known->ifindex == ifindex &&
	    !address_compare(&known->gateway, gateway))
		return known->index;
	nh = unicast_nexthop(gateway, ifindex, session->metric);
	*known = (struct known_nexthop){ *gateway, ifindex, burst->serial,
					 table_intern(&burst->nexthops, &nh, 0,
						      error) };
	return known->index;
}

/* With @nexthop 0 they are withdrawn. */
static int take_prefixes(struct session *session, struct bgp_prefixes list,
			 u32 nexthop, struct error *error)
{
	while (list.family && list.bytes.left) {
		struct address dst = take_prefix(&list.bytes, list.family);

		if (burst_add(&session->burst[list.family == AF_INET6], &dst,
			      nexthop, error))
			return -1;
	}
	return 0;
}

static int announce(struct session *session, struct bgp_prefixes list,
		    const struct bgp_attributes *said,
		    const struct address *gateway, struct error *error)
{
	bool is_six = list.family == AF_INET6;
	u32 index;

	if (!list.family || !list.bytes.left || said->fault)
		return take_prefixes(session, list, 0, error);
	if (is_blackhole(said->communities))
		index = table_intern(&session->burst[is_six].nexthops,
				     &(struct nexthop){
					     .type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE,
					     .metric = session->metric,
					     .unchecked = true },
				     0, error);
	else
		index = index_of_gateway(session, is_six,
					 gateway->family ?
						 gateway :
						 &(struct address){
							 list.family,
							 { .len = family_width(
								   list.family) } },
					 ifindex_in(said->large_communities),
					 error);
	return index ? take_prefixes(session, list, index, error) : -1;
}

static bool is_sound(struct bgp_prefixes list)
{
	return !list.family || bgp_is_list(list, 0);
}

/* Fails if the session has to end. */
int update_take(struct session *session, struct bytes body, struct error *error)
{
	struct bgp_update update;
	const struct bgp_attributes *said = &update.said;
	int ended;

	bgp_parse_update(&update, body, session->as_size);
	if (said->fault == BGP_RESET_SESSION && said->culprit)
		return fail(error,
			    "the daemon sent an UPDATE with a malformed attribute of type %u",
			    said->culprit);
	if (said->fault == BGP_RESET_SESSION || !is_sound(update.withdrawn) ||
	    !is_sound(update.announced) || !is_sound(said->reached) ||
	    !is_sound(said->unreached))
		return fail(error, "the daemon sent a malformed UPDATE");
	if (said->fault)
		log_sparingly("in an UPDATE the attribute of type %u is malformed or missing, so its routes are withdrawn",
			      said->culprit);
	ended = bgp_end_of_rib(&update);
	if (ended)
		session->awaits[ended == AF_INET6] = false;
	return take_prefixes(session, update.withdrawn, 0, error)	 ?:
		       take_prefixes(session, said->unreached, 0, error) ?:
		       announce(session, update.announced, said, &said->nexthop, error) ?:
		       announce(session, said->reached, said, &said->mp_nexthop,
				error);
}
