// SPDX-License-Identifier: GPL-2.0
/* The commands on routes. */

#include "follow/follow.h"
#include "nexthop/paths.h"
#include "netlink.h"
#include "trie/walk.h"

/* What a lookup's answer may take, to stay an easy allocation. */
#define ANSWERS_SIZE SKB_WITH_OVERHEAD(32768 - NLMSG_HDRLEN - GENL_HDRLEN)

/* Where a dump goes on: after @last if @resumed, else at @family's start. */
struct dump_position {
	struct trie_prefix last;
	u32 family;
	bool resumed;
};

/* Returns an enum sfib_family, or a negative error. */
static int get_host(const struct nlattr *attr, struct trie_prefix *host,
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

/* @change->path, which may be NULL, is kept; the caller frees it in the end. */
int sfib_nl_get_change(const struct nlattr *nest, struct sfib_change *change,
		       struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	int err;

	*change = (struct sfib_change){ .path = change->path };
	err = nla_parse_nested(attrs, STRIDEFIB_A_ROUTE_MAX, nest, NULL, extack);
	if (err)
		return err;
	if (attrs[STRIDEFIB_A_ROUTE_OP])
		change->op = nla_get_u8(attrs[STRIDEFIB_A_ROUTE_OP]);
	return get_prefix(attrs, change, extack) ?:
		       sfib_nl_get_nexthop(nest, attrs, change, extack);
}

/* In order, up to the first that fails, at which the error points. */
int sfib_nl_apply_routes(struct sfib_net *sn, struct sfib_routes *routes,
			 struct genl_info *info)
{
	struct sfib_change change = {};
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, info, left) {
		err = sfib_nl_get_change(nest, &change, info->extack) ?:
			      sfib_routes_change(sn, routes, &change,
						 info->extack);
		if (err) {
			NL_SET_BAD_ATTR(info->extack, nest);
			break;
		}
		cond_resched();
	}
	kvfree(change.path);
	return err;
}

static int change_routes(struct sfib_net *sn, const char *name,
			 struct genl_info *info)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	bool created = !table;
	struct sfib_routes *routes;
	int err;

	err = sfib_table_check_writable(sn, name, info->extack);
	if (err)
		return err;
	if (created) {
		err = sfib_table_empty(sn, name, info->extack);
		if (err)
			return err;
		table = sfib_table_find(sn, name);
	}
	routes = sfib_table_routes(sn, table);
	err = sfib_nl_apply_routes(sn, routes, info);
	sfib_routes_changed(sn, routes);

	if (err && created && sfib_routes_are_empty(routes))
		sfib_table_destroy(sn, table);
	return err;
}

int sfib_nl_route_change(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_name(info, change_routes);
}

/* Without @nh, it says that there is no route. */
int sfib_nl_put_route(struct sk_buff *skb, const struct sfib_routes *routes,
		      enum sfib_family family, const struct trie_prefix *prefix,
		      const struct sfib_nexthop *nh, bool all_paths)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_ROUTE);
	struct trie_key first = key_first(prefix->key, prefix->len);
	__be64 dst[] = { cpu_to_be64(first.hi), cpu_to_be64(first.lo) };

	if (!nest)
		return -EMSGSIZE;
	if (nla_put(skb, STRIDEFIB_A_ROUTE_DST, sfib_width(family) / 8, dst) ||
	    nla_put_u8(skb, STRIDEFIB_A_ROUTE_DST_LEN, prefix->len) ||
	    (nh && sfib_nl_put_nexthop(skb, routes, nh, all_paths))) {
		nla_nest_cancel(skb, nest);
		return -EMSGSIZE;
	}
	nla_nest_end(skb, nest);
	return 0;
}

/* A follower's dead route may hide another that only the kernel has. */
static const struct sfib_nexthop *match(const struct sfib_routes *routes,
					enum sfib_family family,
					struct trie_prefix *prefix)
{
	const struct sfib_fib *fib = &routes->fib[family];
	u32 index;

	if (!routes->follower)
		return sfib_fib_match(fib, prefix, 0);
	index = onebit_match(&fib->trie.onebit, prefix);
	return index ? sfib_nh_at(&fib->nexthops, index) : NULL;
}

static int put_longest(struct sk_buff *reply, const struct sfib_routes *routes,
		       struct genl_info *info)
{
	const struct sfib_nexthop *nh;
	struct trie_prefix prefix;
	int family;

	family = get_host(info->attrs[STRIDEFIB_A_ADDRESS], &prefix, info->extack);
	if (family < 0)
		return family;
	if (sfib_check_caught_up(&routes->fib[family], info->extack))
		return -EAGAIN;
	rcu_read_lock();
	nh = match(routes, family, &prefix);
	rcu_read_unlock();
	if (nh)
		return sfib_nl_put_route(reply, routes, family, &prefix, nh, true);
	NL_SET_ERR_MSG(info->extack, "No route matches");
	return -ESRCH;
}

static int put_exact(struct sk_buff *reply, struct sfib_routes *routes,
		     struct genl_info *info)
{
	struct sfib_change want = {};
	const struct sfib_nexthop *nh;
	int err;

	err = sfib_nl_get_change(info->attrs[STRIDEFIB_A_ROUTE], &want,
				 info->extack);
	kvfree(want.path);
	err = err ?: sfib_check_caught_up(&routes->fib[want.family], info->extack);
	if (err)
		return err;
	nh = sfib_fib_exact(&routes->fib[want.family], &want.prefix);
	if (nh)
		return sfib_nl_put_route(reply, routes, want.family,
					 &want.prefix, nh, true);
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
	    info->attrs[STRIDEFIB_A_FAMILY] ||
	    info->attrs[STRIDEFIB_A_ONLY_KERNEL]) {
		NL_SET_ERR_MSG(info->extack, "Give either an address or a route");
		return -EINVAL;
	}
	reply = sfib_nl_reply_begin(info, SFIB_NL_PATHS_SIZE);
	if (!reply)
		return -ENOMEM;
	return sfib_nl_reply_end(reply, info,
				 exact ? put_exact(reply, routes, info) :
					 put_longest(reply, routes, info));
}

int sfib_nl_route_get(struct sk_buff *skb, struct genl_info *info)
{
	sfib_followers_settle(sfib_net(genl_info_net(info)));
	return sfib_nl_with_table(info, reply_route);
}

static bool is_left_to_kernel(const struct sfib_routes *routes,
			      const struct sfib_nexthop *nh)
{
	bool left;

	rcu_read_lock();
	left = routes->follower && sfib_nh_reason(nh);
	rcu_read_unlock();
	return left;
}

/* Returns false when @skb is full. */
static bool dump_fib(struct sk_buff *skb, const struct sfib_routes *routes,
		     struct dump_position *at, bool only_kernel)
{
	const struct sfib_fib *fib = &routes->fib[at->family];
	const struct onebit *onebit = &fib->trie.onebit;
	struct walk walk;
	bool more = at->resumed ? walk_route_after(&walk, onebit, &at->last) :
				  walk_first_route(&walk, onebit);

	for (; more; more = walk_next_route(&walk)) {
		const struct sfib_nexthop *nh = sfib_nh_at(&fib->nexthops,
							   walk.nh);

		if ((!only_kernel || is_left_to_kernel(routes, nh)) &&
		    sfib_nl_put_route(skb, routes, at->family, &walk.at, nh, true))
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
	const struct sfib_routes *routes;
	int only = -1, family, empty;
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

	routes = sfib_table_routes(sn, table);
	for (family = 0; family < SFIB_FAMILIES; family++)
		if ((only < 0 || only == family) &&
		    sfib_check_caught_up(&routes->fib[family], cb->extack))
			return -EAGAIN;
	cb->seq = routes->generation;

	header = sfib_nl_dump_begin(skb, cb, STRIDEFIB_CMD_ROUTE_GET);
	if (!header)
		return -EMSGSIZE;
	for (empty = skb->len; at->family < SFIB_FAMILIES; at->family++)
		if ((only < 0 || only == at->family) &&
		    !dump_fib(skb, routes, at, attrs[STRIDEFIB_A_ONLY_KERNEL]))
			break;
	if (skb->len == empty)
		genlmsg_cancel(skb, header);
	else
		sfib_nl_dump_end(skb, cb, header);
	return skb->len;
}

int sfib_nl_route_dump_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = nlmsg_total_size(GENL_HDRLEN + SFIB_NL_PATHS_SIZE);
	sfib_followers_settle(sfib_net(sock_net(cb->skb->sk)));
	return 0;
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
	result = dump_routes(skb, cb, sn, &at);
	sfib_net_unlock(sn);
	memcpy(cb->ctx, &at, sizeof(at));
	return result;
}

static int put_answer(struct sk_buff *reply, const struct sfib_routes *routes,
		      const struct nlattr *address, struct genl_info *info)
{
	const struct sfib_nexthop *nh;
	const struct sfib_fib *fib;
	struct trie_prefix host;
	int family = get_host(address, &host, info->extack);
	u32 index;

	if (family < 0)
		return family;
	fib = &routes->fib[family];
	if (sfib_check_caught_up(fib, info->extack))
		return -EAGAIN;
	rcu_read_lock();
	index = trie_lookup(&fib->trie, host.key);
	nh = routes->follower && index ? sfib_nh_at(&fib->nexthops, index) :
					 sfib_fib_nexthop(fib, index, host.key);
	rcu_read_unlock();
	return sfib_nl_put_route(reply, routes, family, &host, nh,
				 info->attrs[STRIDEFIB_A_ALL_PATHS]);
}

static int reply_answers(struct sfib_net *sn, struct sfib_table *table,
			 struct genl_info *info)
{
	const struct sfib_routes *routes = sfib_table_routes(sn, table);
	const struct nlattr *address;
	int count = 0, err = 0, left;
	struct sk_buff *reply;
	size_t each;

	sfib_for_each_attr(address, STRIDEFIB_A_ADDRESS, info, left)
		count++;
	if (count > STRIDEFIB_LOOKUP_MAX) {
		NL_SET_ERR_MSG(info->extack,
			       "A lookup takes at most 256 addresses");
		return -E2BIG;
	}

	each = info->attrs[STRIDEFIB_A_ALL_PATHS] ? SFIB_NL_PATHS_SIZE :
						    SFIB_NL_ROUTE_SIZE;
	reply = sfib_nl_reply_begin(info,
				    min_t(size_t, count * each, ANSWERS_SIZE));
	if (!reply)
		return -ENOMEM;
	sfib_for_each_attr(address, STRIDEFIB_A_ADDRESS, info, left)
		if (!err)
			err = put_answer(reply, routes, address, info);
	if (err == -EMSGSIZE)
		NL_SET_ERR_MSG(info->extack,
			       "The answers have too many paths; ask about fewer");
	return sfib_nl_reply_end(reply, info, err);
}

int sfib_nl_lookup(struct sk_buff *skb, struct genl_info *info)
{
	sfib_followers_settle(sfib_net(genl_info_net(info)));
	return sfib_nl_with_table(info, reply_answers);
}
