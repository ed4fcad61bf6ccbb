// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family: its policies, and what its commands share. */

#include "netlink.h"

#define POLICY_TABLE                                                    \
	{                                                               \
		.type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX \
	}
#define POLICY_ADDRESS NLA_POLICY_RANGE(NLA_BINARY, 4, 16)
#define POLICY_IFINDEX NLA_POLICY_MIN(NLA_S32, 1)

/* So that what a dump gave can be loaded as it is. */
#define POLICY_IGNORED           \
	{                        \
		.type = NLA_FLAG \
	}

static const struct nla_policy path_policy[] = {
	[STRIDEFIB_A_ROUTE_GATEWAY] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_ROUTE_ONLINK] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_DEAD] = POLICY_IGNORED,
	[STRIDEFIB_A_ROUTE_WEIGHT] = NLA_POLICY_MIN(NLA_U32, 1),
};

static const struct nla_policy route_policy[] = {
	[STRIDEFIB_A_ROUTE_DST] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_DST_LEN] = NLA_POLICY_MAX(NLA_U8, KEY_BITS),
	[STRIDEFIB_A_ROUTE_TYPE] = NLA_POLICY_MAX(NLA_U8,
						  STRIDEFIB_ROUTE_TYPE_PROHIBIT),
	[STRIDEFIB_A_ROUTE_GATEWAY] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_ROUTE_ONLINK] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_OP] = NLA_POLICY_MAX(NLA_U8, STRIDEFIB_ROUTE_OP_DEL),
	[STRIDEFIB_A_ROUTE_DEAD] = POLICY_IGNORED,
	[STRIDEFIB_A_ROUTE_PATH] = NLA_POLICY_NESTED(path_policy),
	[STRIDEFIB_A_ROUTE_MTU] = NLA_POLICY_MIN(NLA_U32, IPV4_MIN_MTU),
	[STRIDEFIB_A_ROUTE_MTU_LOCK] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_UNCHECKED] = { .type = NLA_FLAG },
};

static const struct nla_policy plan_policy[] = {
	[STRIDEFIB_A_PLAN_FAMILY] = { .type = NLA_U8 },
	[STRIDEFIB_A_PLAN_ENGINE] = NLA_POLICY_MAX(NLA_U8, STRIDEFIB_ENGINE_ONEBIT),
	[STRIDEFIB_A_PLAN_READS] = NLA_POLICY_MAX(NLA_U32, TRIE_MAX_READS),
	[STRIDEFIB_A_PLAN_STRIDES] = { .type = NLA_BINARY },
	[STRIDEFIB_A_PLAN_NODES] = { .type = NLA_BINARY },
};

static const struct nla_policy table_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
};

static const struct nla_policy change_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(route_policy),
};

static const struct nla_policy get_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(route_policy),
	[STRIDEFIB_A_ADDRESS] = POLICY_ADDRESS,
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8 },
	[STRIDEFIB_A_ONLY_KERNEL] = { .type = NLA_FLAG },
};

static const struct nla_policy lookup_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_ADDRESS] = POLICY_ADDRESS,
	[STRIDEFIB_A_ALL_PATHS] = { .type = NLA_FLAG },
};

static const struct nla_policy follow_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_KERNEL_TABLE] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ALL_TABLES] = { .type = NLA_FLAG },
};

static const struct nla_policy begin_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8 },
};

static const struct nla_policy load_policy[] = {
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(route_policy),
	[STRIDEFIB_A_PLAN] = NLA_POLICY_NESTED(plan_policy),
};

static const struct nla_policy batch_policy[] = {
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(route_policy),
};

static const struct nla_policy attach_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG },
	[STRIDEFIB_A_IN_SHADOW] = { .type = NLA_FLAG },
};

static const struct nla_policy detach_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG },
};

#define TAKES(attrs) .policy = attrs, .maxattr = ARRAY_SIZE(attrs) - 1

/* A command with no policy takes no attribute. */
static const struct genl_ops ops[] = {
	{
		.cmd = STRIDEFIB_CMD_TABLE_GET,
		.doit = sfib_nl_table_get,
		.start = sfib_nl_table_dump_start,
		.dumpit = sfib_nl_table_dump,
		TAKES(table_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_TABLE_FLUSH,
		.doit = sfib_nl_table_flush,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(table_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_TABLE_DESTROY,
		.doit = sfib_nl_table_destroy,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(table_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_ROUTE_CHANGE,
		.doit = sfib_nl_route_change,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(change_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_ROUTE_GET,
		.doit = sfib_nl_route_get,
		.start = sfib_nl_route_dump_start,
		.dumpit = sfib_nl_route_dump,
		TAKES(get_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_LOOKUP,
		.doit = sfib_nl_lookup,
		TAKES(lookup_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_LOAD_BEGIN,
		.doit = sfib_nl_load_begin,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(begin_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_LOAD_ADD,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(load_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_LOAD_COMMIT,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = STRIDEFIB_CMD_LOAD_ABORT,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = STRIDEFIB_CMD_ATTACH,
		.doit = sfib_nl_attach,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(attach_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_DETACH,
		.doit = sfib_nl_detach,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(detach_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_FOLLOW,
		.doit = sfib_nl_follow,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(follow_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_LOAD_OPTIMIZE,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = STRIDEFIB_CMD_BATCH_ADD,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(batch_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_BATCH_COMMIT,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
	},
};

static const struct genl_multicast_group groups[] = {
	{ .name = STRIDEFIB_MCGRP_MONITOR },
};

struct genl_family sfib_genl_family __ro_after_init = {
	.name = STRIDEFIB_FAMILY_NAME,
	.version = STRIDEFIB_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.ops = ops,
	.n_ops = ARRAY_SIZE(ops),
	.mcgrps = groups,
	.n_mcgrps = ARRAY_SIZE(groups),
};

/* Returns NULL, with a message, unless the request names a table well. */
const char *sfib_nl_table_name(struct nlattr **attrs,
			       struct netlink_ext_ack *extack)
{
	const struct nlattr *attr = attrs ? attrs[STRIDEFIB_A_TABLE] : NULL;
	const u8 *c;

	if (!attr || !*(const char *)nla_data(attr)) {
		NL_SET_ERR_MSG(extack, "The request names no table");
		return NULL;
	}
	for (c = nla_data(attr); *c; c++) {
		if (*c < ' ' || *c == 0x7f) {
			NL_SET_ERR_MSG_ATTR(extack, attr,
					    "The table's name has a control character");
			return NULL;
		}
	}
	return nla_data(attr);
}

struct sfib_table *sfib_nl_table(struct sfib_net *sn, struct nlattr **attrs,
				 struct netlink_ext_ack *extack)
{
	const char *name = sfib_nl_table_name(attrs, extack);
	struct sfib_table *table;

	if (!name)
		return ERR_PTR(-EINVAL);
	table = sfib_table_find(sn, name);
	if (table)
		return table;
	NL_SET_ERR_MSG_ATTR(extack, attrs[STRIDEFIB_A_TABLE], "No such table");
	return ERR_PTR(-ENOENT);
}

/* Run @command, locked, on the table that the request names. */
int sfib_nl_with_table(struct genl_info *info,
		       int (*command)(struct sfib_net *sn, struct sfib_table *table,
				      struct genl_info *info))
{
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	struct sfib_table *table;
	int err;

	sfib_net_lock(sn);
	table = sfib_nl_table(sn, info->attrs, info->extack);
	err = IS_ERR(table) ? PTR_ERR(table) : command(sn, table, info);
	sfib_net_unlock(sn);
	return err;
}

/* The same, for a table that need not exist. */
int sfib_nl_with_name(struct genl_info *info,
		      int (*command)(struct sfib_net *sn, const char *name,
				     struct genl_info *info))
{
	const char *name = sfib_nl_table_name(info->attrs, info->extack);
	struct sfib_net *sn = sfib_net(genl_info_net(info));
	int err;

	if (!name)
		return -EINVAL;
	sfib_net_lock(sn);
	err = command(sn, name, info);
	sfib_net_unlock(sn);
	return err;
}

/* Returns an enum sfib_family, or a negative error. */
int sfib_nl_family(const struct nlattr *attr, struct netlink_ext_ack *extack)
{
	if (attr && nla_get_u8(attr) == AF_INET)
		return SFIB_INET;
	if (attr && nla_get_u8(attr) == AF_INET6)
		return SFIB_INET6;
	NL_SET_ERR_MSG_ATTR(extack, attr,
			    "The family must be AF_INET or AF_INET6");
	return -EAFNOSUPPORT;
}

struct sk_buff *sfib_nl_reply_begin(struct genl_info *info, size_t payload)
{
	struct sk_buff *reply = genlmsg_new(payload, GFP_KERNEL);

	if (reply && !genlmsg_put_reply(reply, info, &sfib_genl_family, 0,
					info->genlhdr->cmd)) {
		nlmsg_free(reply);
		return NULL;
	}
	return reply;
}

/* Send @reply, or free it if filling it failed with @err. */
int sfib_nl_reply_end(struct sk_buff *reply, struct genl_info *info, int err)
{
	if (err) {
		nlmsg_free(reply);
		return err;
	}
	nlmsg_end(reply, nlmsg_hdr(reply));
	return genlmsg_reply(reply, info);
}

void *sfib_nl_dump_begin(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
			   &sfib_genl_family, NLM_F_MULTI, cmd);
}

/* Marks the message if cb->seq has changed since the last one. */
void sfib_nl_dump_end(struct sk_buff *skb, struct netlink_callback *cb,
		      void *header)
{
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
}
