// SPDX-License-Identifier: GPL-2.0
/* The commands that ask about routes. */

#include "follow/worker.h"
#include "nexthop/paths.h"
#include "route.h"
#include "table/own_match.h"
#include "table/pernet.h"
#include "table/refresh.h"
#include "trie/walk.h"

/* What a lookup's answer may take, to stay an easy allocation. */
#define ANSWERS_SIZE SKB_WITH_OVERHEAD(32768 - NLMSG_HDRLEN - GENL_HDRLEN)

/* A dump goes on at @family's start unless @resumed; else after @done routes of @last. */
struct dump_position {
	struct trie_prefix last;
	u32 family, done;
	bool resumed;
};

/* A table's routes of one family. Either kind may be NULL. */
struct view {
	struct sfib_net *sn;
	enum sfib_family family;
	struct sfib_fib *own, *followed;
	u32 kernel_table, detail;
};

static struct view own_view(struct sfib_net *sn, struct sfib_table *table,
			    enum sfib_family family)
{
	struct sfib_routes *own = sfib_table_own(sn, table);

	return (struct view){ sn, family, own ? &own->fib[family] : NULL };
}

static int view_of(struct view *view, struct sfib_net *sn,
		   struct sfib_table *table, enum sfib_family family,
		   struct netlink_ext_ack *extack)
{
	struct sfib_routes *followed = sfib_table_followed(sn, table);

	*view = own_view(sn, table, family);
	if (!followed)
		return 0;
	view->followed = &followed->fib[family];
	view->kernel_table = followed->follower->kernel_table;
	view->detail = SFIB_NL_OWNER;
	return sfib_check_caught_up(view->followed, extack);
}

static int put_route(struct sk_buff *skb, const struct view *view,
		     const struct trie_prefix *prefix,
		     const struct sfib_nexthop *nh)
{
	return sfib_nl_put_route(skb, view->family, prefix, nh, view->detail);
}

static void settle(struct net *net)
{
	sfib_followers_settle(sfib_net(net));
	sfib_own_settle(sfib_net(net));
}

/* Where a table does not follow, its own routes are all that it is asked about. */
static struct sfib_kernel_match kernel_match(const struct view *view,
					     const struct trie_prefix *host)
{
	struct sfib_kernel_match match = { -1 };
	struct flowi fl = {};

	if (view->family == SFIB_INET)
		fl.u.ip4.daddr = htonl(host->key.hi >> 32);
	else
		fl.u.ip6.daddr = sfib_rt6key(host).addr;
	rcu_read_lock();
	if (view->followed)
		match = sfib_kernel_match(&view->sn->overlap, view->sn->net,
					  view->family, view->kernel_table, &fl,
					  0);
	rcu_read_unlock();
	return match;
}

/* The own route that an address takes, whose length @prefix then has; or NULL. */
static const struct sfib_nexthop *match_own(const struct view *view,
					    struct trie_prefix *prefix)
{
	struct sfib_own_match own = { *prefix };
	struct sfib_kernel_match kernel;

	if (!view->own)
		return NULL;
	kernel = kernel_match(view, prefix);
	if (!sfib_own_winner(view->sn->net, view->own, &kernel, &own))
		return NULL;
	*prefix = own.prefix;
	return own.route;
}

static const struct sfib_nexthop *nexthop_at(const struct sfib_fib *fib, u32 index)
{
	return index ? sfib_nh_at(&fib->nexthops, index) : NULL;
}

/* A followed route counts even if it is dead: it may hide another that only the kernel has. */
static int put_longest(struct sk_buff *reply, struct sfib_net *sn,
		       struct sfib_table *table, struct genl_info *info)
{
	const struct sfib_nexthop *nh;
	struct trie_prefix prefix;
	int family = sfib_nl_get_host(info->attrs[STRIDEFIB_A_ADDRESS], &prefix,
				      info->extack);
	struct view view;

	if (family < 0 || view_of(&view, sn, table, family, info->extack))
		return family < 0 ? family : -EAGAIN;
	nh = match_own(&view, &prefix);
	if (!nh && view.followed)
		nh = nexthop_at(view.followed,
				onebit_match(&view.followed->trie.onebit,
					     &prefix));
	if (nh)
		return put_route(reply, &view, &prefix, nh);
	NL_SET_ERR_MSG(info->extack, "No route matches");
	return -ESRCH;
}

/* Puts a prefix's routes, own ones first, but for the first @done, which this counts on. */
static int put_prefix(struct sk_buff *skb, const struct view *view,
		      const struct trie_prefix *prefix,
		      const struct sfib_nexthop *own,
		      const struct sfib_nexthop *followed, u32 *done)
{
	u32 i;

	for (i = 0; own || followed; i++) {
		if (i >= *done && put_route(skb, view, prefix, own ?: followed))
			return -EMSGSIZE;
		*done = max(*done, i + 1);
		if (!own)
			break;
		own = own->key.backup;
	}
	return 0;
}

static int reply_exact(struct sfib_net *sn, struct sfib_table *table,
		       struct genl_info *info)
{
	const struct sfib_nexthop *own, *followed, *each;
	size_t size = SFIB_NL_PATHS_SIZE;
	struct sfib_change want = {};
	struct sk_buff *reply;
	struct view view;
	int err;

	err = sfib_nl_get_change(sn->net, info->attrs[STRIDEFIB_A_ROUTE], &want,
				 info->extack);
	kvfree(want.paths);
	err = err ?: view_of(&view, sn, table, want.key.family, info->extack);
	if (err)
		return err;
	own = view.own ? sfib_fib_exact(view.own, &want.prefix) : NULL;
	followed = view.followed ? sfib_fib_exact(view.followed, &want.prefix) :
				   NULL;
	if (!own && !followed) {
		NL_SET_ERR_MSG(info->extack, "No route has this prefix");
		return -ESRCH;
	}
	for (each = own; each; each = each->key.backup)
		size += each->key.own->key.paths > 1 || each->key.own->key.nhid ?
				SFIB_NL_PATHS_SIZE :
				SFIB_NL_ROUTE_SIZE;
	reply = sfib_nl_reply_begin(info, size);
	if (!reply)
		return -ENOMEM;
	return sfib_nl_reply_end(reply, info,
				 put_prefix(reply, &view, &want.prefix, own,
					    followed, &(u32){ 0 }));
}

static int reply_route(struct sfib_net *sn, struct sfib_table *table,
		       struct genl_info *info)
{
	bool exact = info->attrs[STRIDEFIB_A_ROUTE];
	struct sk_buff *reply;

	if (exact == !!info->attrs[STRIDEFIB_A_ADDRESS] ||
	    info->attrs[STRIDEFIB_A_FAMILY] ||
	    info->attrs[STRIDEFIB_A_ONLY_KERNEL] ||
	    info->attrs[STRIDEFIB_A_ONLY_OWN]) {
		NL_SET_ERR_MSG(info->extack, "Give either an address or a route");
		return -EINVAL;
	}
	if (exact)
		return reply_exact(sn, table, info);
	reply = sfib_nl_reply_begin(info, SFIB_NL_PATHS_SIZE);
	return reply ? sfib_nl_reply_end(reply, info,
					 put_longest(reply, sn, table, info)) :
		       -ENOMEM;
}

int stridefib_nl_route_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	settle(genl_info_net(info));
	return sfib_nl_with_table(info, reply_route);
}

static bool is_left_to_kernel(const struct sfib_nexthop *nh)
{
	bool left;

	rcu_read_lock();
	left = nh && sfib_nh_reason(nh);
	rcu_read_unlock();
	return left;
}

/* Starts at the first route after the position. Returns false if there is none. */
static bool resume(struct walk *walk, struct sfib_fib *fib,
		   const struct dump_position *at)
{
	if (!fib)
		return false;
	return at->resumed ?
		       walk_route_after(walk, &fib->trie.onebit, &at->last) :
		       walk_first_route(walk, &fib->trie.onebit);
}

static int dump_prefix(struct sk_buff *skb, const struct view *view,
		       struct dump_position *at, const struct sfib_nexthop *own,
		       const struct sfib_nexthop *followed, bool only_kernel)
{
	if (only_kernel && !is_left_to_kernel(followed))
		return 0;
	return put_prefix(skb, view, &at->last, own, followed, &at->done);
}

/* Merges the two kinds. Returns false when @skb is full. */
static noinline bool dump_family(struct sk_buff *skb, const struct view *view,
				 struct dump_position *at, bool only_kernel)
{
	struct sfib_fib *own_fib = only_kernel ? NULL : view->own;
	struct walk own, followed;
	bool more_own, more_followed;

	if (at->resumed &&
	    dump_prefix(skb, view, at,
			own_fib ? sfib_fib_exact(own_fib, &at->last) : NULL,
			view->followed ? sfib_fib_exact(view->followed, &at->last) :
					 NULL,
			only_kernel))
		return false;
	more_own = resume(&own, own_fib, at);
	more_followed = resume(&followed, view->followed, at);
	while (more_own || more_followed) {
		bool has_own = more_own && !(more_followed &&
					     prefix_less(&followed.at, &own.at));
		bool has_followed = more_followed &&
				    !(more_own &&
				      prefix_less(&own.at, &followed.at));

		*at = (struct dump_position){ has_own ? own.at : followed.at,
					      at->family, 0, true };
		if (dump_prefix(skb, view, at,
				has_own ? nexthop_at(own_fib, own.nh) : NULL,
				has_followed ?
					nexthop_at(view->followed, followed.nh) :
					NULL,
				only_kernel))
			return false;
		more_own = has_own ? walk_next_route(&own) : more_own;
		more_followed = has_followed ? walk_next_route(&followed) :
					       more_followed;
	}
	at->resumed = false;
	return true;
}

static u32 generation_of(const struct sfib_routes *routes)
{
	return routes ? routes->generation : 0;
}

static int dump_routes(struct sk_buff *skb, struct netlink_callback *cb,
		       struct sfib_net *sn, struct dump_position *at)
{
	struct nlattr **attrs = sfib_dump_attrs(cb);
	struct sfib_table *table = sfib_nl_table(sn, attrs, cb->extack);
	struct view view[SFIB_FAMILIES];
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

	for (family = 0; family < SFIB_FAMILIES; family++) {
		if (attrs[STRIDEFIB_A_ONLY_OWN])
			view[family] = own_view(sn, table, family);
		else if ((only < 0 || only == family) &&
			 view_of(&view[family], sn, table, family, cb->extack))
			return -EAGAIN;
	}
	cb->seq = generation_of(sfib_table_own(sn, table));
	if (!attrs[STRIDEFIB_A_ONLY_OWN])
		cb->seq = max(cb->seq,
			      generation_of(sfib_table_followed(sn, table)));

	header = sfib_nl_dump_begin(skb, cb, STRIDEFIB_CMD_ROUTE_GET);
	if (!header)
		return -EMSGSIZE;
	for (empty = skb->len; at->family < SFIB_FAMILIES; at->family++)
		if ((only < 0 || only == at->family) &&
		    !dump_family(skb, &view[at->family], at,
				 attrs[STRIDEFIB_A_ONLY_KERNEL]))
			break;
	if (skb->len == empty)
		genlmsg_cancel(skb, header);
	else
		sfib_nl_dump_end(skb, cb, header);
	return skb->len;
}

int stridefib_nl_route_get_start(struct netlink_callback *cb)
{
	cb->min_dump_alloc = nlmsg_total_size(GENL_HDRLEN + SFIB_NL_PATHS_SIZE);
	settle(sock_net(cb->skb->sk));
	return 0;
}

int stridefib_nl_route_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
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

/* By the engine, as far as that can tell. */
static const struct sfib_nexthop *look_up(const struct view *view,
					  struct trie_prefix host)
{
	const struct sfib_nexthop *own = NULL, *followed = NULL;

	rcu_read_lock();
	if (view->own)
		own = nexthop_at(view->own,
				 trie_lookup(&view->own->trie, host.key));
	if (view->followed)
		followed = nexthop_at(view->followed,
				      trie_lookup(&view->followed->trie,
						  host.key));
	rcu_read_unlock();
	if (own && (followed || !sfib_own_is_alive(view->sn->net, own->key.own)))
		own = match_own(view, &host);
	return own ?: followed;
}

static int put_answer(struct sk_buff *reply, struct sfib_net *sn,
		      struct sfib_table *table, const struct nlattr *address,
		      struct genl_info *info)
{
	struct trie_prefix host;
	int family = sfib_nl_get_host(address, &host, info->extack);
	struct view view;

	if (family < 0 || view_of(&view, sn, table, family, info->extack))
		return family < 0 ? family : -EAGAIN;
	return sfib_nl_put_route(reply, family, &host, look_up(&view, host),
				 view.detail);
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

	reply = sfib_nl_reply_begin(info, min_t(size_t, count * SFIB_NL_PATHS_SIZE,
						ANSWERS_SIZE));
	if (!reply)
		return -ENOMEM;
	sfib_for_each_attr(address, STRIDEFIB_A_ADDRESS, info, left)
		if (!err)
			err = put_answer(reply, sn, table, address, info);
	if (err == -EMSGSIZE)
		NL_SET_ERR_MSG(info->extack,
			       "The answers have too many paths; ask about fewer");
	return sfib_nl_reply_end(reply, info, err);
}

int stridefib_nl_lookup_doit(struct sk_buff *skb, struct genl_info *info)
{
	settle(genl_info_net(info));
	return sfib_nl_with_table(info, reply_answers);
}
