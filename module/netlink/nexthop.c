// SPDX-License-Identifier: GPL-2.0
/* The attributes of a route that say what it does. */

#include "nexthop/paths.h"
#include "netlink.h"

/* Returns an enum sfib_family, or a negative error. */
int sfib_nl_get_address(const struct nlattr *attr, struct in6_addr *addr,
			struct netlink_ext_ack *extack)
{
	if (nla_len(attr) != 4 && nla_len(attr) != 16) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "An address has 4 or 16 bytes");
		return -EINVAL;
	}
	nla_memcpy(addr, attr, sizeof(*addr)); /* and pads with zeros */
	return nla_len(attr) == 4 ? SFIB_INET : SFIB_INET6;
}

static int get_path(struct nlattr **attrs, struct sfib_nh_key *key,
		    struct netlink_ext_ack *extack)
{
	int family;

	if (attrs[STRIDEFIB_A_ROUTE_IFINDEX])
		key->ifindex = nla_get_s32(attrs[STRIDEFIB_A_ROUTE_IFINDEX]);
	key->onlink = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_ONLINK]);
	if (!attrs[STRIDEFIB_A_ROUTE_GATEWAY])
		return 0;
	family = sfib_nl_get_address(attrs[STRIDEFIB_A_ROUTE_GATEWAY],
				     &key->gateway6, extack);
	key->gateway_family = family == SFIB_INET ? AF_INET : AF_INET6;
	return min(family, 0);
}

/* Each path gets the type and MTU that @change->nh has. */
static int add_path(const struct nlattr *nest, struct sfib_change *change,
		    struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	struct sfib_path *path;
	int err;

	if (change->paths == STRIDEFIB_PATHS_MAX) {
		NL_SET_ERR_MSG(extack, "A route has at most 256 paths");
		return -E2BIG;
	}
	if (!change->path)
		change->path = kvmalloc_array(STRIDEFIB_PATHS_MAX,
					      sizeof(*path), SFIB_GFP);
	if (!change->path)
		return -ENOMEM;
	err = nla_parse_nested(attrs, STRIDEFIB_A_ROUTE_MAX, nest, NULL, extack);
	if (err)
		return err;

	path = &change->path[change->paths++];
	*path = (struct sfib_path){ change->nh, 1 };
	if (attrs[STRIDEFIB_A_ROUTE_WEIGHT])
		path->weight = nla_get_u32(attrs[STRIDEFIB_A_ROUTE_WEIGHT]);
	if (path->weight > STRIDEFIB_WEIGHT_MAX) {
		NL_SET_ERR_MSG(extack, "A weight is at most 65535");
		return -ERANGE;
	}
	return get_path(attrs, &path->key, extack);
}

static int get_mtu(struct nlattr **attrs, struct sfib_change *change,
		   struct netlink_ext_ack *extack)
{
	struct sfib_nh_key *key = &change->nh;

	if (attrs[STRIDEFIB_A_ROUTE_MTU])
		key->mtu = nla_get_u32(attrs[STRIDEFIB_A_ROUTE_MTU]);
	key->mtu_locked = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_MTU_LOCK]);
	if (!key->mtu && !key->mtu_locked)
		return 0;
	if (key->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		NL_SET_ERR_MSG(extack, "This type takes no MTU");
	else if (key->mtu < (change->family == SFIB_INET ? IPV4_MIN_MTU :
							   IPV6_MIN_MTU) ||
		 key->mtu > IP_MAX_MTU)
		NL_SET_ERR_MSG(extack,
			       "An MTU is from 68, or for IPv6 1280, to 65535");
	else
		return 0;
	return -EINVAL;
}

/* @attrs are those of @route. @change has its family, and is otherwise clear. */
int sfib_nl_get_nexthop(const struct nlattr *route, struct nlattr **attrs,
			struct sfib_change *change, struct netlink_ext_ack *extack)
{
	const struct nlattr *nest;
	int err, left;

	change->unchecked = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_UNCHECKED]);
	change->has_type = attrs[STRIDEFIB_A_ROUTE_TYPE];
	if (change->has_type)
		change->nh.type = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_TYPE]);
	err = get_mtu(attrs, change, extack);
	if (!attrs[STRIDEFIB_A_ROUTE_PATH])
		return err ?: get_path(attrs, &change->nh, extack);

	nla_for_each_nested(nest, route, left)
		if (!err && nla_type(nest) == STRIDEFIB_A_ROUTE_PATH)
			err = add_path(nest, change, extack);
	if (!err && change->paths == 1) {
		change->nh = change->path->key;
		change->paths = 0;
	}
	return err;
}

static int put_path(struct sk_buff *skb, const struct sfib_nh_key *key, bool alive)
{
	return (key->gateway_family &&
		nla_put(skb, STRIDEFIB_A_ROUTE_GATEWAY,
			key->gateway_family == AF_INET ? 4 : 16, &key->gateway6)) ||
	       (key->ifindex &&
		nla_put_u32(skb, STRIDEFIB_A_ROUTE_IFINDEX, key->ifindex)) ||
	       (key->onlink && nla_put_flag(skb, STRIDEFIB_A_ROUTE_ONLINK)) ||
	       (!alive && nla_put_flag(skb, STRIDEFIB_A_ROUTE_DEAD));
}

/* A path whose device has left has no weight, and is not shown. */
static int put_paths(struct sk_buff *skb, const struct sfib_nexthop *nh)
{
	struct sfib_path path;
	struct nlattr *nest;
	bool alive;
	u32 i;

	for (i = 0;
	     i < STRIDEFIB_PATHS_MAX && sfib_nh_describe(nh, i, &path, &alive);
	     i++) {
		if (!path.weight)
			continue;
		nest = nla_nest_start(skb, STRIDEFIB_A_ROUTE_PATH);
		if (!nest || put_path(skb, &path.key, alive) ||
		    nla_put_u32(skb, STRIDEFIB_A_ROUTE_WEIGHT, path.weight))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

/* The route itself has its first working path, for readers that know of one. */
static int put_unicast(struct sk_buff *skb, const struct sfib_nexthop *nh,
		       bool all_paths)
{
	struct sfib_path shown = {}, path;
	bool alive = false, path_alive;
	u32 count, paths = 0;

	for (count = 0; sfib_nh_describe(nh, count, &path, &path_alive); count++) {
		if (!shown.weight || (path_alive && !alive)) {
			shown = path;
			alive = path_alive;
		}
		paths += !!path.weight;
	}
	return nla_put_u8(skb, STRIDEFIB_A_ROUTE_TYPE,
			  STRIDEFIB_ROUTE_TYPE_UNICAST) ||
	       put_path(skb, &shown.key, alive) ||
	       (shown.key.mtu &&
		nla_put_u32(skb, STRIDEFIB_A_ROUTE_MTU, shown.key.mtu)) ||
	       (shown.key.mtu_locked &&
		nla_put_flag(skb, STRIDEFIB_A_ROUTE_MTU_LOCK)) ||
	       (all_paths && paths > 1 && put_paths(skb, nh));
}

/* Returns true if @skb is full. */
int sfib_nl_put_nexthop(struct sk_buff *skb, const struct sfib_routes *routes,
			const struct sfib_nexthop *nh, bool all_paths)
{
	enum stridefib_reason reason;
	u8 type = nh->key.type;
	int full;

	rcu_read_lock();
	reason = routes->follower ? sfib_nh_reason(nh) : 0;
	if (reason)
		type = STRIDEFIB_ROUTE_TYPE_KERNEL;
	else if (sfib_nh_has_kernel_paths(nh) && sfib_paths_discard(nh))
		type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;

	if (type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		full = put_unicast(skb, nh, all_paths);
	else
		full = nla_put_u8(skb, STRIDEFIB_A_ROUTE_TYPE, type) ||
		       (reason &&
			nla_put_u8(skb, STRIDEFIB_A_ROUTE_REASON, reason));
	rcu_read_unlock();
	return full;
}
