// SPDX-License-Identifier: GPL-2.0
/* The command of a feed, which brings a whole burst of changes at once. */

#include "attach.h"
#include "feed.h"
#include "follow/notifier.h"
#include "route.h"
#include "table/feed.h"
#include "table/refresh.h"

/* A feed reports each second. */
#define SILENCE (5 * HZ)

/* @nh is by the numbers that the changes use, so the first is NULL. */
struct burst {
	const struct sfib_own_context *context;
	struct genl_info *info;
	enum sfib_family family;
	struct sfib_nexthop **nh;
	u32 nexthops;
};

static u32 change_size(enum sfib_family family)
{
	return sizeof(struct stridefib_feed_change) +
	       sfib_width(family) / BITS_PER_BYTE;
}

static int get_nexthops(struct burst *burst)
{
	struct netlink_ext_ack *extack = burst->info->extack;
	struct sfib_change change = {};
	const struct nlattr *nest;
	struct sfib_nexthop *nh;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, burst->info, left) {
		err = sfib_nl_get_change(burst->context->sn->net, nest, &change,
					 extack);
		if (!err && change.key.family != burst->family) {
			NL_SET_ERR_MSG(extack, "The route is of the other family");
			err = -EINVAL;
		}
		nh = err ? ERR_PTR(err) :
			   sfib_feed_get_nexthop(burst->context, &change, extack);
		err = PTR_ERR_OR_ZERO(nh);
		if (err) {
			NL_SET_BAD_ATTR(extack, nest);
			break;
		}
		burst->nh[++burst->nexthops] = nh;
		cond_resched();
	}
	kvfree(change.paths);
	return err;
}

static int make_change(const struct burst *burst,
		       const struct stridefib_feed_change *change)
{
	const void *address = change->address;
	struct trie_prefix prefix = { burst->family == SFIB_INET ?
					      key_from_u32(be32_to_cpup(address)) :
					      sfib_key6(address),
				      change->length };

	if (prefix.len > sfib_width(burst->family) ||
	    key_reach(prefix.key) > prefix.len ||
	    change->nexthop > burst->nexthops) {
		NL_SET_ERR_MSG(burst->info->extack,
			       "A change has a bad prefix or next hop");
		return -EINVAL;
	}
	return sfib_feed_set(burst->context, burst->family, &prefix,
			     burst->nh[change->nexthop], burst->info->extack);
}

static int make_array(const struct burst *burst, const struct nlattr *attr)
{
	u32 size = change_size(burst->family), count = nla_len(attr) / size, i;
	int err = 0;

	if (nla_len(attr) % size) {
		NL_SET_ERR_MSG_ATTR(burst->info->extack, attr,
				    "A change has 8 bytes for IPv4, and 20 for IPv6");
		return -EINVAL;
	}
	for (i = 0; !err && i < count; i++) {
		err = make_change(burst, nla_data(attr) + i * size);
		cond_resched();
	}
	return err;
}

static int make_burst(const struct sfib_own_context *context,
		      struct genl_info *info)
{
	int family = sfib_nl_family(info->attrs[STRIDEFIB_A_FAMILY], info->extack);
	struct burst burst = { context, info, family };
	u32 nexthops = 0, changes = 0;
	const struct nlattr *attr;
	struct sfib_fib *fib;
	int err, left;

	if (family < 0)
		return family;
	sfib_for_each_attr(attr, STRIDEFIB_A_ROUTE, info, left)
		nexthops++;
	sfib_for_each_attr(attr, STRIDEFIB_A_FEED_CHANGES, info, left)
		changes += nla_len(attr) / change_size(family);
	burst.nh = sfib_kvzalloc(array_size(nexthops + 1, sizeof(*burst.nh)));
	if (!burst.nh)
		return -ENOMEM;
	fib = &context->routes->fib[family];
	err = get_nexthops(&burst);
	trie_begin_changes(&fib->trie, changes);
	sfib_for_each_attr(attr, STRIDEFIB_A_FEED_CHANGES, info, left)
		err = err ?: make_array(&burst, attr);
	trie_end_changes(&fib->trie);
	while (burst.nexthops)
		sfib_nh_put(&fib->nexthops, burst.nh[burst.nexthops--]);
	kvfree(burst.nh);
	return err;
}

static int change_routes(struct sfib_net *sn, struct sfib_table *table,
			 struct genl_info *info)
{
	struct sfib_own_context context =
		sfib_own_context(sn, table->name, table,
				 sfib_table_own(sn, table));
	const struct nlattr *family = info->attrs[STRIDEFIB_A_FAMILY];
	bool sweeps = info->attrs[STRIDEFIB_A_FEED_SWEEP];
	int err = 0;

	if (info->attrs[STRIDEFIB_A_FEED_CHANGES])
		err = make_burst(&context, info);
	else if (!sweeps)
		return 0;
	if (!err && sweeps)
		err = sfib_feed_sweep(&context, SFIB_INET) ?:
			      sfib_feed_sweep(&context, SFIB_INET6);
	sfib_routes_changed(sn, context.routes);
	sfib_own_changed(sn, table,
			 sweeps || (family && nla_get_u8(family) == AF_INET6));
	return err;
}

static int begin(struct sfib_net *sn, const char *name, struct genl_info *info)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	int err = sfib_table_check_manual(table, info->extack) ?:
			  sfib_table_check_kind(table, SFIB_ROUTING, info->extack);

	if (!err && !sfib_table_own(sn, table))
		err = sfib_table_empty(sn, name, info->extack);
	if (err)
		return err;
	table = sfib_table_find(sn, name);
	table->feed.portid = info->snd_portid;
	table->feed.session = table->feed.session + 1 ?: 1;
	return 0;
}

static int check_sender(const struct sfib_table *table, struct genl_info *info)
{
	if (!table || !table->feed.portid) {
		NL_SET_ERR_MSG(info->extack,
			       "The table has been flushed or destroyed");
		return -ESTALE;
	}
	if (table->feed.portid == info->snd_portid)
		return 0;
	NL_SET_ERR_MSG(info->extack, "Another feed has taken the table over");
	return -EBUSY;
}

/* Nothing, for a table that has had no feed, or has been flushed since. */
int sfib_nl_put_feed(struct sk_buff *skb, struct sfib_net *sn,
		     struct sfib_table *table)
{
	const struct sfib_routes *routes = sfib_table_own(sn, table);
	u8 state = time_after64(get_jiffies_64(), table->feed.heard_at + SILENCE) ?
			   STRIDEFIB_FEED_STATE_STOPPED :
			   table->feed.state;
	u32 session = state == STRIDEFIB_FEED_STATE_STOPPED ?
			      0 :
			      table->feed.session;

	if (!table->feed.portid)
		return 0;
	return nla_put_u8(skb, STRIDEFIB_A_FEED_STATE, state) ?:
		       nla_put_u32(skb, STRIDEFIB_A_FEED_STALE,
				   sfib_feed_count(&routes->fib[SFIB_INET],
						   session) +
					   sfib_feed_count(&routes->fib[SFIB_INET6],
							   session));
}

static int reply(struct sfib_net *sn, struct sfib_table *table,
		 struct genl_info *info)
{
	struct sk_buff *skb =
		sfib_nl_reply_begin(info, 64 + sfib_nl_devices_size(sn, table));

	if (!skb)
		return -ENOMEM;
	return sfib_nl_reply_end(skb, info,
				 sfib_nl_put_feed(skb, sn, table) ?:
					 sfib_nl_put_attachments(skb, sn, table));
}

static int feed(struct sfib_net *sn, const char *name, struct genl_info *info)
{
	const struct nlattr *state = info->attrs[STRIDEFIB_A_FEED_STATE];
	int err = info->attrs[STRIDEFIB_A_FEED_BEGIN] ? begin(sn, name, info) : 0;
	struct sfib_table *table = sfib_table_find(sn, name);

	err = err ?: check_sender(table, info);
	if (err)
		return err;
	err = change_routes(sn, table, info);
	table->feed.heard_at = get_jiffies_64();
	if (err || !state)
		return err;
	table->feed.state = nla_get_u8(state);
	return reply(sn, table, info);
}

int stridefib_nl_feed_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_notifier_start(sfib_net(genl_info_net(info)), info->extack) ?:
		       sfib_nl_with_name(info, feed);
}
