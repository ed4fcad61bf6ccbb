// SPDX-License-Identifier: GPL-2.0
/* The commands on a table as a whole. */

#include "attach.h"
#include "feed.h"
#include "follow.h"
#include "follow/follow.h"
#include "shadow.h"
#include "table.h"
#include "table/notify.h"
#include "table/pernet.h"
#include "table/refresh.h"
#include "trie/refit.h"
#include "xdp.h"

static bool put_outline(struct sk_buff *skb, const struct trie *trie)
{
	u8 strides[KEY_BITS];
	struct trie_plan plan = trie_outline(trie, strides);

	return (plan.reads &&
		nla_put_u32(skb, STRIDEFIB_A_TRIE_READS, plan.reads)) ||
	       (plan.count &&
		nla_put(skb, STRIDEFIB_A_TRIE_STRIDES, plan.count, strides));
}

/* Each is left out while it is zero. */
int sfib_nl_put_own_count(struct sk_buff *skb, const struct sfib_own_count *count)
{
	return (count->routes &&
		nla_put_u32(skb, STRIDEFIB_A_TRIE_OWN, count->routes)) ||
	       (count->dead &&
		nla_put_u32(skb, STRIDEFIB_A_TRIE_DEAD, count->dead)) ||
	       (count->fed && nla_put_u32(skb, STRIDEFIB_A_TRIE_FED, count->fed)) ||
	       (count->fed_dead &&
		nla_put_u32(skb, STRIDEFIB_A_TRIE_FED_DEAD, count->fed_dead)) ||
	       (count->allowed &&
		nla_put_u32(skb, STRIDEFIB_A_TRIE_ALLOWED, count->allowed));
}

/* Describes the followed routes if there are any, but counts the memory of both kinds. */
static int put_trie(struct sk_buff *skb, struct sfib_net *sn,
		    struct sfib_table *table, enum sfib_family family)
{
	const struct sfib_routes *own = sfib_table_own(sn, table);
	const struct sfib_routes *routes = sfib_table_followed(sn, table) ?: own;
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_TRIE);
	const struct sfib_fib *fib = &routes->fib[family];
	const int pad = STRIDEFIB_A_TRIE_PAD;
	struct sfib_own_count count = {};
	struct trie_stats stats;

	if (own)
		count = sfib_own_count(sn, own, family);
	if (own && own != routes) {
		trie_measure(&own->fib[family].trie, &stats);
		count.memory += stats.memory +
				sfib_nexthops_memory(&own->fib[family].nexthops);
	}
	trie_measure(&fib->trie, &stats);
	stats.memory += sfib_nexthops_memory(&fib->nexthops) + count.memory;
	if (!nest || nla_put_u8(skb, STRIDEFIB_A_TRIE_FAMILY, sfib_af(family)) ||
	    nla_put_u8(skb, STRIDEFIB_A_TRIE_ENGINE, fib->trie.engine) ||
	    nla_put_u32(skb, STRIDEFIB_A_TRIE_ROUTES,
			routes == own ? count.routes : stats.routes) ||
	    nla_put_u32(skb, STRIDEFIB_A_TRIE_NEXTHOPS,
			routes == own ? count.nexthops : fib->nexthops.count) ||
	    sfib_nl_put_own_count(skb, &count) ||
	    nla_put_u32(skb, STRIDEFIB_A_TRIE_LEVELS, stats.levels) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_TRIE_BYTES, stats.bytes, pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_TRIE_MEMORY, stats.memory, pad) ||
	    put_outline(skb, &fib->trie) ||
	    (trie_is_degraded(&fib->trie) &&
	     nla_put_flag(skb, STRIDEFIB_A_TRIE_DEGRADED)) ||
	    (fib->is_missing && !routes->placeholder &&
	     nla_put_flag(skb, STRIDEFIB_A_TRIE_MISSING)))
		return -EMSGSIZE;
	if (fib->trie.engine != STRIDEFIB_ENGINE_PACKED &&
	    nla_put_u64_64bit(skb, STRIDEFIB_A_TRIE_UNITS, stats.units, pad))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static u64 count_of(const struct sfib_table *table, enum sfib_fate fate)
{
	return sfib_counters_read(table->counters, fate);
}

/* Left out while it is zero. */
static int put_count(struct sk_buff *skb, int type, u64 packets)
{
	return packets &&
	       nla_put_u64_64bit(skb, type, packets, STRIDEFIB_A_COUNTERS_PAD);
}

static int put_counters(struct sk_buff *skb, const struct sfib_table *table)
{
	struct sfib_traffic_sum sum = sfib_adjacencies_traffic(&table->adjacencies);
	u64 redirected = sum.packets[1] + count_of(table, SFIB_REDIRECTED);
	u64 forwarded = sum.packets[0] + count_of(table, SFIB_FORWARDED);
	u64 dropped = count_of(table, SFIB_DROPPED);
	u64 blocked = count_of(table, SFIB_BLOCKED), passed = 0;
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_COUNTERS);
	const int pad = STRIDEFIB_A_COUNTERS_PAD;
	int fate;

	for (fate = SFIB_PASSED; fate < SFIB_FATES; fate++)
		passed += count_of(table, fate);
	if (!nest ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_COUNTERS_FORWARDED,
			      forwarded + redirected, pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_COUNTERS_DROPPED,
			      dropped + blocked, pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_COUNTERS_PASSED, passed, pad) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_REDIRECTED, redirected) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_COMPARED,
		      count_of(table, SFIB_COMPARED)) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_DIFFERED,
		      count_of(table, SFIB_DIFFERED)) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_BLOCKED, blocked) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_REFUSED,
		      dropped + count_of(table,
					 sfib_passed_for(STRIDEFIB_REASON_REJECT))) ||
	    put_count(skb, STRIDEFIB_A_COUNTERS_BAD_SOURCE,
		      count_of(table,
			       sfib_passed_for(STRIDEFIB_REASON_SOURCE_CHECK))))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_table(struct sk_buff *skb, struct sfib_net *sn,
		     struct sfib_table *table)
{
	if (nla_put_string(skb, STRIDEFIB_A_TABLE, table->name) ||
	    (table->kind == SFIB_BLOCK_LIST &&
	     nla_put_flag(skb, STRIDEFIB_A_BLOCK_LIST)) ||
	    (table->loaded_at &&
	     nla_put_u32(skb, STRIDEFIB_A_LOAD_AGE,
			 ktime_get_boottime_seconds() + 1 - table->loaded_at)) ||
	    put_trie(skb, sn, table, SFIB_INET) ||
	    put_trie(skb, sn, table, SFIB_INET6) || put_counters(skb, table) ||
	    sfib_nl_put_follower(skb, sn, table) ||
	    sfib_nl_put_feed(skb, sn, table) ||
	    sfib_nl_put_shadow(skb, sn, table) || sfib_nl_put_xdp(skb, sn, table))
		return -EMSGSIZE;
	return sfib_nl_put_attachments(skb, sn, table);
}

static size_t table_size(struct sfib_net *sn, const struct sfib_table *table)
{
	return 1024 + SFIB_NL_FOLLOWER_SIZE + SFIB_NL_SHADOW_SIZE +
	       SFIB_NL_XDP_SIZE + sfib_nl_devices_size(sn, table);
}

static int reply_table(struct sfib_net *sn, struct sfib_table *table,
		       struct genl_info *info)
{
	struct sk_buff *reply = sfib_nl_reply_begin(info, table_size(sn, table));

	if (!reply)
		return -ENOMEM;
	return sfib_nl_reply_end(reply, info, put_table(reply, sn, table));
}

int stridefib_nl_table_get_doit(struct sk_buff *skb, struct genl_info *info)
{
	sfib_own_settle(sfib_net(genl_info_net(info)));
	return sfib_nl_with_table(info, reply_table);
}

int stridefib_nl_table_get_start(struct netlink_callback *cb)
{
	struct sfib_net *sn = sfib_net(sock_net(cb->skb->sk));
	struct nlattr **attrs = sfib_dump_attrs(cb);
	const struct sfib_table *table;

	if (attrs && attrs[STRIDEFIB_A_TABLE]) {
		NL_SET_ERR_MSG(cb->extack, "A dump lists all tables");
		return -EINVAL;
	}
	sfib_own_settle(sn);
	sfib_net_lock(sn);
	list_for_each_entry(table, &sn->tables, list)
		cb->min_dump_alloc = max_t(size_t, cb->min_dump_alloc,
					   table_size(sn, table));
	sfib_net_unlock(sn);
	return 0;
}

/* Each message is whole, and each table that lasts is listed once. */
int stridefib_nl_table_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct sfib_net *sn = sfib_net(sock_net(skb->sk));
	struct sfib_table *table;
	u64 last_id;
	int err = 0;

	memcpy(&last_id, cb->ctx, sizeof(last_id));
	sfib_net_lock(sn);
	list_for_each_entry(table, &sn->tables, list) {
		void *header;

		if (table->id <= last_id)
			continue;
		header = sfib_nl_dump_begin(skb, cb, STRIDEFIB_CMD_TABLE_GET);
		err = header ? put_table(skb, sn, table) : -EMSGSIZE;
		if (err) {
			genlmsg_cancel(skb, header);
			break;
		}
		sfib_nl_dump_end(skb, cb, header);
		last_id = table->id;
	}
	sfib_net_unlock(sn);
	memcpy(cb->ctx, &last_id, sizeof(last_id));
	return skb->len ?: err;
}

static int flush(struct sfib_net *sn, struct sfib_table *table,
		 struct genl_info *info)
{
	int err = sfib_table_check_manual(table, info->extack) ?:
			  sfib_table_empty(sn, table->name, info->extack);

	if (err)
		return err;
	table->feed.portid = 0;
	sfib_notify(sn, table->name, STRIDEFIB_EVENT_FLUSH);
	return 0;
}

int stridefib_nl_table_flush_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_table(info, flush);
}

int stridefib_nl_table_destroy_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	struct sfib_follower *follower = NULL;
	struct sfib_table *table;
	int err;

	mutex_lock(&sn->followers->lock);
	sfib_net_lock(sn);
	table = sfib_nl_table(sn, info->attrs, info->extack);
	err = PTR_ERR_OR_ZERO(table) ?:
		      sfib_table_check_manual(table, info->extack);
	if (!err) {
		follower = sfib_table_follower(sn, table);
		sfib_notify(sn, table->name, STRIDEFIB_EVENT_DESTROY);
		sfib_table_destroy(sn, table);
	}
	sfib_net_unlock(sn);
	sfib_follower_stop(sn, follower);
	mutex_unlock(&sn->followers->lock);
	return err;
}
