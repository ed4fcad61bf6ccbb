// SPDX-License-Identifier: GPL-2.0
/* From an UPDATE to changes of routes. */

#include "log.h"
#include "update.h"

/* RFC 7999. */
#define BLACKHOLE_COMMUNITY (65535U << 16 | 666)
/* The large community 65535:0:N names the device whose ifindex is N. */
#define DEVICE_COMMUNITY (65535ULL << 32)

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

/* Asking the kernel takes longer than a route does. A device that is gone has no name. */
static const char *name_of(struct session *session, u32 ifindex)
{
	typeof(*session->device) *known =
		&session->device[ifindex % SESSION_DEVICE_NAMES];

	if (session->names_at != session->heard_at)
		memset(session->device, 0, sizeof(session->device));
	session->names_at = session->heard_at;
	if (known->ifindex != ifindex && !if_indextoname(ifindex, known->name))
		*known->name = '\0';
	known->ifindex = ifindex;
	return known->name;
}

static struct nexthop nexthop_for(struct session *session,
				  const struct bgp_attributes *said,
				  const struct address *gateway, int family)
{
	struct nexthop nh = { .metric = session->metric, .unchecked = true };
	u32 ifindex = ifindex_in(said->large_communities);

	if (is_blackhole(said->communities)) {
		nh.type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;
		return nh;
	}
	nh.gateway = gateway->family ?
			     *gateway :
			     (struct address){ family,
					       { .len = family_width(family) } };
	if (ifindex)
		memcpy(nh.device, name_of(session, ifindex), sizeof(nh.device));
	nh.recursive = !*nh.device;
	return nh;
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
	struct nexthop nh;
	u32 index;

	if (!list.family || !list.bytes.left || said->fault)
		return take_prefixes(session, list, 0, error);
	nh = nexthop_for(session, said, gateway, list.family);
	index = table_intern(&session->burst[list.family == AF_INET6].nexthops,
			     &nh, 0, error);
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
