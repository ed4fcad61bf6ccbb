// SPDX-License-Identifier: GPL-2.0
/* The command that says what a packet would get. */

#include "datapath/explain.h"
#include "request.h"
#include "follow/follower.h"
#include "follow/worker.h"
#include "kernel/rules.h"
#include "route.h"
#include "shadow.h"
#include "table/pernet.h"
#include "table/refresh.h"

static int get_ends(struct sfib_net *sn, struct genl_info *info,
		    struct sfib_ends *ends)
{
	const struct nlattr *device = info->attrs[STRIDEFIB_A_IFINDEX];
	const struct nlattr *source = info->attrs[STRIDEFIB_A_SOURCE];
	struct trie_prefix dst, src = {};
	int family;

	if (GENL_REQ_ATTR_CHECK(info, STRIDEFIB_A_ADDRESS))
		return -EINVAL;
	family = sfib_nl_get_host(info->attrs[STRIDEFIB_A_ADDRESS], &dst,
				  info->extack);
	if (family < 0)
		return family;
	if (source && sfib_nl_get_host(source, &src, info->extack) != family) {
		NL_SET_ERR_MSG(info->extack,
			       "The two addresses are of different families");
		return -EINVAL;
	}
	if (!sfib_rules_of(sn->net, family)) {
		NL_SET_ERR_MSG(info->extack, "IPv6 is disabled");
		return -EAFNOSUPPORT;
	}
	*ends = (struct sfib_ends){
		dev_get_by_index_rcu(sn->net, device ? nla_get_s32(device) :
						       LOOPBACK_IFINDEX),
		family, src.key, dst.key
	};
	if (ends->dev)
		return 0;
	NL_SET_ERR_MSG(info->extack, "No such device");
	return -ENODEV;
}

/* A kernel route as some table that follows has it, or NULL. */
static const struct sfib_nexthop *followed_route(struct sfib_net *sn,
						 enum sfib_family family,
						 const struct sfib_explanation *why)
{
	struct trie_prefix prefix = { key_first(why->prefix.key, why->prefix.len),
				      why->prefix.len };
	struct sfib_table *table;

	list_for_each_entry(table, &sn->tables, list) {
		struct sfib_routes *routes = sfib_table_followed(sn, table);

		if (routes && routes->follower->kernel_table == why->kernel_table)
			return sfib_fib_exact(&routes->fib[family], &prefix);
	}
	return NULL;
}

static int put_explanation(struct sk_buff *skb, struct sfib_net *sn,
			   enum sfib_family family,
			   const struct sfib_explanation *why)
{
	const struct sfib_table *table = why->block.list ?: why->owner;
	u32 detail = table && rcu_access_pointer(table->followed) ?
			     SFIB_NL_OWNER :
			     0;

	if ((table && nla_put_string(skb, STRIDEFIB_A_TABLE, table->name)) ||
	    (why->block.list &&
	     nla_put_u8(skb, STRIDEFIB_A_MATCH,
			why->block.by_source ? STRIDEFIB_MATCH_SOURCE :
					       STRIDEFIB_MATCH_DESTINATION)) ||
	    (why->rule && nla_put_u32(skb, STRIDEFIB_A_RULE, why->rule->pref)) ||
	    (why->kernel_table &&
	     nla_put_u32(skb, STRIDEFIB_A_KERNEL_TABLE, why->kernel_table)) ||
	    (why->reason && nla_put_u8(skb, STRIDEFIB_A_REASON, why->reason)) ||
	    sfib_nl_put_answer(skb, STRIDEFIB_A_ANSWER, &why->answer))
		return -EMSGSIZE;
	if (!table && !why->kernel_table)
		return 0;
	return sfib_nl_put_route(skb, family, &why->prefix,
				 why->route ?: followed_route(sn, family, why),
				 detail);
}

static int explain(struct sk_buff *reply, struct sfib_net *sn,
		   struct genl_info *info)
{
	const struct nlattr *mark = info->attrs[STRIDEFIB_A_MARK];
	struct sfib_explanation why;
	struct sfib_ends ends;
	int err = get_ends(sn, info, &ends);

	if (err)
		return err;
	/* The first table has the namespace's addresses and rules watched. */
	if (list_empty(&sn->tables)) {
		NL_SET_ERR_MSG(info->extack, "No such table");
		return -ENOENT;
	}
	local_bh_disable();
	err = sfib_explain(sn, &ends, mark ? nla_get_u32(mark) : 0, &why);
	local_bh_enable();
	if (err)
		NL_SET_ERR_MSG(info->extack,
			       "A rule has a selector that is newer than the module");
	return err ?: put_explanation(reply, sn, ends.family, &why);
}

int stridefib_nl_explain_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct sk_buff *reply = sfib_nl_reply_begin(info,
						    SFIB_NL_PATHS_SIZE + 256);
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	int err;

	if (!reply)
		return -ENOMEM;
	sfib_followers_settle(sn);
	sfib_own_settle(sn);
	sfib_net_lock(sn);
	rcu_read_lock();
	err = explain(reply, sn, info);
	rcu_read_unlock();
	sfib_net_unlock(sn);
	return sfib_nl_reply_end(reply, info, err);
}
