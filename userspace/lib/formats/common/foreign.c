// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <fnmatch.h>

#include "foreign.h"

/* Signs are at a line's start, and matching all of a long one would only take time. */
#define SIGN_MAX 200

#define FROM_KERNEL \
	"on the router that has it, save what 'ip route' and 'ip -6 route' print"
#define FROM_PEER                                                                      \
	"write its routes as rows of PREFIX GATEWAY, or peer it with BIRD or FRR and " \
	"save their 'birdc show route' or \"vtysh -c 'show ip route'\""

static const struct foreign formats[] = {
	{ "a web page", "the download has probably failed",
	  "<!doctype*\n<html*\n<head*\n<[?]xml*" },
	{ "an error page", "the download has probably failed",
	  "access denied*\nerror [0-9][0-9][0-9]*\n*too many requests*\n*rate limit exceeded*\n[45][0-9][0-9] forbidden*",
	  true },
	{ "what 'bgpctl show rib' prints", "save an MRT dump instead",
	  "flags *destination *gateway *lpref *", true },
	{ "a table of pf's", "keep only its prefixes, one on a line",
	  "table <*> *{*" },
	{ "a prefix list of BIRD, nftables or a router",
	  "keep only its prefixes, one on a line",
	  "*[a-z0-9_] = [[{]*\n*ip prefix-list *\n*ipv6 prefix-list *\nprefix-set *\nprefix-list * {*\npolicy-options {*\n]\n];" },
	{ "a configuration of Junos or VyOS", FROM_PEER,
	  "set routing-options *\nrouting-options {*\nset protocols static*\nroute * next-hop *" },
	{ "a configuration of BIRD", "save what 'birdc show route' prints",
	  "protocol * {*\nrouter id *;\nroute [0-9a-f:]*/*;*" },
	{ "a configuration of FRR or Cisco",
	  "save what \"vtysh -c 'show ip route'\" prints",
	  "frr version *\nbuilding configuration*\nip route [0-9]*\nipv6 route [0-9a-f:]*/*\nip route vrf *" },
	{ "FRR's account of one prefix",
	  "save what \"vtysh -c 'show ip route'\" prints", "routing entry for *" },
	{ "what 'show ip bgp' prints",
	  "save what \"vtysh -c 'show ip route'\" prints, or an MRT dump",
	  "bgp table version is *\nnetwork * next hop * metric locprf *", true },
	{ "FortiGate's table or configuration", FROM_PEER,
	  "routing table for vrf=*\nconfig router static*\ncodes: k - kernel, *" },
	{ "what 'show ip route' prints on Cisco's routers and their like",
	  FROM_PEER,
	  "gateway of last resort*\ncodes: [cl] - *\nipv6 routing table - *\nip route table for vrf *\n"
	  "*ubest/mbest*\n[a-z]* [[][0-9]*/[0-9]*] via *\n[a-z]* is directly connected, *" },
	{ "what 'show route' prints on Junos", FROM_PEER,
	  "*.0: * destinations, *\n*/* [*+-][[]*/[0-9]*]*" },
	{ "Huawei's table or configuration", FROM_PEER,
	  "route flags: r - relay*\ndestination/mask * proto *\nip route-static *",
	  true },
	{ "Nokia's table", FROM_PEER,
	  "*route table (router: *\ndest prefix[[]flags]*" },
	{ "MikroTik's table or configuration", FROM_PEER,
	  "/ip route*\n/ipv6 route*\nadd *dst-address=*\nflags: *- disabled*\nflags: *- dynamic*\ncolumns: dst-address*",
	  true },
	{ "what 'route print' prints on Windows", FROM_PEER,
	  "interface list\nactive routes:\nnetwork destination * netmask * gateway * interface *" },
	{ "a configuration of netplan", FROM_KERNEL, "network:\n- to: *\nto: *" },
	{ "a configuration of systemd-networkd or NetworkManager", FROM_KERNEL,
	  "[[]route]\ndestination=*\nroute[0-9]*=*\naddress[0-9]*=*" },
	{ "a configuration of ifupdown", FROM_KERNEL,
	  "iface * inet*\nup *route add *\npost-up *" },
	{ "a configuration of OpenWrt", FROM_KERNEL,
	  "config route*\noption target *" },
	{ "a script for route(8)", FROM_KERNEL,
	  "*route add -net *\n*route add -host *\n*route add default gw *\n*route add * mask *" },
	{ "the kernel's /proc/net/route", FROM_KERNEL,
	  "iface?destination?gateway*refcnt*", true },
	{ "bgpdump's long form",
	  "save what 'bgpdump -m' prints, or give the MRT file itself",
	  "type: table_dump*\ntype: bgp4mp*\ntime: */*/* *:*" },
	{ "a registry's list of address ranges", "write them as prefixes",
	  "*|*|ipv[46]|*" },
	{ "a list of address ranges", "write them as prefixes",
	  "*:[0-9]*.*.*.*[0-9]-[0-9]*.*.*.*[0-9]" },
	{ "an ipset",
	  "keep only its prefixes, one on a line, and give those with 'nomatch' to --allow",
	  "create * hash:*\ntype: hash:*" },
};

/* The format that @line is a sign of, or NULL. */
const struct foreign *foreign_format(const char *line)
{
	char *text = strndupa(line + strspn(line, " \t"), SIGN_MAX);
	char *end = strchr(text, '\0'), sign[SIGN_MAX];
	const struct foreign *format;
	const char *next;
	size_t size;

	while (end > text && isblank((u8)end[-1]))
		*--end = '\0';
	for (format = formats; format < formats + ARRAY_SIZE(formats); format++) {
		for (next = format->signs; *next; next += size + !!next[size]) {
			size = strcspn(next, "\n");
			*(char *)mempcpy(sign, next, size) = '\0';
			if (!fnmatch(sign, text, FNM_CASEFOLD))
				return format;
		}
	}
	return NULL;
}

int foreign_refuse(const struct foreign *format, struct error *error)
{
	return fail(error, "this is %s, which is not read; %s", format->name,
		    format->instead);
}
