// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family: its commands and their policies. */

#include "adjacency.h"
#include "attach.h"
#include "explain.h"
#include "family.h"
#include "feed.h"
#include "follow.h"
#include "load.h"
#include "monitor.h"
#include "route.h"
#include "route_get.h"
#include "table.h"

#define POLICY_TABLE                                                    \
	{                                                               \
		.type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX \
	}
#define POLICY_ADDRESS NLA_POLICY_RANGE(NLA_BINARY, 4, 16)
#define POLICY_DEVICE                                       \
	{                                                   \
		.type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 \
	}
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
	[STRIDEFIB_A_ROUTE_DEVICE] = POLICY_DEVICE,
	[STRIDEFIB_A_ROUTE_RECURSIVE] = { .type = NLA_FLAG },
};

static const struct nla_policy route_policy[] = {
	[STRIDEFIB_A_ROUTE_DST] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_DST_LEN] = NLA_POLICY_MAX(NLA_U8, KEY_BITS),
	[STRIDEFIB_A_ROUTE_TYPE] = NLA_POLICY_MAX(NLA_U8,
						  STRIDEFIB_ROUTE_TYPE_THROW),
	[STRIDEFIB_A_ROUTE_GATEWAY] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_ROUTE_ONLINK] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_OP] = NLA_POLICY_MAX(NLA_U8, STRIDEFIB_ROUTE_OP_CHANGE),
	[STRIDEFIB_A_ROUTE_DEAD] = POLICY_IGNORED,
	[STRIDEFIB_A_ROUTE_PATH] = NLA_POLICY_NESTED(path_policy),
	[STRIDEFIB_A_ROUTE_MTU] = NLA_POLICY_MIN(NLA_U32, IPV4_MIN_MTU),
	[STRIDEFIB_A_ROUTE_MTU_LOCK] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_UNCHECKED] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_DEVICE] = POLICY_DEVICE,
	[STRIDEFIB_A_ROUTE_METRIC] = { .type = NLA_U32 },
	[STRIDEFIB_A_ROUTE_NHID] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ROUTE_SRC] = POLICY_ADDRESS,
	[STRIDEFIB_A_ROUTE_OWN] = POLICY_IGNORED,
	[STRIDEFIB_A_ROUTE_RECURSIVE] = { .type = NLA_FLAG },
	[STRIDEFIB_A_ROUTE_FED] = POLICY_IGNORED,
};

static const struct nla_policy plan_policy[] = {
	[STRIDEFIB_A_PLAN_FAMILY] = { .type = NLA_U8 },
	[STRIDEFIB_A_PLAN_ENGINE] = NLA_POLICY_MAX(NLA_U8, STRIDEFIB_ENGINE_ONEBIT),
	[STRIDEFIB_A_PLAN_READS] = NLA_POLICY_MAX(NLA_U32, KEY_BITS),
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
	[STRIDEFIB_A_ONLY_OWN] = { .type = NLA_FLAG },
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
	[STRIDEFIB_A_BLOCK_LIST] = { .type = NLA_FLAG },
};

static const struct nla_policy explain_policy[] = {
	[STRIDEFIB_A_ADDRESS] = POLICY_ADDRESS,
	[STRIDEFIB_A_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_SOURCE] = POLICY_ADDRESS,
	[STRIDEFIB_A_MARK] = { .type = NLA_U32 },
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
	[STRIDEFIB_A_DEVICE] = POLICY_DEVICE,
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG },
	[STRIDEFIB_A_IN_SHADOW] = { .type = NLA_FLAG },
	[STRIDEFIB_A_MATCH] = NLA_POLICY_RANGE(NLA_U8, STRIDEFIB_MATCH_DESTINATION,
					       STRIDEFIB_MATCH_BOTH),
};

static const struct nla_policy detach_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_IFINDEX] = POLICY_IFINDEX,
	[STRIDEFIB_A_DEVICE] = POLICY_DEVICE,
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG },
};

static const struct nla_policy feed_policy[] = {
	[STRIDEFIB_A_TABLE] = POLICY_TABLE,
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(route_policy),
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8 },
	[STRIDEFIB_A_FEED_STATE] =
		NLA_POLICY_MAX(NLA_U8, STRIDEFIB_FEED_STATE_ESTABLISHED),
	[STRIDEFIB_A_FEED_BEGIN] = { .type = NLA_FLAG },
	[STRIDEFIB_A_FEED_SWEEP] = { .type = NLA_FLAG },
	[STRIDEFIB_A_FEED_CHANGES] = { .type = NLA_BINARY },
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
	{
		.cmd = STRIDEFIB_CMD_LOAD_CHECK,
		.doit = sfib_nl_load_continue,
		.flags = GENL_UNS_ADMIN_PERM,
	},
	{
		.cmd = STRIDEFIB_CMD_NEXTHOP_GET,
		.start = sfib_nl_adjacency_dump_start,
		.dumpit = sfib_nl_adjacency_dump,
		TAKES(table_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_EXPLAIN,
		.doit = sfib_nl_explain,
		TAKES(explain_policy),
	},
	{
		.cmd = STRIDEFIB_CMD_FEED,
		.doit = sfib_nl_feed,
		.flags = GENL_UNS_ADMIN_PERM,
		TAKES(feed_policy),
	},
};

static const struct genl_multicast_group groups[] = {
	{ .name = STRIDEFIB_MCGRP_MONITOR },
};

static struct genl_family family __ro_after_init = {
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

int __init sfib_nl_register(void)
{
	int err;

	sfib_genl_family = &family;
	err = genl_register_family(&family);
	if (!err)
		sfib_set_monitor(&sfib_nl_monitor);
	return err;
}

void sfib_nl_unregister(void)
{
	sfib_set_monitor(NULL);
	genl_unregister_family(&family);
}
