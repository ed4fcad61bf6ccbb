// SPDX-License-Identifier: GPL-2.0
/* Why XDP passes frames to the stack, as the "xdp" of a table's JSON object. */

#include <linux/if_ether.h>

#include "status_xdp.h"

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
	[STRIDEFIB_XDP_REASON_FIREWALL] = { "firewall",
					    "a netfilter hook or a tc filter must see it" },
	[STRIDEFIB_XDP_REASON_QDISC] = { "qdisc",
					 "a qdisc may shape or classify it" },
	[STRIDEFIB_XDP_REASON_CHECKSUM] = { "checksum",
					    "its sender may have left the checksum to a device" },
	[STRIDEFIB_XDP_REASON_HASH] = { "hash",
					"only the stack knows its ECMP hash" },
};

static const char *const kinds[] = {
	[STRIDEFIB_OBSTACLE_KIND_NETFILTER] = "netfilter",
	[STRIDEFIB_OBSTACLE_KIND_TC] = "tc",
	[STRIDEFIB_OBSTACLE_KIND_QDISC] = "qdisc",
	[STRIDEFIB_OBSTACLE_KIND_GENERIC_XDP] = "generic-xdp",
};

static const char *const hooks[] = {
	[STRIDEFIB_OBSTACLE_HOOK_INGRESS] = "ingress",
	[STRIDEFIB_OBSTACLE_HOOK_PREROUTING] = "prerouting",
	[STRIDEFIB_OBSTACLE_HOOK_FORWARD] = "forward",
	[STRIDEFIB_OBSTACLE_HOOK_POSTROUTING] = "postrouting",
	[STRIDEFIB_OBSTACLE_HOOK_EGRESS] = "egress",
};

/* Netfilter's users, by how the names of their functions begin. */
static const struct {
	const char *prefix, *text;
} hook_owners[] = {
	{ "nft_", "an nftables or iptables chain" },
	{ "nf_nat_", "a NAT chain" },
	{ "ipt_", "an iptables-legacy table" },
	{ "ip6t_", "an ip6tables-legacy table" },
	{ "nf_flow_", "a flowtable" },
	{ "nf_hook_run_bpf", "a BPF program" },
	{ "ip_vs_", "IPVS" },
	{ "selinux_", "SELinux" },
};

static struct json *read_passed(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_PASSED_MAX + 1];
	struct json *passed = json_new_object();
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

static struct json *read_stripper(const struct nlattr *nest)
{
	static const char *const settings[2][2] = {
		{ "rxvlan", "rx-vlan-stag-hw-parse" },
		{ "txvlan", "tx-vlan-stag-hw-insert" },
	};
	const struct nlattr *attrs[STRIDEFIB_A_STRIPPER_MAX + 1];
	struct json *stripper = json_new_object();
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

static const char *obstacle_text(u64 kind, const char *name, char *text,
				 size_t size)
{
	size_t i;

	switch (kind) {
	case STRIDEFIB_OBSTACLE_KIND_NETFILTER:
		for (i = 0; i < ARRAY_SIZE(hook_owners); i++)
			if (!strncmp(name, hook_owners[i].prefix,
				     strlen(hook_owners[i].prefix)))
				return hook_owners[i].text;
		snprintf(text, size, "the netfilter hook %s",
			 *name ? name : "with no name");
		return text;
	case STRIDEFIB_OBSTACLE_KIND_TC:
		return "a tc filter";
	case STRIDEFIB_OBSTACLE_KIND_QDISC:
		snprintf(text, size, "the qdisc %s", name);
		return text;
	case STRIDEFIB_OBSTACLE_KIND_GENERIC_XDP:
		return "a generic XDP program";
	default:
		return "something that is newer than this command";
	}
}

static struct json *read_obstacle(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_OBSTACLE_MAX + 1];
	struct json *obstacle = json_new_object();
	char device[IF_NAMESIZE], text[80];
	const char *name = "";
	u64 kind, hook;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_OBSTACLE_MAX);
	kind = netlink_number(attrs[STRIDEFIB_A_OBSTACLE_KIND]);
	hook = netlink_number(attrs[STRIDEFIB_A_OBSTACLE_HOOK]);
	json_put_text(obstacle, "kind",
		      kind < ARRAY_SIZE(kinds) ? kinds[kind] : "unknown");
	json_put_text(obstacle, "hook",
		      hook < ARRAY_SIZE(hooks) ? hooks[hook] : "unknown");
	if (attrs[STRIDEFIB_A_OBSTACLE_IFINDEX]) {
		client_device_name(netlink_number(
					   attrs[STRIDEFIB_A_OBSTACLE_IFINDEX]),
				   device);
		json_put_text(obstacle, "dev", device);
	} else {
		json_put_text(obstacle, "family",
			      family_key(netlink_number(
				      attrs[STRIDEFIB_A_OBSTACLE_FAMILY])));
	}
	if (attrs[STRIDEFIB_A_OBSTACLE_NAME]) {
		name = mnl_attr_get_str(attrs[STRIDEFIB_A_OBSTACLE_NAME]);
		json_put_text(obstacle, "name", name);
	}
	json_put_text(obstacle, "text",
		      obstacle_text(kind, name, text, sizeof(text)));
	return obstacle;
}

struct json *status_read_xdp(const struct nlattr *nest)
{
	struct json *xdp = json_new_object();
	struct json *passed = json_put_array(xdp, "passed");
	struct json *strippers = json_put_array(xdp, "hidden_tags");
	struct json *obstacles = json_put_array(xdp, "obstacles");
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest) {
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_XDP_PASSED)
			json_append(passed, read_passed(attr));
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_XDP_STRIPPER)
			json_append(strippers, read_stripper(attr));
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_XDP_OBSTACLE)
			json_append(obstacles, read_obstacle(attr));
	}
	return xdp;
}

static size_t count_of(struct json *table, const char *key)
{
	return json_get(table, key) ? json_count(json_get(table, key)) : 0;
}

static void print_obstacle(FILE *out, const char *before, struct json *obstacle,
			   bool is_bypassed)
{
	fprintf(out, "%s%s %s at %s ", before,
		is_bypassed ? "XDP bypasses" :
			      "the stack gets the frames that meet",
		json_text(obstacle, "text"), json_text(obstacle, "hook"));
	if (json_get(obstacle, "dev"))
		fprintf(out, "of %s\n", json_text(obstacle, "dev"));
	else
		fprintf(out, "(%s)\n",
			strcmp(json_text(obstacle, "family"), "inet") ? "IPv6" :
									"IPv4");
}

/* A line for each thing that is in the way of @table's forwarders. */
void status_print_obstacles(FILE *out, const char *before, struct json *table)
{
	struct json *xdp = json_get(table, "xdp"), *each;
	size_t bypassing = count_of(table, "bypass_firewall");
	bool all_bypass = bypassing &&
			  bypassing == count_of(table, "xdp_devices");

	if (!xdp)
		return;
	json_for_each(each, json_get(xdp, "obstacles"))
		print_obstacle(out, before, each, all_bypass);
	json_for_each(each, json_get(xdp, "hidden_tags")) {
		const char *device = json_text(each, "dev");
		bool of_peer = json_flag(each, "of_peer");

		fprintf(out,
			"%s%s hides VLAN tags from XDP, so the stack gets its frames; 'ethtool -K %s %s off'%s ends that\n",
			before, device, of_peer ? "PEER" : device,
			json_text(each, "setting"),
			of_peer ? " for its peer" : "");
	}
}
