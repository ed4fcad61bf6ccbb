// SPDX-License-Identifier: GPL-2.0
/* A route's attributes, and the command that changes routes. */

#include "follow/notifier.h"
#include "route.h"
#include "table/refresh.h"

/* Returns an enum sfib_family, or a negative error. */
int sfib_nl_get_host(const struct nlattr *attr, struct trie_prefix *host,
		     struct netlink_ext_ack *extack)
{
	struct in6_addr addr;
	int family = sfib_nl_get_address(attr, &addr, extack);

	if (family >= 0)
		*host = (struct trie_prefix){ sfib_key6(&addr),
					      sfib_width(family) };
	return family;
}

static int get_prefix(struct nlattr **attrs, struct sfib_change *change,
		      struct netlink_ext_ack *extack)
{
	struct trie_prefix *prefix = &change->prefix;
	int family;

	if (!attrs[STRIDEFIB_A_ROUTE_DST] || !attrs[STRIDEFIB_A_ROUTE_DST_LEN]) {
		NL_SET_ERR_MSG(extack, "A route needs a prefix and its length");
		return -EINVAL;
	}
	family = sfib_nl_get_host(attrs[STRIDEFIB_A_ROUTE_DST], prefix, extack);
	if (family < 0)
		return family;
	change->key.family = family;
	prefix->len = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_DST_LEN]);

	if (prefix->len > sfib_width(family))
		NL_SET_ERR_MSG(extack, "The prefix is longer than its address");
	else if (key_reach(prefix->key) > prefix->len)
		NL_SET_ERR_MSG(extack, "The prefix has host bits set");
	else
		return 0;
	return -EINVAL;
}

/* @change->paths, which may be NULL, is kept; the caller frees it in the end. */
int sfib_nl_get_change(struct net *net, const struct nlattr *nest,
		       struct sfib_change *change, struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	int err;

	*change = (struct sfib_change){ .paths = change->paths };
	err = nla_parse_nested(attrs, STRIDEFIB_A_ROUTE_MAX, nest, NULL, extack);
	if (err)
		return err;
	if (attrs[STRIDEFIB_A_ROUTE_OP])
		change->op = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_OP]);
	return get_prefix(attrs, change, extack) ?:
		       sfib_nl_get_nexthop(net, nest, attrs, change, extack);
}

/* In order, up to the first that fails, at which the error points. */
int sfib_nl_apply_routes(const struct sfib_own_context *own,
			 struct genl_info *info, bool *has_ipv6)
{
	struct sfib_change change = {};
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, info, left) {
		err = sfib_nl_get_change(own->sn->net, nest, &change, info->extack) ?:
			      sfib_own_change(own, &change, info->extack);
		if (err) {
			NL_SET_BAD_ATTR(info->extack, nest);
			break;
		}
		*has_ipv6 |= change.key.family == SFIB_INET6;
		cond_resched();
	}
	kvfree(change.paths);
	return err;
}

static int change_routes(struct sfib_net *sn, const char *name,
			 struct genl_info *info)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	bool created = !table, has_ipv6 = false;
	struct sfib_own_context own;
	int err = sfib_table_check_manual(table, info->extack);

	if (!err && !sfib_table_own(sn, table))
		err = sfib_table_empty(sn, name, info->extack);
	if (err)
		return err;
	table = table ?: sfib_table_find(sn, name);
	own = sfib_own_context(sn, name, table, sfib_table_own(sn, table));
	err = sfib_nl_apply_routes(&own, info, &has_ipv6);
	sfib_routes_changed(sn, own.routes);
	sfib_own_changed(sn, table, has_ipv6);

	if (err && created && sfib_routes_are_empty(own.routes))
		sfib_table_destroy(sn, table);
	return err;
}

int stridefib_nl_route_change_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_notifier_start(sfib_net(genl_info_net(info)), info->extack) ?:
		       sfib_nl_with_name(info, change_routes);
}

/* Without @nh, it says that there is no route. @what is of enum sfib_nl_detail. */
int sfib_nl_put_route(struct sk_buff *skb, enum sfib_family family,
		      const struct trie_prefix *prefix,
		      const struct sfib_nexthop *nh, u32 what)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_ROUTE);
	struct trie_key first = key_first(prefix->key, prefix->len);
	__be64 dst[] = { cpu_to_be64(first.hi), cpu_to_be64(first.lo) };

	if (!nest)
		return -EMSGSIZE;
	if (nla_put(skb, STRIDEFIB_A_ROUTE_DST, sfib_width(family) / 8, dst) ||
	    nla_put_u8(skb, STRIDEFIB_A_ROUTE_DST_LEN, prefix->len) ||
	    (nh && sfib_nl_put_nexthop(skb, nh, what))) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}
