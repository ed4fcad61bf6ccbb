// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of an IPv4 packet's source that are part of the kernel's route
 * lookup, and so are skipped with it: martians, and rp_filter. They look the
 * source up as if a reply were to be routed, in our tables too.
 */

#include <net/ip.h>
#include <net/ip_fib.h>
#include <net/xfrm.h>

#include "forward.h"

/* The route to a packet's source. Without one, @type is RTN_UNSPEC. */
struct reverse_path {
	u8 type;
	bool same_device;
	bool on_link;
};

/* Does the local table, or a rule before the main one, settle this lookup? */
bool sfib_kernel_first4(struct sfib_flow *flow)
{
	bool maybe_local = sfib_flow_maybe_local(flow);
	struct net *net = flow->sn->net;
	struct fib_result res;
	struct fib_lookup_arg arg = { .result = &res, .flags = FIB_LOOKUP_NOREF };

	if (net->ipv4.fib_has_custom_rules) {
		if (!maybe_local && sfib_rules_lead_to(flow, 0))
			return false;
		fib_rules_lookup(net->ipv4.rules_ops, &flow->fl, 0, &arg);
		return sfib_rule_is_first(arg.rule);
	}
	/* Without rules, the local and main tables are one trie. */
	return maybe_local && !fib_lookup(net, &flow->fl.u.ip4, &res, 0) &&
	       res.fi->fib_tb_id == RT_TABLE_LOCAL;
}

/* A table that follows has nothing that the kernel lacks. */
static const struct sfib_nexthop *look_back_in_table(struct sfib_flow *back)
{
	const struct sfib_table *table = sfib_attached(back->sn,
						       back->fl.flowi_iif);
	struct trie_prefix host = { back->dst, 32 };
	const struct sfib_routes *routes;
	const struct sfib_fib *fib;

	routes = table ? rcu_dereference(table->routes) : NULL;
	if (!routes || routes->follower || sfib_kernel_first4(back))
		return NULL;
	fib = &routes->fib[SFIB_INET];
	if (back->fl.flowi_oif)
		return sfib_fib_match(fib, &host, back->fl.flowi_oif);
	return sfib_fib_nexthop(fib, trie_lookup(&fib->trie, host.key), host.key);
}

static struct reverse_path look_back(struct sfib_flow *back, int flags)
{
	const struct sfib_nexthop *nh = look_back_in_table(back), *path;
	struct fib_result res;

	if (nh && sfib_nh_forwards(nh)) {
		path = sfib_nh_through(nh, back->fl.flowi_oif);
		return (struct reverse_path){
			.type = RTN_UNICAST,
			.same_device = sfib_nh_through(nh, back->dev->ifindex),
			.on_link = path && !path->key.gateway_family,
		};
	}
	if (nh || fib_lookup(back->sn->net, &back->fl.u.ip4, &res, flags))
		return (struct reverse_path){ .type = RTN_UNSPEC };
	return (struct reverse_path){
		.type = res.type,
		.same_device = fib_info_nh_uses_dev(res.fi, back->dev),
		.on_link = FIB_RES_NHC(res)->nhc_scope >= RT_SCOPE_HOST,
	};
}

static int check_reverse_path(struct sfib_net *sn, struct sk_buff *skb,
			      struct in_device *in_dev, int oif, int rp_filter)
{
	struct sfib_flow there, reply;
	struct reverse_path back;

	sfib_flow_of_packet(&there, sn, skb, in_dev->dev, SFIB_INET);
	sfib_flow_reverse(&reply, &there, oif);
	back = look_back(&reply, 0);
	if (back.type == RTN_UNSPEC)
		return rp_filter ? -EXDEV : 0;
	if (back.type != RTN_UNICAST &&
	    !(back.type == RTN_LOCAL && IN_DEV_ACCEPT_LOCAL(in_dev)))
		return -EINVAL;
	if (back.same_device)
		return back.on_link;
	if (!rcu_access_pointer(in_dev->ifa_list))
		return rp_filter ? -EXDEV : 0;
	if (rp_filter == 1)
		return -EXDEV;
	if (oif != in_dev->dev->ifindex)
		return 0;

	/* Only a redirect depends on this. */
	reply.fl.flowi_oif = oif;
	back = look_back(&reply, FIB_LOOKUP_IGNORE_LINKSTATE);
	return back.type == RTN_UNICAST && back.on_link;
}

/**
 * sfib_check_source4() - do what fib_validate_source() would
 * @sn: the namespace
 * @skb: the packet
 * @in_dev: where it arrived
 * @oif: where it is to leave, or 0 if it is for the router
 *
 * Return: negative to drop it; 1 if it leaves where it arrived, and its sender
 * is a neighbour; else 0.
 */
int sfib_check_source4(struct sfib_net *sn, struct sk_buff *skb,
		       struct in_device *in_dev, int oif)
{
	int rp_filter = secpath_exists(skb) ? 0 : IN_DEV_RPFILTER(in_dev);
	bool turns_back = oif == in_dev->dev->ifindex;
	const struct iphdr *iph = ip_hdr(skb);
	int result;

	if (!rp_filter && !(turns_back && IN_DEV_TX_REDIRECTS(in_dev)) &&
	    IN_DEV_ACCEPT_LOCAL(in_dev))
		return 0;

	result = check_reverse_path(sn, skb, in_dev, oif, rp_filter);
	if (result >= 0)
		return result && turns_back;

	if (result == -EXDEV)
		NET_INC_STATS(sn->net, LINUX_MIB_IPRPFILTER);
	if (IS_ENABLED(CONFIG_IP_ROUTE_VERBOSE) && IN_DEV_LOG_MARTIANS(in_dev))
		net_warn_ratelimited("IPv4: martian source %pI4 from %pI4, on dev %s\n",
				     &iph->daddr, &iph->saddr, in_dev->dev->name);
	return result;
}
