// SPDX-License-Identifier: GPL-2.0
/* The commands on routes. */

#include "netlink.h"
#include "trie/walk.h"

/* The most that put_route() adds. */
#define ROUTE_SIZE \
	(3 * nla_total_size(0) + 2 * nla_total_size(16) + 3 * nla_total_size(4))

/* Where a dump goes on: after @last if @resumed, else at @family's start. */
struct dump_position {
	struct trie_prefix last;
	u32 family;
	bool resumed;
};

/* Returns an enum sfib_family, or a negative error. */
static int get_address(const struct nlattr *attr, struct in6_addr *addr,
		       struct netlink_ext_ack *extack)
{
	if (nla_len(attr) != 4 && nla_len(attr) != 16) {
		NL_SET_ERR_MSG_ATTR(extack, attr, "An address has 4 or 16 bytes");
		return -EINVAL;
	}
	nla_memcpy(addr, attr, sizeof(*addr)); /* and pads with zeros */
	return nla_len(attr) == 4 ? SFIB_INET : SFIB_INET6;
}

static int get_host(const struct nlattr *attr, struct trie_prefix *host,
		    struct netlink_ext_ack *extack)
{
	struct in6_addr addr;
	int family = get_address(attr, &addr, extack);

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
	family = get_host(attrs[STRIDEFIB_A_ROUTE_DST], prefix, extack);
	if (family < 0)
		return family;
	change->family = family;
	prefix->len = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_DST_LEN]);

	if (prefix->len > sfib_width(family))
		NL_SET_ERR_MSG(extack, "The prefix is longer than its address");
	else if (key_reach(prefix->key) > prefix->len)
		NL_SET_ERR_MSG(extack, "The prefix has host bits set");
	else
		return 0;
	return -EINVAL;
}

static int get_change(const struct nlattr *nest, struct sfib_change *change,
		      struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	struct sfib_hop_key *hop = &change->hop;
	int err;

	memset(change, 0, sizeof(*change));
	err = nla_parse_nested(attrs, STRIDEFIB_A_ROUTE_MAX, nest, NULL, extack);
	if (err)
		return err;

	if (attrs[STRIDEFIB_A_ROUTE_OP])
		change->op = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_OP]);
	change->has_type = attrs[STRIDEFIB_A_ROUTE_TYPE];
	if (change->has_type)
		hop->type = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_TYPE]);
	if (attrs[STRIDEFIB_A_ROUTE_IFINDEX])
		hop->ifindex = nla_get_s32(attrs[STRIDEFIB_A_ROUTE_IFINDEX]);
	hop->onlink = nla_get_flag(attrs[STRIDEFIB_A_ROUTE_ONLINK]);
	if (attrs[STRIDEFIB_A_ROUTE_GATEWAY]) {
		err = get_address(attrs[STRIDEFIB_A_ROUTE_GATEWAY],
				  &hop->gateway6, extack);
		if (err < 0)
			return err;
		hop->gateway_family = err == SFIB_INET ? AF_INET : AF_INET6;
	}
	return get_prefix(attrs, change, extack);
}

/* In order, up to the first that fails, at which the error points. */
int sfib_nl_apply_routes(struct sfib_net *sn, struct sfib_routes *routes,
			 struct genl_info *info)
{
	struct sfib_change change;
	const struct nlattr *nest;
	int left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, info, left) {
		int err = get_change(nest, &change, info->extack) ?:
				  sfib_routes_change(sn, routes, &change,
						     info->extack);

		if (err) {
			NL_SET_BAD_ATTR(info->extack, nest);
			return err;
		}
		cond_resched();
	}
	return 0;
}

static int change_routes(struct sfib_net *sn, const char *name,
			 struct genl_info *info)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	bool created = !table;
	struct sfib_routes *routes;
	int err;

	if (created) {
		err = sfib_table_empty(sn, name, info->extack);
		if (err)
			return err;
		table = sfib_table_find(sn, name);
	}
	routes = sfib_table_routes(sn, table);
	err = sfib_nl_apply_routes(sn, routes, info);
	sfib_net_changed(sn);

	if (err && created && !routes->fib[SFIB_INET].trie.record.routes &&
	    !routes->fib[SFIB_INET6].trie.record.routes)
		sfib_table_destroy(sn, table);
	return err;
}

int sfib_nl_route_change(struct sk_buff *skb, struct genl_info *info)
{
	const char *name = sfib_nl_table_name(info->attrs, info->extack);
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	int err;

	if (!name)
		return -EINVAL;
	sfib_net_lock(sn);
	err = change_routes(sn, name, info);
	sfib_net_unlock(sn);
	return err;
}

static int put_hop(struct sk_buff *skb, const struct sfib_hop *hop)
{
	const struct sfib_hop_key *key = &hop->key;
	bool alive;

	rcu_read_lock();
	alive = sfib_hop_is_alive(hop);
	rcu_read_unlock();

	return nla_put_u8(skb, STRIDEFIB_A_ROUTE_TYPE, key->type) ||
	       (key->gateway_family &&
		nla_put(skb, STRIDEFIB_A_ROUTE_GATEWAY,
			key->gateway_family == AF_INET ? 4 : 16, &key->gateway6)) ||
	       (key->ifindex &&
		nla_put_u32(skb, STRIDEFIB_A_ROUTE_IFINDEX, key->ifindex)) ||
	       (key->onlink && nla_put_flag(skb, STRIDEFIB_A_ROUTE_ONLINK)) ||
	       (!alive && nla_put_flag(skb, STRIDEFIB_A_ROUTE_DEAD));
}

/* Without @hop, it says that there is no route. */
static int put_route(struct sk_buff *skb, const struct sfib_fib *fib,
		     const struct trie_prefix *prefix, const struct sfib_hop *hop)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_ROUTE);
	struct trie_key first = key_first(prefix->key, prefix->len);
	__be64 dst[] = { cpu_to_be64(first.hi), cpu_to_be64(first.lo) };

	if (!nest)
		return -EMSGSIZE;
	if (nla_put(skb, STRIDEFIB_A_ROUTE_DST, fib->trie.width / 8, dst) ||
	    nla_put_u8(skb, STRIDEFIB_A_ROUTE_DST_LEN, prefix->len) ||
	    (hop && put_hop(skb, hop))) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}

static int put_longest(struct sk_buff *reply, const struct sfib_routes *routes,
		       struct genl_info *info)
{
	const struct sfib_hop *hop;
	struct trie_prefix prefix;
	int family;

	family = get_host(info->attrs[STRIDEFIB_A_ADDRESS], &prefix, info->extack);
	if (family < 0)
		return family;
	rcu_read_lock();
	hop = sfib_fib_match(&routes->fib[family], &prefix, 0);
	rcu_read_unlock();
	if (hop)
		return put_route(reply, &routes->fib[family], &prefix, hop);
	NL_SET_ERR_MSG(info->extack, "No route matches");
	return -ESRCH;
}

static int put_exact(struct sk_buff *reply, struct sfib_routes *routes,
		     struct genl_info *info)
{
	struct sfib_change want;
	struct sfib_fib *fib;
	u32 index;
	int err;

	err = get_change(info->attrs[STRIDEFIB_A_ROUTE], &want, info->extack);
	if (err)
		return err;
	fib = &routes->fib[want.family];
	index = onebit_get(&fib->trie.record, &want.prefix);
	if (index)
		return put_route(reply, fib, &want.prefix,
				 sfib_hop_at(&fib->hops, index));
	NL_SET_ERR_MSG(info->extack, "No route has this prefix");
	return -ESRCH;
}

static int reply_route(struct sfib_net *sn, struct sfib_table *table,
		       struct genl_info *info)
{
	struct sfib_routes *routes = sfib_table_routes(sn, table);
	bool exact = info->attrs[STRIDEFIB_A_ROUTE];
	struct sk_buff *reply;

	if (exact == !!info->attrs[STRIDEFIB_A_ADDRESS] ||
	    info->attrs[STRIDEFIB_A_FAMILY]) {
		NL_SET_ERR_MSG(info->extack, "Give either an address or a route");
		return -EINVAL;
	}
	reply = sfib_nl_reply_begin(info, ROUTE_SIZE);
	if (!reply)
		return -ENOMEM;
	return sfib_nl_reply_end(reply, info,
				 exact ? put_exact(reply, routes, info) :
					 put_longest(reply, routes, info));
}

int sfib_nl_route_get(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_table(info, reply_route);
}

/* Returns false when @skb is full. */
static bool dump_fib(struct sk_buff *skb, const struct sfib_fib *fib,
		     struct dump_position *at)
{
	const struct onebit *record = &fib->trie.record;
	struct walk walk;
	bool more = at->resumed ? walk_route_after(&walk, record, &at->last) :
				  walk_first_route(&walk, record);

	for (; more; more = walk_next_route(&walk)) {
		if (put_route(skb, fib, &walk.at,
			      sfib_hop_at(&fib->hops, walk.hop)))
			return false;
		at->last = walk.at;
		at->resumed = true;
	}
	at->resumed = false;
	return true;
}

static int dump_routes(struct sk_buff *skb, struct netlink_callback *cb,
		       struct sfib_net *sn, struct dump_position *at)
{
	struct nlattr **attrs = sfib_dump_attrs(cb);
	struct sfib_table *table = sfib_nl_table(sn, attrs, cb->extack);
	int only = -1, empty;
	void *header;

	if (IS_ERR(table))
		return PTR_ERR(table);
	if (attrs[STRIDEFIB_A_ROUTE] || attrs[STRIDEFIB_A_ADDRESS]) {
		NL_SET_ERR_MSG(cb->extack, "A dump selects only by family");
		return -EINVAL;
	}
	if (attrs[STRIDEFIB_A_FAMILY]) {
		only = sfib_nl_family(attrs[STRIDEFIB_A_FAMILY], cb->extack);
		if (only < 0)
			return only;
	}

	header = sfib_nl_dump_begin(skb, cb, STRIDEFIB_CMD_ROUTE_GET);
	if (!header)
		return -EMSGSIZE;
	for (empty = skb->len; at->family < SFIB_FAMILIES; at->family++)
		if ((only < 0 || only == at->family) &&
		    !dump_fib(skb,
			      &sfib_table_routes(sn, table)->fib[at->family], at))
			break;
	if (skb->len == empty)
		genlmsg_cancel(skb, header);
	else
		sfib_nl_dump_end(skb, cb, header);
	return skb->len;
}

int sfib_nl_route_dump(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sfib_net *sn = sfib_net(sock_net(skb->sk));
	struct dump_position at;
	int result;

	BUILD_BUG_ON(sizeof(at) > sizeof(cb->ctx));
	memcpy(&at, cb->ctx, sizeof(at));
	if (at.family == SFIB_FAMILIES)
		return 0;

	sfib_net_lock(sn);
	cb->seq = sn->generation;
	result = dump_routes(skb, cb, sn, &at);
	sfib_net_unlock(sn);
	memcpy(cb->ctx, &at, sizeof(at));
	return result;
}

static int put_answer(struct sk_buff *reply, const struct sfib_routes *routes,
		      const struct nlattr *address, struct netlink_ext_ack *extack)
{
	const struct sfib_hop *hop;
	const struct sfib_fib *fib;
	struct trie_prefix host;
	int family = get_host(address, &host, extack);

	if (family < 0)
		return family;
	fib = &routes->fib[family];
	rcu_read_lock();
	hop = sfib_fib_hop(fib, trie_lookup(&fib->trie, host.key), host.key);
	rcu_read_unlock();
	return put_route(reply, fib, &host, hop);
}

static int reply_answers(struct sfib_net *sn, struct sfib_table *table,
			 struct genl_info *info)
{
	const struct nlattr *address;
	int count = 0, err = 0, left;
	struct sk_buff *reply;

	sfib_for_each_attr(address, STRIDEFIB_A_ADDRESS, info, left)
		count++;
	if (count > STRIDEFIB_LOOKUP_MAX) {
		NL_SET_ERR_MSG(info->extack,
			       "A lookup takes at most 256 addresses");
		return -E2BIG;
	}
	reply = sfib_nl_reply_begin(info, count * ROUTE_SIZE);
	if (!reply)
		return -ENOMEM;
	sfib_for_each_attr(address, STRIDEFIB_A_ADDRESS, info, left)
		err = err   ?:
			      put_answer(reply, sfib_table_routes(sn, table),
					 address, info->extack);
	return sfib_nl_reply_end(reply, info, err);
}

int sfib_nl_lookup(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_table(info, reply_answers);
}
