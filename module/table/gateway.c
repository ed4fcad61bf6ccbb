// SPDX-License-Identifier: GPL-2.0
/* Checks a nexthop by the rules of the kernel's FIB, and finds its device. */

#include <net/ip6_route.h>
#include <net/ip_fib.h>
#include <net/ndisc.h>
#include <net/route.h>

#include "nexthop/nexthop.h"

static int unreachable_gateway(struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG(extack, "The gateway is not on a connected network");
	return -ENETUNREACH;
}

static int resolve4(struct net *net, struct sfib_nh_key *key, bool unchecked,
		    struct netlink_ext_ack *extack)
{
	struct flowi4 flow = {
		.daddr = key->gateway4,
		.flowi4_scope = RT_SCOPE_LINK,
		.flowi4_oif = key->ifindex,
		.flowi4_iif = LOOPBACK_IFINDEX,
	};
	struct fib_result res;

	if (ipv4_is_zeronet(key->gateway4) ||
	    ipv4_is_multicast(key->gateway4) || ipv4_is_lbcast(key->gateway4) ||
	    (key->onlink && inet_addr_type(net, key->gateway4) != RTN_UNICAST)) {
		NL_SET_ERR_MSG(extack,
			       "The gateway is not another host's address");
		return -EINVAL;
	}
	if (key->onlink || unchecked)
		return 0;

	if (fib_lookup(net, &flow, &res, FIB_LOOKUP_IGNORE_LINKSTATE) ||
	    (res.type != RTN_UNICAST && res.type != RTN_LOCAL) ||
	    !FIB_RES_DEV(res))
		return unreachable_gateway(extack);
	key->ifindex = FIB_RES_OIF(res);

	/* The old way to say "on this link", which the kernel still takes. */
	if (res.type == RTN_LOCAL) {
		key->gateway_family = AF_UNSPEC;
		key->gateway4 = 0;
	}
	return 0;
}

static int resolve6(struct net *net, struct sfib_nh_key *key, bool unchecked,
		    struct netlink_ext_ack *extack)
{
	int flags = RT6_LOOKUP_F_IFACE | RT6_LOOKUP_F_IGNORE_LINKSTATE;
	struct flowi6 flow = { .daddr = key->gateway6,
			       .flowi6_oif = key->ifindex };
	int type = ipv6_addr_type(&key->gateway6);
	bool link_local = type & IPV6_ADDR_LINKLOCAL;
	const struct net_device *dev;

	if (link_local && !key->ifindex) {
		NL_SET_ERR_MSG(extack, "A link-local gateway needs a device");
		return -EINVAL;
	}
	if (!(type & (IPV6_ADDR_UNICAST | IPV6_ADDR_MAPPED)) ||
	    ipv6_chk_addr_and_flags(net, &key->gateway6,
				    dev_get_by_index_rcu(net, key->ifindex),
				    !link_local, 0, 0)) {
		NL_SET_ERR_MSG(extack,
			       "The gateway is not another host's address");
		return -EINVAL;
	}
	if (link_local || key->onlink || unchecked)
		return 0;

	dev = sfib_link_to6(net, &flow, flags);
	if (!dev || (key->ifindex && key->ifindex != dev->ifindex))
		return unreachable_gateway(extack);
	key->ifindex = dev->ifindex;
	return 0;
}

static int check_device(struct net *net, int ifindex, bool inet6,
			bool unchecked, struct netlink_ext_ack *extack)
{
	const struct net_device *dev = dev_get_by_index_rcu(net, ifindex);

	if (!dev) {
		NL_SET_ERR_MSG(extack, "No such device");
		return -ENODEV;
	}
	if (dev->flags & IFF_LOOPBACK) {
		NL_SET_ERR_MSG(extack, "Packets cannot be forwarded to loopback");
		return -EINVAL;
	}
	if (unchecked)
		return 0;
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

static int check_form(enum sfib_family family, const struct sfib_nh_key *key,
		      struct netlink_ext_ack *extack)
{
	bool has_path = key->gateway_family || key->ifindex;

	if (key->type != STRIDEFIB_ROUTE_TYPE_UNICAST && has_path)
		NL_SET_ERR_MSG(extack, "This type takes no gateway or device");
	else if (key->type == STRIDEFIB_ROUTE_TYPE_UNICAST && !has_path)
		NL_SET_ERR_MSG(extack, "The route needs a gateway or a device");
	else if (key->onlink && !(key->gateway_family && key->ifindex))
		NL_SET_ERR_MSG(extack, "Onlink needs a gateway and a device");
	else if (family == SFIB_INET6 && key->gateway_family == AF_INET)
		NL_SET_ERR_MSG(extack, "An IPv6 route needs an IPv6 gateway");
	else
		return 0;
	return -EINVAL;
}

/* On success, a unicast @key has its ifindex. */
int sfib_gateway_resolve(struct net *net, enum sfib_family family,
			 struct sfib_nh_key *key, bool unchecked,
			 struct netlink_ext_ack *extack)
{
	bool inet6 = family == SFIB_INET6 || key->gateway_family == AF_INET6;
	int err = check_form(family, key, extack);

	if (err || key->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		return err;
	if (inet6 && !ipv6_mod_enabled()) {
		NL_SET_ERR_MSG(extack, "IPv6 is disabled");
		return -EAFNOSUPPORT;
	}

	unchecked = unchecked && key->ifindex;
	rcu_read_lock();
	/*
	 * Check the device first, or one that is down would show as an unreachable
	 * gateway.
	 */
	if (key->ifindex)
		err = check_device(net, key->ifindex, inet6, unchecked, extack);
	if (!err && key->gateway_family == AF_INET)
		err = resolve4(net, key, unchecked, extack);
	else if (!err && key->gateway_family == AF_INET6)
		err = resolve6(net, key, unchecked, extack);
	if (!err)
		err = check_device(net, key->ifindex, inet6, unchecked, extack);
	rcu_read_unlock();
	return err;
}

/* Has the gateway been asked for its link address, and not answered? */
bool sfib_gateway_is_silent(struct net_device *dev, u8 family, const void *gateway)
{
	const struct neighbour *neighbour = family ? sfib_neighbour(dev, family,
								    gateway) :
						     NULL;

	return neighbour && !(READ_ONCE(neighbour->nud_state) & NUD_VALID);
}
