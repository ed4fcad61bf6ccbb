// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of an IPv4 packet's source that are part of the kernel's route
 * lookup, and so are skipped with it: martians, the reverse path filter (RPF), and
 * whether to send a redirect. They look the source up as if to route a reply.
 */

#include <net/ip.h>
#include <net/ip_fib.h>
#include <net/xfrm.h>

#include "lookup.h"
#include "nexthop/paths.h"
#include "source.h"

/* The route to a packet's source. Without one, @type is RTN_UNSPEC. */
struct reverse_path {
	u8 type;
	bool same_device;
	bool on_link;
};

static struct reverse_path by_kernel_path(u8 type, struct fib_info *info,
					  const struct fib_nh_common *nhc,
					  const struct sfib_flow *reply)
{
	return (struct reverse_path){
		.type = type,
		.same_device = fib_info_nh_uses_dev(info, reply->dev),
		.on_link = nhc->nhc_scope >= RT_SCOPE_HOST,
	};
}

/* By our routes if they can tell, and else by the kernel's lookup. */
static struct reverse_path find_reverse_path(struct sfib_flow *reply)
{
	int flags = reply->fl.flowi_oif ? FIB_LOOKUP_IGNORE_LINKSTATE : 0;
	const struct fib_nh_common *nhc = NULL;
	struct sfib_result ours;
	struct fib_result res;

	if (!reply->fl.flowi_oif &&
	    !sfib_find_route(reply, SFIB_UNMATCHED, &ours)) {
		if (sfib_nh_refuses(ours.route))
			return (struct reverse_path){ RTN_UNSPEC };
		nhc = sfib_paths_first_alive(ours.route);
	}
	if (nhc)
		return by_kernel_path(RTN_UNICAST, ours.route->key.info, nhc,
				      reply);
	if (fib_lookup(reply->sn->net, &reply->fl.u.ip4, &res, flags))
		return (struct reverse_path){ RTN_UNSPEC };
	return by_kernel_path(res.type, res.fi, FIB_RES_NHC(res), reply);
}

/* The RPF check. Returns an error, or whether the source is on link. */
static noinline int check_reverse_path(const struct sfib_flow *flow,
				       struct in_device *in_dev, int oif,
				       int rp_filter, bool may_redirect)
{
	struct reverse_path path;
	struct sfib_flow reply;

	sfib_flow_reverse(&reply, flow, oif);
	path = find_reverse_path(&reply);
	if (path.type == RTN_UNSPEC)
		return rp_filter ? -EXDEV : 0;
	if (path.type != RTN_UNICAST &&
	    !(path.type == RTN_LOCAL && IN_DEV_ACCEPT_LOCAL(in_dev)))
		return -EINVAL;
	if (path.same_device)
		return path.on_link;
	if (!rcu_access_pointer(in_dev->ifa_list))
		return rp_filter ? -EXDEV : 0;
	if (rp_filter == 1)
		return -EXDEV;
	if (!may_redirect)
		return 0;

	reply.fl.flowi_oif = oif;
	path = find_reverse_path(&reply);
	return path.type == RTN_UNICAST && path.on_link;
}

/* Where it needs no reverse path, the kernel asks its devices and not its routes. */
static noinline bool is_own_address(struct net *net, __be32 saddr)
{
	return !net->ipv4.fib_has_custom_local_routes &&
	       !sfib_kernel_walks_rules(net, SFIB_INET) &&
	       __ip_dev_find(net, saddr, false);
}

/* True if the sender is a neighbour that could have reached the nexthop by itself. */
static noinline bool deserves_redirect(const struct sfib_result *res,
				       __be32 saddr, struct in_device *in_dev)
{
	const struct in_ifaddr *ifa;
	const void *gateway;
	bool has_gateway4 = sfib_result_gateway(res, &gateway) == AF_INET;

	if (IN_DEV_SHARED_MEDIA(in_dev))
		return true;
	in_dev_for_each_ifa_rcu(ifa, in_dev)
		if (inet_ifa_match(saddr, ifa) &&
		    (!has_gateway4 ||
		     inet_ifa_match(*(const __be32 *)gateway, ifa)))
			return true;
	return false;
}

static bool may_be_martian(struct sfib_net *sn, __be32 saddr)
{
	return sfib_maybe_local(&sn->local, SFIB_MARTIANS,
				key_from_u32(ntohl(saddr)));
}

/*
 * True if @dev needs no RPF lookup of @saddr, for an IPv4 packet that leaves by
 * another device.
 */
bool sfib_source_is_plain(struct sfib_net *sn, const struct net_device *dev,
			  __be32 saddr)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);

	/* As IN_DEV_RPFILTER(), without its way from the device to the namespace. */
	return likely(in_dev && IN_DEV_FORWARD(in_dev) &&
		      !(IN_DEV_CONF_GET(in_dev, RP_FILTER) |
			READ_ONCE(IPV4_DEVCONF_ALL(sn->net, RP_FILTER)) |
			fib_num_tclassid_users(sn->net))) &&
	       sfib_is_remote(&sn->local, SFIB_MARTIANS,
			      key_from_u32(ntohl(saddr)));
}

/*
 * As fib_validate_source(), for an IPv4 flow that @res forwards. Only a source that passes
 * is taken. It is for the kernel to drop, count, log and redirect.
 */
enum stridefib_reason sfib_validate_source(const struct sfib_flow *flow,
					   const struct sfib_result *res)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);
	__be32 saddr = flow->fl.u.ip4.saddr;
	int rp_filter, on_link;
	bool may_redirect;

	if (unlikely(!in_dev))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	if (unlikely(fib_num_tclassid_users(flow->sn->net)))
		return STRIDEFIB_REASON_REALM;

	rp_filter = IN_DEV_RPFILTER(in_dev);
	if (rp_filter && flow->skb && secpath_exists(flow->skb))
		rp_filter = 0;
	may_redirect = res->dev == flow->dev && IN_DEV_TX_REDIRECTS(in_dev);
	if (!rp_filter && !may_redirect &&
	    (likely(!may_be_martian(flow->sn, saddr)) ||
	     IN_DEV_ACCEPT_LOCAL(in_dev)))
		return 0;

	if (!rp_filter && !may_redirect && is_own_address(flow->sn->net, saddr))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	on_link = check_reverse_path(flow, in_dev, res->dev->ifindex, rp_filter,
				     may_redirect);
	if (on_link < 0)
		return STRIDEFIB_REASON_SOURCE_CHECK;
	return on_link && may_redirect && deserves_redirect(res, saddr, in_dev) ?
		       STRIDEFIB_REASON_REDIRECT :
		       0;
}
