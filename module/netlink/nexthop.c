// SPDX-License-Identifier: GPL-2.0
/* The attributes of a route that say what it does. */

#include "nexthop.h"
#include "nexthop/paths.h"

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

static int get_device_name(struct net *net, struct nlattr **attrs, char *name,
			   struct netlink_ext_ack *extack)
{
	const struct net_device *dev;

	if (attrs[STRIDEFIB_A_ROUTE_DEVICE])
		nla_strscpy(name, attrs[STRIDEFIB_A_ROUTE_DEVICE], IFNAMSIZ);
	if (!attrs[STRIDEFIB_A_ROUTE_IFINDEX])
		return 0;
	rcu_read_lock();
	dev = dev_get_by_index_rcu(net,
				   nla_get_s32(attrs[STRIDEFIB_A_ROUTE_IFINDEX]));
	if (dev)
		strscpy_pad(name, dev->name, IFNAMSIZ);
	rcu_read_unlock();
	if (dev)
		return 0;
	NL_SET_ERR_MSG(extack, "No such device");
	return -ENODEV;
}

static int get_path(struct net *net, struct nlattr **attrs,
		    struct sfib_own_path *path, struct netlink_ext_ack *extack)
{
	u32 weight = attrs[STRIDEFIB_A_ROUTE_WEIGHT] ?
			     nla_get_u32(attrs[STRIDEFIB_A_ROUTE_WEIGHT]) :
			     1;
	int family;

	if (weight > STRIDEFIB_WEIGHT_MAX) {
		NL_SET_ERR_MSG(extack, "A weight is at most 65535");
		return -ERANGE;
	}
	*path = (struct sfib_own_path){
		.weight = weight,
		.onlink = attrs[STRIDEFIB_A_ROUTE_ONLINK],
		.recursive = !!attrs[STRIDEFIB_A_ROUTE_RECURSIVE],
	};
	if (attrs[STRIDEFIB_A_ROUTE_GATEWAY]) {
		family = sfib_nl_get_address(attrs[STRIDEFIB_A_ROUTE_GATEWAY],
					     &path->gateway, extack);
		if (family < 0)
			return family;
		path->gateway_family = sfib_af(family);
	}
	return get_device_name(net, attrs, path->device, extack);
}

static int add_path(struct net *net, const struct nlattr *nest,
		    struct sfib_change *change, struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];

	if (change->key.paths == STRIDEFIB_PATHS_MAX) {
		NL_SET_ERR_MSG(extack, "A route has at most 256 paths");
		return -E2BIG;
	}
	if (!change->paths)
		change->paths = kvmalloc_array(STRIDEFIB_PATHS_MAX,
					       sizeof(*change->paths), SFIB_GFP);
	if (!change->paths)
		return -ENOMEM;
	change->key.path = change->paths;
	return nla_parse_nested(attrs, STRIDEFIB_A_ROUTE_MAX, nest, NULL, extack) ?:
		       get_path(net, attrs, &change->paths[change->key.paths++],
				extack);
}

static int get_mtu(struct nlattr **attrs, struct sfib_own_key *key,
		   struct netlink_ext_ack *extack)
{
	if (attrs[STRIDEFIB_A_ROUTE_MTU])
		key->mtu = nla_get_u32(attrs[STRIDEFIB_A_ROUTE_MTU]);
	key->mtu_locked = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_MTU_LOCK]);
	if (!key->mtu && !key->mtu_locked)
		return 0;
	if (key->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		NL_SET_ERR_MSG(extack, "This type takes no MTU");
	else if (key->mtu < (key->family == SFIB_INET ? IPV4_MIN_MTU :
							IPV6_MIN_MTU) ||
		 key->mtu > IP_MAX_MTU)
		NL_SET_ERR_MSG(extack,
			       "An MTU is from 68, or for IPv6 1280, to 65535");
	else
		return 0;
	return -EINVAL;
}

static int get_src(const struct nlattr *attr, struct sfib_own_key *key,
		   struct netlink_ext_ack *extack)
{
	if (!attr || sfib_nl_get_address(attr, &key->src, extack) == key->family)
		return 0;
	NL_SET_ERR_MSG(extack, "The source address is not of the route's family");
	return -EINVAL;
}

static u32 get_u32(const struct nlattr *attr)
{
	return attr ? nla_get_u32(attr) : 0;
}

/* @attrs are those of @route. @change has its family, and is otherwise clear. */
int sfib_nl_get_nexthop(struct net *net, const struct nlattr *route,
			struct nlattr **attrs, struct sfib_change *change,
			struct netlink_ext_ack *extack)
{
	struct sfib_own_key *key = &change->key;
	const struct nlattr *nest;
	int err, left;

	change->unchecked = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_UNCHECKED]);
	change->has_type = attrs[STRIDEFIB_A_ROUTE_TYPE];
	if (change->has_type)
		key->type = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_TYPE]);
	if (key->type == STRIDEFIB_ROUTE_TYPE_KERNEL) {
		NL_SET_ERR_MSG(extack, "Only a followed route has this type");
		return -ERANGE;
	}
	change->has_metric = get_u32(attrs[STRIDEFIB_A_ROUTE_METRIC]);
	key->metric = get_u32(attrs[STRIDEFIB_A_ROUTE_METRIC]) ?:
			      sfib_default_metric(key->family);
	key->nhid = get_u32(attrs[STRIDEFIB_A_ROUTE_NHID]);
	key->path = &change->path;
	err = get_mtu(attrs, key, extack) ?:
		      get_src(attrs[STRIDEFIB_A_ROUTE_SRC], key, extack);
	/* A dump shows an object's paths too, and can be loaded as it is. */
	if (err || key->nhid)
		return err;
	if (!attrs[STRIDEFIB_A_ROUTE_PATH]) {
		err = get_path(net, attrs, key->path, extack);
		key->path->weight = 1;
		key->paths = key->path->gateway_family || *key->path->device ||
			     key->path->onlink || key->path->recursive;
		return err;
	}
	nla_for_each_nested(nest, route, left)
		if (!err && nla_type(nest) == STRIDEFIB_A_ROUTE_PATH)
			err = add_path(net, nest, change, extack);
	if (key->paths == 1)
		key->path->weight = 1;
	return err;
}

static int put_path(struct sk_buff *skb, const struct sfib_shown_path *shown)
{
	const struct sfib_nh_key *key = &shown->path.key;

	return (key->gateway_family &&
		nla_put(skb, STRIDEFIB_A_ROUTE_GATEWAY,
			key->gateway_family == AF_INET ? 4 : 16, &key->gateway6)) ||
	       (key->ifindex &&
		nla_put_u32(skb, STRIDEFIB_A_ROUTE_IFINDEX, key->ifindex)) ||
	       (shown->missing_device &&
		nla_put_string(skb, STRIDEFIB_A_ROUTE_DEVICE,
			       shown->missing_device)) ||
	       (key->onlink && nla_put_flag(skb, STRIDEFIB_A_ROUTE_ONLINK)) ||
	       (shown->recursive &&
		nla_put_flag(skb, STRIDEFIB_A_ROUTE_RECURSIVE)) ||
	       (!shown->alive && nla_put_flag(skb, STRIDEFIB_A_ROUTE_DEAD));
}

/* A followed path whose device has left has no weight, and is not shown. */
static int put_paths(struct sk_buff *skb, const struct sfib_nexthop *nh)
{
	struct sfib_shown_path shown;
	struct nlattr *nest;
	u32 i;

	for (i = 0; sfib_nh_show_path(nh, i, &shown); i++) {
		if (!shown.path.weight)
			continue;
		nest = nla_nest_start(skb, STRIDEFIB_A_ROUTE_PATH);
		if (!nest || put_path(skb, &shown) ||
		    nla_put_u32(skb, STRIDEFIB_A_ROUTE_WEIGHT, shown.path.weight))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

static int put_mtu(struct sk_buff *skb, u32 mtu, bool is_locked)
{
	return (mtu && nla_put_u32(skb, STRIDEFIB_A_ROUTE_MTU, mtu)) ||
	       (is_locked && nla_put_flag(skb, STRIDEFIB_A_ROUTE_MTU_LOCK));
}

static int put_unicast(struct sk_buff *skb, const struct sfib_nexthop *nh)
{
	struct sfib_shown_path first = {}, each;
	u32 i, paths = 0;

	for (i = 0; sfib_nh_show_path(nh, i, &each); i++) {
		if (!first.path.weight || (each.alive && !first.alive))
			first = each;
		paths += !!each.path.weight;
	}
	if (put_mtu(skb, first.path.key.mtu, first.path.key.mtu_locked))
		return true;
	if (paths < 2)
		return put_path(skb, &first);
	return put_paths(skb, nh) ||
	       (!first.alive && nla_put_flag(skb, STRIDEFIB_A_ROUTE_DEAD));
}

/* The paths of a nexthop object are known only while its kernel route is there. */
static int put_own(struct sk_buff *skb, const struct sfib_nexthop *nh)
{
	const struct sfib_own_nexthop *own = nh->key.own;
	const struct sfib_nexthop *mirror = rcu_dereference(own->route);
	const struct sfib_own_key *key = &own->key;

	if (nla_put_u8(skb, STRIDEFIB_A_ROUTE_TYPE, key->type) ||
	    (key->nhid && nla_put_u32(skb, STRIDEFIB_A_ROUTE_NHID, key->nhid)) ||
	    (!ipv6_addr_any(&key->src) &&
	     nla_put(skb, STRIDEFIB_A_ROUTE_SRC,
		     sfib_width(key->family) / BITS_PER_BYTE, &key->src)))
		return true;
	if (key->nhid && mirror && !sfib_nh_reason(mirror) &&
	    !sfib_nh_refuses(mirror))
		return put_unicast(skb, mirror);
	if (key->paths)
		return put_unicast(skb, nh);
	return put_mtu(skb, key->mtu, key->mtu_locked) ||
	       (own->is_unresolved && nla_put_flag(skb, STRIDEFIB_A_ROUTE_DEAD));
}

static int put_followed(struct sk_buff *skb, const struct sfib_nexthop *nh)
{
	enum stridefib_reason reason = sfib_nh_reason(nh);
	u8 type = nh->key.type;

	if (reason)
		type = STRIDEFIB_ROUTE_TYPE_KERNEL;
	else if (sfib_nh_has_kernel_paths(nh) && sfib_paths_discard(nh))
		type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;
	return nla_put_u8(skb, STRIDEFIB_A_ROUTE_TYPE, type) ||
	       (reason && nla_put_u8(skb, STRIDEFIB_A_ROUTE_REASON, reason)) ||
	       (type == STRIDEFIB_ROUTE_TYPE_UNICAST && put_unicast(skb, nh));
}

/* @what is of enum sfib_nl_detail. Returns true if @skb is full. */
int sfib_nl_put_nexthop(struct sk_buff *skb, const struct sfib_nexthop *nh,
			u32 what)
{
	bool is_own = nh->key.kind == SFIB_NH_OWN;
	int full;

	if (is_own &&
	    ((nh->key.metric != sfib_default_metric(nh->family) &&
	      nla_put_u32(skb, STRIDEFIB_A_ROUTE_METRIC, nh->key.metric)) ||
	     (nh->key.own->key.session && nla_put_flag(skb, STRIDEFIB_A_ROUTE_FED)) ||
	     (what & SFIB_NL_OWNER && nla_put_flag(skb, STRIDEFIB_A_ROUTE_OWN))))
		return true;
	if (what & SFIB_NL_DELETED)
		return false;
	rcu_read_lock();
	full = is_own ? put_own(skb, nh) : put_followed(skb, nh);
	rcu_read_unlock();
	return full;
}
