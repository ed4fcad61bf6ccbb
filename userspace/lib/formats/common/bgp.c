// SPDX-License-Identifier: GPL-2.0

#include "bgp.h"

#define EXTENDED_LENGTH 0x10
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
	AS_PATH = 2,
	NEXT_HOP,
	MP_REACH_NLRI = 14,
	MP_UNREACH_NLRI
};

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

bool bgp_is_add_path_list(struct bgp_prefixes list)
{
	return count_defaults(list, PATH_ID_SIZE) >= 0;
}

static bool measure_path(struct bytes path, size_t as_size, u32 *length)
{
	for (*length = 0; path.left;) {
		u32 type = take_number(&path, 1), count = take_number(&path, 1);

		if (type < AS_SET || type > AS_CONFED_SET)
			return false;
		take_bytes(&path, count * as_size);
		*length += type == AS_SEQUENCE ? count : type == AS_SET;
	}
	return !path.overrun;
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

	if (is_whole)
		attributes->reached.family = take_family(value);
	attributes->mp_nexthop = take_nexthop(
		take_bytes(value, take_number(value, 1)));
	if (is_whole && value->left)
		take_number(value, 1); /* reserved */
	attributes->reached.bytes = *value;
}

/* Returns false if they are malformed. */
bool bgp_parse_attributes(struct bgp_attributes *attributes, struct bytes bytes,
			  size_t as_size)
{
	*attributes = (struct bgp_attributes){};
	while (bytes.left) {
		u32 flags = take_number(&bytes, 1), type = take_number(&bytes, 1);
		struct bytes value =
			take_bytes(&bytes,
				   take_number(&bytes,
					       flags & EXTENDED_LENGTH ? 2 : 1));

		switch (type) {
		case AS_PATH:
			/* Some collectors name the wrong size of AS number. */
			if (!measure_path(value, as_size,
					  &attributes->path_length) &&
			    !measure_path(value, as_size == 2 ? 4 : 2,
					  &attributes->path_length))
				return false;
			break;
		case NEXT_HOP:
			attributes->nexthop = take_nexthop(value);
			break;
		case MP_REACH_NLRI:
			take_reach(attributes, &value);
			break;
		case MP_UNREACH_NLRI:
			attributes->unreached.family = take_family(&value);
			attributes->unreached.bytes = value;
			break;
		}
		if (value.overrun)
			return false;
	}
	return !bytes.overrun;
}
