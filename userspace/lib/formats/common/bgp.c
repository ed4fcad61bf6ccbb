// SPDX-License-Identifier: GPL-2.0

#include "bgp.h"

#define OPTIONAL 0x80
#define TRANSITIVE 0x40
#define EXTENDED_LENGTH 0x10
#define LAST_ORIGIN 2
/* What a path of two-byte numbers has for a larger one (RFC 6793). */
#define AS_TRANS 23456
#define SAFI_UNICAST 1

enum {
	AFI_IPV4 = 1,
	AFI_IPV6
};
enum {
	AS_SET = 1,
	AS_SEQUENCE,
	AS_CONFED_SEQUENCE,
	AS_CONFED_SET
};
enum {
	ORIGIN = 1,
	AS_PATH,
	NEXT_HOP,
	MULTI_EXIT_DISC,
	LOCAL_PREF,
	ATOMIC_AGGREGATE,
	COMMUNITIES = 8,
	ORIGINATOR_ID,
	CLUSTER_LIST,
	MP_REACH_NLRI = 14,
	MP_UNREACH_NLRI,
	EXTENDED_COMMUNITIES,
	AS4_PATH,
	IPV6_EXTENDED_COMMUNITIES = 25,
	LARGE_COMMUNITIES = 32,
};

#define SEEN(type) (1ULL << (type))

/* An attribute has one item of @size bytes, or if it @is_list one or more. Others are discarded. */
static const struct form {
	u8 flags, size;
	bool is_list;
} forms[] = {
	[ORIGIN] = { TRANSITIVE, 1 },
	[AS_PATH] = { TRANSITIVE },
	[NEXT_HOP] = { TRANSITIVE, 4 },
	[MULTI_EXIT_DISC] = { OPTIONAL, 4 },
	[LOCAL_PREF] = { TRANSITIVE, 4 },
	[ATOMIC_AGGREGATE] = { TRANSITIVE },
	[COMMUNITIES] = { OPTIONAL | TRANSITIVE, 4, true },
	[ORIGINATOR_ID] = { OPTIONAL, 4 },
	[CLUSTER_LIST] = { OPTIONAL, 4, true },
	[MP_REACH_NLRI] = { OPTIONAL },
	[MP_UNREACH_NLRI] = { OPTIONAL },
	[EXTENDED_COMMUNITIES] = { OPTIONAL | TRANSITIVE, 8, true },
	[IPV6_EXTENDED_COMMUNITIES] = { OPTIONAL | TRANSITIVE, 20, true },
	[LARGE_COMMUNITIES] = { OPTIONAL | TRANSITIVE, 12, true },
};

static void note_fault(struct bgp_attributes *attributes, enum bgp_fault fault,
		       u8 type)
{
	if (fault > attributes->fault) {
		attributes->fault = fault;
		attributes->culprit = type;
	}
}

/* The prefixes in a faulty attribute cannot be trusted even to withdraw them. */
static void blame(struct bgp_attributes *attributes, u8 type)
{
	note_fault(attributes,
		   type == MP_REACH_NLRI || type == MP_UNREACH_NLRI ?
			   BGP_RESET_SESSION :
			   BGP_TREAT_AS_WITHDRAW,
		   type);
}

static void check_form(struct bgp_attributes *attributes, u8 flags, u8 type,
		       size_t size)
{
	struct form form = type < ARRAY_SIZE(forms) ? forms[type] :
						      (struct form){};

	if (!form.flags && !(flags & OPTIONAL))
		note_fault(attributes, BGP_RESET_SESSION, type);
	if ((form.flags && form.flags != (flags & (OPTIONAL | TRANSITIVE))) ||
	    (form.size &&
	     (form.is_list ? !size || size % form.size : size != form.size)))
		blame(attributes, type);
}

/* AF_UNSPEC for all but IP unicast. */
int bgp_family(u32 afi, u32 safi)
{
	if (safi != SAFI_UNICAST || (afi != AFI_IPV4 && afi != AFI_IPV6))
		return AF_UNSPEC;
	return afi == AFI_IPV4 ? AF_INET : AF_INET6;
}

/* Returns how many default routes @list has, or -1 if its prefixes do not fill it. */
static int count_defaults(struct bgp_prefixes list, size_t id_size)
{
	int defaults = 0;

	while (list.bytes.left) {
		u32 len;

		take_bytes(&list.bytes, id_size);
		len = take_number(&list.bytes, 1);
		take_bytes(&list.bytes, DIV_ROUND_UP(len, CHAR_BIT));
		if (list.bytes.overrun || len > family_width(list.family))
			return -1;
		defaults += !len;
	}
	return defaults;
}

/* Misread as a plain list, the zeros of path identifiers give many default routes. */
bool bgp_is_plain_list(struct bgp_prefixes list)
{
	int defaults = count_defaults(list, 0);

	return defaults == 0 || defaults == 1;
}

/* True if prefixes, each with an identifier of @id_size bytes, fill @list exactly. */
bool bgp_is_list(struct bgp_prefixes list, size_t id_size)
{
	return count_defaults(list, id_size) >= 0;
}

/* Returns how many segments are empty, or -1 if the path is malformed. */
static int measure_path(struct bytes path, size_t as_size, u32 *length, u32 *origin)
{
	int empty = 0;

	for (*length = 0, *origin = 0; path.left;) {
		u32 type = take_number(&path, 1), count = take_number(&path, 1);

		if (type < AS_SET || type > AS_CONFED_SET)
			return -1;
		if (count) {
			take_bytes(&path, (count - 1) * as_size);
			*origin = take_number(&path, as_size);
		}
		if (type != AS_SEQUENCE && (type != AS_SET || count > 1))
			*origin = 0;
		*length += type == AS_SEQUENCE ? count : type == AS_SET;
		empty += !count;
	}
	return path.overrun ? -1 : empty;
}

static bool take_path(struct bgp_attributes *attributes, struct bytes path,
		      size_t as_size)
{
	int empty = measure_path(path, as_size, &attributes->path_length,
				 &attributes->origin);

	if (empty)
		blame(attributes, AS_PATH);
	/* Some collectors name the wrong size of AS number. */
	return empty >= 0 ||
	       measure_path(path, as_size == 2 ? 4 : 2,
			    &attributes->path_length, &attributes->origin) >= 0;
}

static void take_as4_path(struct bgp_attributes *attributes, struct bytes path)
{
	u32 length, origin;

	if (attributes->origin == AS_TRANS &&
	    !measure_path(path, 4, &length, &origin) &&
	    length <= attributes->path_length)
		attributes->origin = origin ?: AS_TRANS;
}

/* Of a global and a link-local address, takes the first that is not zero. */
static struct address take_nexthop(struct bytes bytes)
{
	while (bytes.left == 4 || bytes.left == 16 || bytes.left == 32) {
		struct address nh = bytes.left == 4 ?
					    take_address(&bytes, AF_INET, 4) :
					    take_address(&bytes, AF_INET6, 16);

		if (key_reach(nh.prefix.key))
			return nh;
	}
	return (struct address){};
}

static int take_family(struct bytes *from)
{
	u32 afi = take_number(from, 2);

	return bgp_family(afi, take_number(from, 1));
}

/* In a table dump MP_REACH_NLRI should hold only the next hop, but may be whole. */
static void take_reach(struct bgp_attributes *attributes, struct bytes *value)
{
	bool is_whole = value->left && *value->next + 1U != value->left;
	int family = is_whole ? take_family(value) : AF_UNSPEC;
	struct bytes nexthop = take_bytes(value, take_number(value, 1));

	if (!is_whole || !value->left ||
	    (family && nexthop.left != 16 && nexthop.left != 32 &&
	     !(family == AF_INET && nexthop.left == 4)))
		blame(attributes, MP_REACH_NLRI);
	attributes->mp_nexthop = take_nexthop(nexthop);
	if (is_whole && value->left)
		take_number(value, 1); /* reserved */
	attributes->reached = (struct bgp_prefixes){ family, *value };
}

/* Returns false if it cannot be read at all. */
static bool take_attribute(struct bgp_attributes *attributes, u8 type,
			   struct bytes value, size_t as_size)
{
	switch (type) {
	case ORIGIN:
		if (value.left && *value.next > LAST_ORIGIN)
			blame(attributes, type);
		break;
	case AS_PATH:
		return take_path(attributes, value, as_size);
	case AS4_PATH:
		take_as4_path(attributes, value);
		break;
	case NEXT_HOP:
		attributes->nexthop = take_nexthop(value);
		break;
	case COMMUNITIES:
		attributes->communities = value;
		break;
	case LARGE_COMMUNITIES:
		attributes->large_communities = value;
		break;
	case MP_REACH_NLRI:
		take_reach(attributes, &value);
		break;
	case MP_UNREACH_NLRI:
		attributes->unreached.family = take_family(&value);
		attributes->unreached.bytes = value;
		break;
	}
	return !value.overrun;
}

/* Returns false if some cannot be read. Of a type that is repeated, the first counts. */
bool bgp_parse_attributes(struct bgp_attributes *attributes, struct bytes bytes,
			  size_t as_size)
{
	bool are_readable = true;

	*attributes = (struct bgp_attributes){};
	while (bytes.left) {
		u32 flags = take_number(&bytes, 1), type = take_number(&bytes, 1);
		struct bytes value =
			take_bytes(&bytes,
				   take_number(&bytes,
					       flags & EXTENDED_LENGTH ? 2 : 1));
		u64 bit = type < 64 ? SEEN(type) : 0;

		if (attributes->seen & bit && !bytes.overrun) {
			if (type == MP_REACH_NLRI || type == MP_UNREACH_NLRI)
				blame(attributes, type);
			continue;
		}
		attributes->seen |= bit;
		if (bytes.overrun ||
		    !take_attribute(attributes, type, value, as_size)) {
			blame(attributes, type);
			are_readable = false;
		} else {
			check_form(attributes, flags, type, value.left);
		}
	}
	return are_readable;
}

static void require(struct bgp_attributes *attributes, u8 type)
{
	if (!(attributes->seen & SEEN(type)))
		blame(attributes, type);
}

/* For the message after its header. Returns false if some of it cannot be read. */
bool bgp_parse_update(struct bgp_update *update, struct bytes body, size_t as_size)
{
	struct bgp_attributes *said = &update->said;
	bool is_readable;

	update->withdrawn = (struct bgp_prefixes){
		AF_INET, take_bytes(&body, take_number(&body, 2))
	};
	is_readable = bgp_parse_attributes(said,
					   take_bytes(&body,
						      take_number(&body, 2)),
					   as_size);
	update->announced = (struct bgp_prefixes){ AF_INET, body };

	if (body.left)
		require(said, NEXT_HOP);
	if (body.left || said->reached.bytes.left) {
		require(said, ORIGIN);
		require(said, AS_PATH);
	} else if (said->fault) {
		/* The fault may hide prefixes. */
		note_fault(said, BGP_RESET_SESSION, said->culprit);
	}
	if (body.overrun)
		note_fault(said, BGP_RESET_SESSION, 0);
	return is_readable && !body.overrun;
}

/* The family whose first routes @update ends (RFC 4724), or AF_UNSPEC. */
int bgp_end_of_rib(const struct bgp_update *update)
{
	const struct bgp_attributes *said = &update->said;

	if (update->withdrawn.bytes.left || update->announced.bytes.left ||
	    said->unreached.bytes.left || said->seen & ~SEEN(MP_UNREACH_NLRI))
		return AF_UNSPEC;
	return said->seen ? said->unreached.family : AF_INET;
}
