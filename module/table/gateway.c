// SPDX-License-Identifier: GPL-2.0
/* Checks an own nexthop by the rules of the kernel's FIB, and finds its devices. */

#include <net/ip6_route.h>
#include <net/ip_fib.h>
#include <net/route.h>

#include "gateway.h"
#include "kernel/fib.h"
#include "own_match.h"
#include "recursion.h"

static struct net_device *device_of(struct net *net,
				    const struct sfib_own_path *path, int ifindex)
{
	if (!*path->device)
		return NULL;
	return dev_get_by_index_rcu(net, ifindex) ?:
		       dev_get_by_name_rcu(net, path->device);
}

/* @dev, or if that is NULL any device, if a link route of the table's own reaches @gateway there. */
static struct net_device *own_link_to(const struct sfib_own_context *context,
				      enum sfib_family family,
				      const struct in6_addr *gateway,
				      struct net_device *dev)
{
	struct sfib_own_match match = { { sfib_key6(gateway),
					  sfib_width(family) } };

	while (context->routes &&
	       sfib_own_next(&context->routes->fib[family], &match)) {
		const struct sfib_own_nexthop *own = match.route->key.own;
		struct net_device *link;

		if (own->key.paths != 1 || own->key.path->gateway_family)
			continue;
		link = device_of(context->sn->net, own->key.path,
				 own->link->ifindex);
		if (link && link->flags & IFF_UP && (!dev || dev == link))
			return link;
	}
	return NULL;
}

/* IPv6 looks in the route's own table before it asks the rules. */
static struct net_device *link_in_main6(struct net *net,
					const struct flowi6 *fl6, int flags)
{
	const struct fib6_table *table = sfib_kernel_table6(net, RT_TABLE_MAIN);
	const struct fib6_info *route = sfib_match6(table, fl6, flags);

	if (!route || route->nh || route->fib6_flags & RTF_REJECT ||
	    route->fib6_nh->fib_nh_gw_family)
		return NULL;
	return route->fib6_nh->fib_nh_dev;
}

static struct net_device *kernel_link_to(const struct sfib_own_context *context,
					 const struct sfib_own_path *path,
					 struct net_device *dev)
{
	int oif = dev ? dev->ifindex : 0, vrf = dev ? 0 : context->use.vrf;
	struct flowi6 fl6 = { .daddr = path->gateway,
			      .flowi6_oif = oif,
			      .flowi6_l3mdev = vrf };
	struct flowi4 fl4 = {
		.daddr = path->gateway.s6_addr32[0],
		.flowi4_scope = RT_SCOPE_LINK,
		.flowi4_oif = oif,
		.flowi4_iif = LOOPBACK_IFINDEX,
		.flowi4_l3mdev = vrf,
	};
	int flags6 = RT6_LOOKUP_F_IFACE | RT6_LOOKUP_F_IGNORE_LINKSTATE;
	struct net *net = context->sn->net;
	struct net_device *link = NULL;
	struct fib_result res;

	if (path->gateway_family == AF_INET6)
		link = (vrf ? NULL : link_in_main6(net, &fl6, flags6)) ?:
			       sfib_link_to6(net, &fl6, flags6);
	else if (!fib_lookup(net, &fl4, &res, FIB_LOOKUP_IGNORE_LINKSTATE) &&
		 (res.type == RTN_UNICAST || res.type == RTN_LOCAL))
		link = FIB_RES_DEV(res);
	return !dev || dev == link ? link : NULL;
}

static bool is_link_local(const struct sfib_own_path *path)
{
	return path->gateway_family == AF_INET6 &&
	       ipv6_addr_type(&path->gateway) & IPV6_ADDR_LINKLOCAL;
}

/* IPv4 still takes an address of the router's own, as the old way to say "on this link". */
static bool is_own_address(struct net *net, const struct sfib_own_path *path,
			   const struct net_device *dev)
{
	if (path->gateway_family == AF_INET)
		return path->onlink &&
		       inet_addr_type(net, path->gateway.s6_addr32[0]) !=
			       RTN_UNICAST;
	return path->gateway_family &&
	       ipv6_chk_addr_and_flags(net, &path->gateway, dev,
				       !is_link_local(path), 0, 0);
}

static int check_device(const struct net_device *dev, bool inet6,
			struct netlink_ext_ack *extack)
{
	if (dev->flags & IFF_LOOPBACK) {
		NL_SET_ERR_MSG(extack, "Packets cannot be forwarded to loopback");
		return -EINVAL;
	}
	if (!(dev->flags & IFF_UP)) {
		NL_SET_ERR_MSG(extack, "The device is down");
		return -ENETDOWN;
	}
	if (inet6 && !sfib_has_ipv6(dev)) {
		NL_SET_ERR_MSG(extack, "IPv6 is disabled on the device");
		return -EACCES;
	}
	return 0;
}

static int resolve(const struct sfib_own_context *context, bool inet6,
		   const struct sfib_own_path *path, int *ifindex,
		   struct netlink_ext_ack *extack)
{
	enum sfib_family family = path->gateway_family == AF_INET ? SFIB_INET :
								    SFIB_INET6;
	struct net_device *dev = device_of(context->sn->net, path, *ifindex);
	int err;

	if (*path->device && !dev) {
		NL_SET_ERR_MSG(extack, "No such device");
		return -ENODEV;
	}
	/* First, or a device that is down would show as a gateway out of reach. */
	err = dev ? check_device(dev, inet6, extack) : 0;
	if (err)
		return err;
	if (is_own_address(context->sn->net, path, dev)) {
		NL_SET_ERR_MSG(extack,
			       "The gateway is not another host's address");
		return -EINVAL;
	}
	if (path->gateway_family && !path->onlink && !is_link_local(path))
		dev = kernel_link_to(context, path, dev) ?:
			      own_link_to(context, family, &path->gateway, dev);
	if (!dev) {
		NL_SET_ERR_MSG(extack,
			       "The gateway is not on a connected network");
		return -ENETUNREACH;
	}
	err = check_device(dev, inet6, extack);
	if (!err)
		*ifindex = dev->ifindex;
	return err;
}

static int resolve_recursively(const struct sfib_own_context *context,
			       enum sfib_family family,
			       const struct sfib_own_path *path,
			       struct sfib_resolution *to,
			       struct netlink_ext_ack *extack)
{
	struct net *net = context->sn->net;

	if (!is_own_address(net, path,
			    dev_get_by_index_rcu(net, context->use.vrf)) &&
	    sfib_resolve_recursively(net, context->use.vrf, family, path, to))
		return 0;
	NL_SET_ERR_MSG(extack,
		       "The kernel has no route by which to forward to the gateway");
	return -ENETUNREACH;
}

/*
 * True if the kernel can take a path of @key now. The path is then added to @to, if that
 * has room.
 * @ifindex has its last device, and then gets this one.
 */
int sfib_resolve_path(const struct sfib_own_context *context,
		      const struct sfib_own_key *key, u32 index, int *ifindex,
		      struct sfib_resolution *to, struct netlink_ext_ack *extack)
{
	const struct sfib_own_path *path = &key->path[index];
	bool inet6 = key->family == SFIB_INET6 ||
		     path->gateway_family == AF_INET6;
	int err;

	if (inet6 && !ipv6_mod_enabled()) {
		NL_SET_ERR_MSG(extack, "IPv6 is disabled");
		return -EAFNOSUPPORT;
	}
	rcu_read_lock();
	err = path->recursive ?
		      resolve_recursively(context, key->family, path, to, extack) :
		      resolve(context, inet6, path, ifindex, extack);
	rcu_read_unlock();
	if (!err && !path->recursive)
		sfib_resolution_add(to, key->family,
				    (struct sfib_resolved_path){
					    path->gateway, *ifindex, path->weight,
					    path->gateway_family, path->onlink });
	return err;
}

/* The same for its nexthop object, if it names one. */
int sfib_resolve_object(struct net *net, const struct sfib_own_key *key,
			struct netlink_ext_ack *extack)
{
	struct nexthop *object;
	int err = -ENOENT;

	if (!key->nhid)
		return 0;
	rtnl_net_lock(net);
	object = nexthop_find_by_id(net, key->nhid);
	if (object)
		err = key->family == SFIB_INET6 ?
			      fib6_check_nexthop(object, NULL, extack) :
			      0;
	else
		NL_SET_ERR_MSG(extack, "The kernel has no nexthop with this id");
	rtnl_net_unlock(net);
	return err;
}

/* True if @key's source address is the router's, in the device's VRF or the table's. */
bool sfib_resolve_src(const struct sfib_own_context *context,
		      const struct sfib_own_key *key, int ifindex)
{
	struct net *net = context->sn->net;
	const struct net_device *dev;
	bool found;

	if (ipv6_addr_any(&key->src))
		return false;
	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, ifindex ?: context->use.vrf);
	if (key->family == SFIB_INET6)
		found = ipv6_mod_enabled() &&
			ipv6_chk_addr(net, &key->src, dev, 0);
	else
		found = inet_addr_type(net, key->src.s6_addr32[0]) == RTN_LOCAL ||
			inet_addr_type_dev_table(net, dev, key->src.s6_addr32[0]) ==
				RTN_LOCAL;
	rcu_read_unlock();
	return found;
}

/* As "ip route add" checks a route. */
int sfib_check_reach(const struct sfib_own_context *context,
		     const struct sfib_own_key *key,
		     struct netlink_ext_ack *extack)
{
	int err = sfib_resolve_object(context->sn->net, key, extack), ifindex = 0;
	u32 i;

	for (i = key->paths; !err && i--;) {
		ifindex = 0;
		err = sfib_resolve_path(context, key, i, &ifindex,
					&(struct sfib_resolution){}, extack);
	}
	if (err || ipv6_addr_any(&key->src) ||
	    sfib_resolve_src(context, key, ifindex))
		return err;
	NL_SET_ERR_MSG(extack, "The source address is not the router's");
	return -EINVAL;
}

static bool is_host(const struct sfib_own_path *path)
{
	__be32 gateway4 = path->gateway.s6_addr32[0];

	if (path->gateway_family == AF_INET)
		return !ipv4_is_zeronet(gateway4) &&
		       !ipv4_is_multicast(gateway4) && !ipv4_is_lbcast(gateway4);
	return ipv6_addr_type(&path->gateway) &
	       (IPV6_ADDR_UNICAST | IPV6_ADDR_MAPPED);
}

static int check_path(enum sfib_family family, const struct sfib_own_path *path,
		      struct netlink_ext_ack *extack)
{
	if (!path->gateway_family && !*path->device)
		NL_SET_ERR_MSG(extack, "The route needs a gateway or a device");
	else if (path->onlink && !(path->gateway_family && *path->device))
		NL_SET_ERR_MSG(extack, "Onlink needs a gateway and a device");
	else if (path->recursive && (!path->gateway_family || *path->device))
		NL_SET_ERR_MSG(extack, "Recursive needs a gateway and no device");
	else if (family == SFIB_INET6 && path->gateway_family == AF_INET)
		NL_SET_ERR_MSG(extack, "An IPv6 route needs an IPv6 gateway");
	else if (path->gateway_family && !is_host(path))
		NL_SET_ERR_MSG(extack,
			       "The gateway is not another host's address");
	else if (is_link_local(path) && !*path->device)
		NL_SET_ERR_MSG(extack, "A link-local gateway needs a device");
	else if (!strcmp(path->device, "lo"))
		NL_SET_ERR_MSG(extack, "Packets cannot be forwarded to loopback");
	else
		return 0;
	return -EINVAL;
}

/* Refuses what could never work, whatever became of the devices. */
int sfib_check_form(const struct sfib_own_key *key, struct netlink_ext_ack *extack)
{
	bool is_unicast = key->type == STRIDEFIB_ROUTE_TYPE_UNICAST;
	int err = -EINVAL;
	u32 i;

	if (!is_unicast && (key->paths || key->nhid || !ipv6_addr_any(&key->src)))
		NL_SET_ERR_MSG(extack, "This type takes no gateway or device");
	else if (is_unicast && !key->paths && !key->nhid)
		NL_SET_ERR_MSG(extack, "The route needs a gateway or a device");
	else
		err = 0;
	for (i = 0; !err && i < key->paths; i++)
		err = check_path(key->family, &key->path[i], extack);
	return err;
}
