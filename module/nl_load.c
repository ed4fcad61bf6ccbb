// SPDX-License-Identifier: GPL-2.0
/* The commands of a whole-table load. */

#include "netlink.h"
#include "stage.h"

int sfib_nl_load_begin(struct sk_buff *skb, struct genl_info *info)
{
	const char *name = sfib_nl_table_name(info->attrs, info->extack);
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	int err;

	if (!name)
		return -EINVAL;
	sfib_net_lock(sn);
	err = sfib_stage_begin(sn, info->snd_portid, name, info->extack);
	sfib_net_unlock(sn);
	return err;
}

static int add_plan(struct sfib_stage *stage, const struct nlattr *nest,
		    struct netlink_ext_ack *extack)
{
	struct nlattr *attrs[STRIDEFIB_A_PLAN_MAX + 1];
	struct trie_plan part = {};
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

	part.engine = nla_get_u8(attrs[STRIDEFIB_A_PLAN_ENGINE]);
	if (attrs[STRIDEFIB_A_PLAN_READS])
		part.reads = nla_get_u32(attrs[STRIDEFIB_A_PLAN_READS]);
	if (attrs[STRIDEFIB_A_PLAN_STRIDES]) {
		part.strides = nla_data(attrs[STRIDEFIB_A_PLAN_STRIDES]);
		part.count = nla_len(attrs[STRIDEFIB_A_PLAN_STRIDES]);
	}
	return sfib_stage_add_plan(stage, family, &part, extack);
}

static int add(struct sfib_net *sn, struct sfib_stage *stage,
	       struct genl_info *info)
{
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_PLAN, info, left)
		err = err ?: add_plan(stage, nest, info->extack);
	return err ?: sfib_nl_apply_routes(sn, stage->routes, info);
}

/* Add, commit or abort. A load that has lost a part must not be committed. */
int sfib_nl_load_continue(struct sk_buff *skb, struct genl_info *info)
{
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	u8 cmd = info->genlhdr->cmd;
	struct sfib_stage *stage;
	int err = 0;

	sfib_net_lock(sn);
	stage = sfib_stage_find(sn, info->snd_portid);
	if (!stage) {
		NL_SET_ERR_MSG(info->extack, "This socket has no load under way");
		err = -ENOENT;
	} else if (cmd == STRIDEFIB_CMD_LOAD_ADD) {
		err = add(sn, stage, info);
	} else if (cmd == STRIDEFIB_CMD_LOAD_COMMIT) {
		err = sfib_stage_commit(sn, stage, info->extack);
	}
	if (err || cmd != STRIDEFIB_CMD_LOAD_ADD)
		sfib_stage_drop(stage);
	sfib_net_unlock(sn);
	return err;
}
