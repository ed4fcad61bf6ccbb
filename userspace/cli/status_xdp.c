// SPDX-License-Identifier: GPL-2.0
/* Why XDP passes frames to the stack, as the "xdp" of a table's JSON object. */

#include <linux/if_ether.h>

#include "status.h"

static const struct {
	const char *name, *text;
} reasons[] = {
	{ "unknown", "a reason that is newer than this command" },
	[STRIDEFIB_XDP_REASON_PROTOCOL] = { "protocol", "not TCP, UDP or ping" },
	[STRIDEFIB_XDP_REASON_HEADER] = { "header",
					  "a fragment, IPv4 options, or a faulty header" },
	[STRIDEFIB_XDP_REASON_TTL] = { "ttl", "the TTL or hop limit ends here" },
	[STRIDEFIB_XDP_REASON_LINK_ADDRESS] = { "link-address",
						"not sent to the device's own address" },
	[STRIDEFIB_XDP_REASON_STRIPPED_TAG] = { "stripped-tag",
						"the device hides VLAN tags from XDP" },
	[STRIDEFIB_XDP_REASON_VLAN] = { "vlan",
					"a tag of no VLAN that is up here" },
	[STRIDEFIB_XDP_REASON_BOND] = { "bond",
					"a backup port, or a bond whose choice of port cannot be known" },
	[STRIDEFIB_XDP_REASON_IN_DEVICE] = { "in-device",
					     "a bridge, a macvlan or the like takes the frame" },
	[STRIDEFIB_XDP_REASON_OUT_DEVICE] = { "out-device",
					      "the route's device takes no frames from XDP" },
	[STRIDEFIB_XDP_REASON_NO_TABLE] = { "no-table",
					    "no table routes for its device" },
	[STRIDEFIB_XDP_REASON_LOOKUP] = { "lookup",
					  "for the router, refused, or left to the kernel" },
	[STRIDEFIB_XDP_REASON_SOURCE_CHECK] = { "source-check",
						"its source fails a check, or may earn a redirect" },
	[STRIDEFIB_XDP_REASON_IPSEC] = { "ipsec",
					 "the namespace has IPsec policies" },
	[STRIDEFIB_XDP_REASON_IPV6_SETTING] = { "ipv6-setting",
						"proxy_ndp is on, or IPv6 or its forwarding is off" },
	[STRIDEFIB_XDP_REASON_MTU] = { "mtu", "too large to leave as it is" },
	[STRIDEFIB_XDP_REASON_NEIGHBOUR] = { "neighbour",
					     "the stack must find or check the neighbour" },
};

static struct json_object *read_passed(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_PASSED_MAX + 1];
	struct json_object *passed = json_object_new_object();
	u64 reason;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_PASSED_MAX);
	reason = netlink_number(attrs[STRIDEFIB_A_PASSED_REASON]);
	if (reason >= ARRAY_SIZE(reasons))
		reason = 0;
	json_put_text(passed, "reason", reasons[reason].name);
	json_put_text(passed, "text", reasons[reason].text);
	json_put_number(passed, "packets",
			netlink_number(attrs[STRIDEFIB_A_PASSED_PACKETS]));
	return passed;
}

static struct json_object *read_stripper(const struct nlattr *nest)
{
	static const char *const settings[2][2] = {
		{ "rxvlan", "rx-vlan-stag-hw-parse" },
		{ "txvlan", "tx-vlan-stag-hw-insert" },
	};
	const struct nlattr *attrs[STRIDEFIB_A_STRIPPER_MAX + 1];
	struct json_object *stripper = json_object_new_object();
	char device[IF_NAMESIZE];
	bool of_peer, is_stag;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_STRIPPER_MAX);
	of_peer = attrs[STRIDEFIB_A_STRIPPER_PEER];
	is_stag = netlink_number(attrs[STRIDEFIB_A_STRIPPER_PROTOCOL]) ==
		  ETH_P_8021AD;
	client_device_name(netlink_number(attrs[STRIDEFIB_A_STRIPPER_IFINDEX]),
			   device);
	json_put_text(stripper, "dev", device);
	json_put_text(stripper, "setting", settings[of_peer][is_stag]);
	json_put_flag(stripper, "of_peer", of_peer);
	return stripper;
}

struct json_object *status_read_xdp(const struct nlattr *nest)
{
	struct json_object *xdp = json_object_new_object();
	struct json_object *passed = json_put_array(xdp, "passed");
	struct json_object *strippers = json_put_array(xdp, "hidden_tags");
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest) {
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_XDP_PASSED)
			json_object_array_add(passed, read_passed(attr));
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_XDP_STRIPPER)
			json_object_array_add(strippers, read_stripper(attr));
	}
	return xdp;
}

/* A line for each port of @table that keeps XDP from its VLANs, with the cure. */
void status_print_hidden_tags(FILE *out, const char *before,
			      struct json_object *table)
{
	struct json_object *xdp = json_get(table, "xdp"), *each;

	if (!xdp)
		return;
	json_for_each(each, json_get(xdp, "hidden_tags")) {
		const char *device = json_text(each, "dev");
		bool of_peer = json_object_get_boolean(json_get(each, "of_peer"));

		fprintf(out,
			"%s%s hides VLAN tags from XDP, so the stack gets its frames; 'ethtool -K %s %s off'%s ends that\n",
			before, device, of_peer ? "PEER" : device,
			json_text(each, "setting"),
			of_peer ? " for its peer" : "");
	}
}
