// SPDX-License-Identifier: GPL-2.0
/* The commands of a whole-table load. */

#include "batch.h"
#include "follow/notifier.h"
#include "request.h"
#include "route.h"
#include "table.h"
#include "table/pernet.h"
#include "table/refresh.h"

static int begin(struct sfib_net *sn, const char *name, struct genl_info *info)
{
	const struct nlattr *only = info->attrs[STRIDEFIB_A_FAMILY];
	int family = only ? sfib_nl_family(only, info->extack) : 0;
	struct sfib_load *load;
	int err = min(family, 0);

	if (!err && info->attrs[STRIDEFIB_A_BLOCK_LIST])
		err = sfib_table_check_kind(sfib_table_find(sn, name),
					    SFIB_BLOCK_LIST, info->extack);
	err = err ?: sfib_load_begin(sn, info->snd_portid, name, info->extack);
	if (err)
		return err;
	load = sfib_load_find(sn, info->snd_portid);
	load->keeps[!family] = only;
	if (info->attrs[STRIDEFIB_A_BLOCK_LIST])
		load->routes->kind = SFIB_BLOCK_LIST;
	return 0;
}

int stridefib_nl_load_begin_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_notifier_start(sfib_net(genl_info_net(info)), info->extack) ?:
		       sfib_nl_with_name(info, begin);
}

static int add_plan(struct sfib_load *load, const struct nlattr *nest,
		    struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_PLAN_MAX + 1];
	struct trie_sketch part = {};
	const struct nlattr *nodes;
	int family, err;

	err = nla_parse_nested(attrs, STRIDEFIB_A_PLAN_MAX, nest, NULL, extack);
	if (err)
		return err;
	family = sfib_nl_family(attrs[STRIDEFIB_A_PLAN_FAMILY], extack);
	if (family < 0)
		return family;
	if (!attrs[STRIDEFIB_A_PLAN_ENGINE]) {
		NL_SET_ERR_MSG_ATTR(extack, nest, "The plan names no engine");
		return -EINVAL;
	}

	part.plan.engine = nla_get_u8(attrs[STRIDEFIB_A_PLAN_ENGINE]);
	if (attrs[STRIDEFIB_A_PLAN_READS])
		part.plan.reads = nla_get_u32(attrs[STRIDEFIB_A_PLAN_READS]);
	if (attrs[STRIDEFIB_A_PLAN_STRIDES]) {
		part.plan.strides = nla_data(attrs[STRIDEFIB_A_PLAN_STRIDES]);
		part.plan.count = nla_len(attrs[STRIDEFIB_A_PLAN_STRIDES]);
	}
	nodes = attrs[STRIDEFIB_A_PLAN_NODES];
	if (nodes && nla_len(nodes) % sizeof(*part.node)) {
		NL_SET_ERR_MSG_ATTR(extack, nodes, "A node has 18 bytes");
		return -EINVAL;
	}
	if (nodes) {
		part.node = nla_data(nodes);
		part.nodes = nla_len(nodes) / sizeof(*part.node);
	}
	return sfib_load_add_plan(load, family, &part, extack);
}

static struct sfib_own_context context_of(struct sfib_net *sn,
					  struct sfib_load *load)
{
	return sfib_own_context(sn, load->name, sfib_table_find(sn, load->name),
				load->routes);
}

static int put_counts(struct sk_buff *reply, struct sfib_net *sn,
		      struct sfib_load *load, enum sfib_family family)
{
	struct sfib_own_count count = sfib_own_count(sn, load->routes, family);
	struct nlattr *nest = nla_nest_start(reply, STRIDEFIB_A_TRIE);

	if (!nest || nla_put_u8(reply, STRIDEFIB_A_TRIE_FAMILY, sfib_af(family)) ||
	    sfib_nl_put_own_count(reply, &count))
		return -EMSGSIZE;
	nla_nest_end(reply, nest);
	return 0;
}

static int check_no_batch(const struct sfib_load *load, struct genl_info *info)
{
	if (!load->changes.size)
		return 0;
	NL_SET_ERR_MSG(info->extack, "A batch ends with batch-commit");
	return -EINVAL;
}

/* Says how many routes would be dead. */
static int check(struct sfib_net *sn, struct sfib_load *load,
		 struct genl_info *info)
{
	struct sfib_own_context own = context_of(sn, load);
	int err = check_no_batch(load, info) ?: sfib_table_check_kind(sfib_table_find(sn, load->name),
					load->routes->kind, info->extack) ?:
			  sfib_own_prepare(&own, info->extack);
	struct sk_buff *reply = err ? NULL : sfib_nl_reply_begin(info, 128);

	if (!reply)
		return err ?: -ENOMEM;
	return sfib_nl_reply_end(reply, info,
				 put_counts(reply, sn, load, SFIB_INET) ?:
					 put_counts(reply, sn, load, SFIB_INET6));
}

static int add(struct sfib_net *sn, struct sfib_load *load, struct genl_info *info)
{
	struct sfib_own_context own = context_of(sn, load);
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_PLAN, info, left)
		err = err ?: add_plan(load, nest, info->extack);
	return err ?: sfib_nl_apply_routes(&own, info, &(bool){ false });
}

typedef int (*load_step_fn)(struct sfib_net *sn, struct sfib_load *load,
			    struct genl_info *info);

/* An error drops the load, as one that lacks a part must not be committed. */
static int with_load(struct genl_info *info, load_step_fn step, bool ends)
{
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	struct sfib_load *load;
	int err = -ENOENT;

	sfib_net_lock(sn);
	load = sfib_load_find(sn, info->snd_portid);
	if (load)
		err = step ? step(sn, load, info) : 0;
	else
		NL_SET_ERR_MSG(info->extack, "This socket has no load under way");
	if (err || ends)
		sfib_load_drop(sn, load);
	sfib_net_unlock(sn);
	return err;
}

static int commit(struct sfib_net *sn, struct sfib_load *load,
		  struct genl_info *info)
{
	return check_no_batch(load, info) ?:
		       sfib_load_commit(sn, load, info->extack);
}

static int optimize(struct sfib_net *sn, struct sfib_load *load,
		    struct genl_info *info)
{
	return check_no_batch(load, info) ?:
		       sfib_load_optimize(sn, load, info->extack);
}

int stridefib_nl_load_add_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, add, false);
}

int stridefib_nl_load_check_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, check, false);
}

int stridefib_nl_load_commit_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, commit, true);
}

int stridefib_nl_load_optimize_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, optimize, true);
}

int stridefib_nl_load_abort_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, NULL, true);
}

int stridefib_nl_batch_add_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, sfib_nl_batch_add, false);
}

int stridefib_nl_batch_commit_doit(struct sk_buff *skb, struct genl_info *info)
{
	return with_load(info, sfib_nl_batch_commit, true);
}
