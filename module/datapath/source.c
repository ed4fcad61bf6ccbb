// SPDX-License-Identifier: GPL-2.0
/*
 * The checks of an IPv4 packet's source that are part of the kernel's route
 * lookup, and so are skipped with it: martians, the reverse path filter (RPF), and
 * whether to send a redirect. They look the source up as if to route a reply.
 */

#include <net/ip.h>
#include <net/ip_fib.h>
#include <net/xfrm.h>

#include "table/attach.h"
#include "nexthop/paths.h"
#include "lookup.h"

/* For @type, where a table that follows cannot say. */
#define RTN_UNKNOWN __RTN_MAX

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

static struct reverse_path followed_path(const struct sfib_routes *routes,
					 struct sfib_flow *reply)
{
	const struct fib_nh_common *nhc = NULL;
	enum stridefib_reason reason;
	struct sfib_result res;

	if (reply->fl.flowi_oif)
		return (struct reverse_path){ RTN_UNKNOWN };
	reason = sfib_find_route(routes, reply, SFIB_UNMATCHED, &res);
	/* Only a table that follows all has seen the rest of the rules. */
	if (reason == STRIDEFIB_REASON_NO_ROUTE && routes->follower->others)
		return (struct reverse_path){ RTN_UNSPEC };
	if (!reason && sfib_nh_refuses(res.route))
		return (struct reverse_path){ RTN_UNSPEC };
	if (!reason)
		nhc = sfib_paths_first_alive(res.route);
	if (!nhc)
		return (struct reverse_path){ RTN_UNKNOWN };
	return by_kernel_path(RTN_UNICAST, res.route->key.info, nhc, reply);
}

/* A reply would meet the table of the device that the packet leaves by. */
static const struct sfib_nexthop *loaded_route(struct sfib_flow *reply)
{
	const struct sfib_attachment *attachment =
		sfib_attached(reply->sn, reply->fl.flowi_iif);
	const struct sfib_routes *routes;
	struct sfib_result res;

	if (!attachment || (attachment->shadow && !reply->shadow))
		return NULL;
	routes = rcu_dereference(attachment->table->routes);
	/* A table that follows has nothing that the kernel lacks. */
	if (routes->follower ||
	    sfib_find_route(routes, reply, SFIB_UNMATCHED, &res))
		return NULL;
	if (!reply->fl.flowi_oif)
		return res.route;
	return sfib_fib_match(&routes->fib[SFIB_INET],
			      &(struct trie_prefix){ reply->dst, 32 },
			      reply->fl.flowi_oif);
}

static struct reverse_path loaded_path(struct sfib_flow *reply)
{
	const struct sfib_nexthop *route = loaded_route(reply), *path;
	int oif = reply->fl.flowi_oif;
	struct fib_result res;

	if (route && sfib_nh_forwards(route)) {
		path = sfib_nh_through(route, oif);
		return (struct reverse_path){
			.type = RTN_UNICAST,
			.same_device = sfib_nh_through(route, reply->dev->ifindex),
			.on_link = path && !path->key.gateway_family,
		};
	}
	if (route || fib_lookup(reply->sn->net, &reply->fl.u.ip4, &res,
				oif ? FIB_LOOKUP_IGNORE_LINKSTATE : 0))
		return (struct reverse_path){ RTN_UNSPEC };
	return by_kernel_path(res.type, res.fi, FIB_RES_NHC(res), reply);
}

static struct reverse_path find_reverse_path(const struct sfib_routes *routes,
					     struct sfib_flow *reply)
{
	return routes->follower ? followed_path(routes, reply) :
				  loaded_path(reply);
}

/*
 * The RPF check. Returns an error, -EAGAIN if only the kernel knows, or whether the
 * source is on link.
 */
static noinline int check_reverse_path(const struct sfib_routes *routes,
				       const struct sfib_flow *flow,
				       struct in_device *in_dev, int oif,
				       int rp_filter, bool may_redirect)
{
	struct reverse_path path;
	struct sfib_flow reply;

	sfib_flow_reverse(&reply, flow, oif);
	path = find_reverse_path(routes, &reply);
	if (path.type == RTN_UNKNOWN)
		return -EAGAIN;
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
	path = find_reverse_path(routes, &reply);
	if (path.type == RTN_UNKNOWN)
		return -EAGAIN;
	return path.type == RTN_UNICAST && path.on_link;
}

/* Where it needs no reverse path, the kernel asks its devices and not its routes. */
static noinline bool is_own_address(struct net *net, __be32 saddr)
{
	return !net->ipv4.fib_has_custom_local_routes &&
	       !sfib_has_rules(net, SFIB_INET) &&
	       __ip_dev_find(net, saddr, false);
}

/* Could the sender, a neighbour, have reached the nexthop by itself? */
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

/**
 * sfib_validate_source() - do what fib_validate_source() would
 * @routes: the table's
 * @flow: of IPv4
 * @res: where it goes; a device of NULL means to the router. If it has no path,
 *	the kernel has routed it, and seen to redirects.
 *
 * A loaded table gets the outcome in @res. One that follows takes only a source
 * that passes, and leaves it to the kernel to drop, count, log and answer.
 *
 * Return: why the flow is left to the kernel, or 0.
 */
enum stridefib_reason sfib_validate_source(const struct sfib_routes *routes,
					   const struct sfib_flow *flow,
					   struct sfib_result *res)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);
	__be32 saddr = flow->fl.u.ip4.saddr;
	int rp_filter, on_link;
	bool may_redirect;

	if (unlikely(!in_dev))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	if (routes->follower && unlikely(fib_num_tclassid_users(flow->sn->net)))
		return STRIDEFIB_REASON_REALM;

	rp_filter = IN_DEV_RPFILTER(in_dev);
	if (rp_filter && flow->skb && secpath_exists(flow->skb))
		rp_filter = 0;
	may_redirect = res->dev == flow->dev && (res->nh || res->nhc) &&
		       IN_DEV_TX_REDIRECTS(in_dev);
	if (!rp_filter && !may_redirect &&
	    (likely(!sfib_maybe_local(&flow->sn->local, SFIB_MARTIANS,
				      key_from_u32(ntohl(saddr)))) ||
	     IN_DEV_ACCEPT_LOCAL(in_dev)))
		return 0;

	if (!rp_filter && !may_redirect && is_own_address(flow->sn->net, saddr))
		on_link = -EINVAL;
	else
		on_link = check_reverse_path(routes, flow, in_dev,
					     res->dev ? res->dev->ifindex : 0,
					     rp_filter, may_redirect);
	res->redirect = on_link > 0 && may_redirect &&
			deserves_redirect(res, saddr, in_dev);
	if (routes->follower)
		return on_link < 0 || res->redirect ?
			       STRIDEFIB_REASON_SOURCE_CHECK :
			       0;
	if (on_link < 0) {
		res->source_error = on_link;
		res->verdict = STRIDEFIB_VERDICT_DROP;
	}
	return 0;
}

/* Count and log a packet that is dropped for its source, as the kernel does. */
void sfib_report_source(const struct sfib_flow *flow, int error)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);

	if (error == -EXDEV)
		NET_INC_STATS(flow->sn->net, LINUX_MIB_IPRPFILTER);
	if (IS_ENABLED(CONFIG_IP_ROUTE_VERBOSE) && in_dev &&
	    IN_DEV_LOG_MARTIANS(in_dev))
		net_warn_ratelimited("IPv4: martian source %pI4 from %pI4, on dev %s\n",
				     &flow->fl.u.ip4.daddr,
				     &flow->fl.u.ip4.saddr, flow->dev->name);
}
