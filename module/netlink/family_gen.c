// SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
/* Do not edit directly, auto-generated from: */
/*	docs/stridefib.yaml */
/* YNL-GEN kernel source */

#include <net/netlink.h>
#include <net/genetlink.h>

#include "family_gen.h"

#include <uapi/linux/stridefib.h>
#include <uapi/linux/stridefib_structs.h>
#include <kernel/genl_ops.h>

/* Common nested types */
const struct nla_policy stridefib_path_nl_policy[STRIDEFIB_A_ROUTE_RECURSIVE + 1] = {
	[STRIDEFIB_A_ROUTE_GATEWAY] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE_IFINDEX] = NLA_POLICY_MIN(NLA_S32, 1),
	[STRIDEFIB_A_ROUTE_ONLINK] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_DEAD] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_WEIGHT] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ROUTE_DEVICE] = { .type = NLA_NUL_STRING, .len = 15, },
	[STRIDEFIB_A_ROUTE_RECURSIVE] = { .type = NLA_FLAG, },
};

const struct nla_policy stridefib_plan_nl_policy[STRIDEFIB_A_PLAN_NODES + 1] = {
	[STRIDEFIB_A_PLAN_FAMILY] = { .type = NLA_U8, },
	[STRIDEFIB_A_PLAN_ENGINE] = NLA_POLICY_MAX(NLA_U8, 3),
	[STRIDEFIB_A_PLAN_READS] = NLA_POLICY_MAX(NLA_U32, 128),
	[STRIDEFIB_A_PLAN_STRIDES] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_PLAN_NODES] = { .type = NLA_BINARY, },
};

const struct nla_policy stridefib_route_nl_policy[STRIDEFIB_A_ROUTE_FED + 1] = {
	[STRIDEFIB_A_ROUTE_DST] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE_DST_LEN] = NLA_POLICY_MAX(NLA_U8, 128),
	[STRIDEFIB_A_ROUTE_TYPE] = NLA_POLICY_MAX(NLA_U8, 5),
	[STRIDEFIB_A_ROUTE_GATEWAY] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE_IFINDEX] = NLA_POLICY_MIN(NLA_S32, 1),
	[STRIDEFIB_A_ROUTE_ONLINK] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_OP] = NLA_POLICY_MAX(NLA_U8, 3),
	[STRIDEFIB_A_ROUTE_DEAD] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_PATH] = NLA_POLICY_NESTED(stridefib_path_nl_policy),
	[STRIDEFIB_A_ROUTE_WEIGHT] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ROUTE_MTU] = NLA_POLICY_MIN(NLA_U32, 68),
	[STRIDEFIB_A_ROUTE_MTU_LOCK] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_REASON] = NLA_POLICY_RANGE(NLA_U8, 1, 24),
	[STRIDEFIB_A_ROUTE_UNCHECKED] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_DEVICE] = { .type = NLA_NUL_STRING, .len = 15, },
	[STRIDEFIB_A_ROUTE_METRIC] = { .type = NLA_U32, },
	[STRIDEFIB_A_ROUTE_NHID] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ROUTE_SRC] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE_OWN] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_RECURSIVE] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ROUTE_FED] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_TABLE_GET - do */
static const struct nla_policy stridefib_table_get_nl_policy[STRIDEFIB_A_TABLE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
};

/* STRIDEFIB_CMD_TABLE_FLUSH - do */
static const struct nla_policy stridefib_table_flush_nl_policy[STRIDEFIB_A_TABLE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
};

/* STRIDEFIB_CMD_TABLE_DESTROY - do */
static const struct nla_policy stridefib_table_destroy_nl_policy[STRIDEFIB_A_TABLE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
};

/* STRIDEFIB_CMD_ROUTE_CHANGE - do */
static const struct nla_policy stridefib_route_change_nl_policy[STRIDEFIB_A_ROUTE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
};

/* STRIDEFIB_CMD_ROUTE_GET - do */
static const struct nla_policy stridefib_route_get_do_nl_policy[STRIDEFIB_A_ONLY_OWN + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_ADDRESS] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8, },
	[STRIDEFIB_A_ONLY_KERNEL] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ONLY_OWN] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_ROUTE_GET - dump */
static const struct nla_policy stridefib_route_get_dump_nl_policy[STRIDEFIB_A_ONLY_OWN + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_ADDRESS] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8, },
	[STRIDEFIB_A_ONLY_KERNEL] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_ONLY_OWN] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_LOOKUP - do */
static const struct nla_policy stridefib_lookup_nl_policy[STRIDEFIB_A_ADDRESS + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_ADDRESS] = { .type = NLA_BINARY, },
};

/* STRIDEFIB_CMD_LOAD_BEGIN - do */
static const struct nla_policy stridefib_load_begin_nl_policy[STRIDEFIB_A_BLOCK_LIST + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8, },
	[STRIDEFIB_A_BLOCK_LIST] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_LOAD_ADD - do */
static const struct nla_policy stridefib_load_add_nl_policy[STRIDEFIB_A_PLAN + 1] = {
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
	[STRIDEFIB_A_PLAN] = NLA_POLICY_NESTED(stridefib_plan_nl_policy),
};

/* STRIDEFIB_CMD_ATTACH - do */
static const struct nla_policy stridefib_attach_nl_policy[STRIDEFIB_A_MATCH + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_IFINDEX] = NLA_POLICY_MIN(NLA_S32, 1),
	[STRIDEFIB_A_DEVICE] = { .type = NLA_STRING, .len = 15, },
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_IN_SHADOW] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_MATCH] = NLA_POLICY_RANGE(NLA_U8, 1, 3),
};

/* STRIDEFIB_CMD_DETACH - do */
static const struct nla_policy stridefib_detach_nl_policy[STRIDEFIB_A_DEVICE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_IFINDEX] = NLA_POLICY_MIN(NLA_S32, 1),
	[STRIDEFIB_A_DEVICE] = { .type = NLA_STRING, .len = 15, },
	[STRIDEFIB_A_ALL_DEVICES] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_FOLLOW - do */
static const struct nla_policy stridefib_follow_nl_policy[STRIDEFIB_A_ALL_TABLES + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_KERNEL_TABLE] = NLA_POLICY_MIN(NLA_U32, 1),
	[STRIDEFIB_A_ALL_TABLES] = { .type = NLA_FLAG, },
};

/* STRIDEFIB_CMD_BATCH_ADD - do */
static const struct nla_policy stridefib_batch_add_nl_policy[STRIDEFIB_A_ROUTE + 1] = {
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
};

/* STRIDEFIB_CMD_NEXTHOP_GET - dump */
static const struct nla_policy stridefib_nexthop_get_nl_policy[STRIDEFIB_A_TABLE + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
};

/* STRIDEFIB_CMD_EXPLAIN - do */
static const struct nla_policy stridefib_explain_nl_policy[STRIDEFIB_A_MARK + 1] = {
	[STRIDEFIB_A_ADDRESS] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_SOURCE] = { .type = NLA_BINARY, },
	[STRIDEFIB_A_IFINDEX] = NLA_POLICY_MIN(NLA_S32, 1),
	[STRIDEFIB_A_MARK] = { .type = NLA_U32, },
};

/* STRIDEFIB_CMD_FEED - do */
static const struct nla_policy stridefib_feed_nl_policy[STRIDEFIB_A_FEED_CHANGES + 1] = {
	[STRIDEFIB_A_TABLE] = { .type = NLA_NUL_STRING, .len = STRIDEFIB_TABLE_NAME_MAX, },
	[STRIDEFIB_A_FAMILY] = { .type = NLA_U8, },
	[STRIDEFIB_A_ROUTE] = NLA_POLICY_NESTED(stridefib_route_nl_policy),
	[STRIDEFIB_A_FEED_STATE] = NLA_POLICY_MAX(NLA_U8, 3),
	[STRIDEFIB_A_FEED_BEGIN] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_FEED_SWEEP] = { .type = NLA_FLAG, },
	[STRIDEFIB_A_FEED_CHANGES] = { .type = NLA_BINARY, },
};

/* Ops table for stridefib */
const struct genl_split_ops stridefib_nl_ops[22] = {
	{
		.cmd		= STRIDEFIB_CMD_TABLE_GET,
		.doit		= stridefib_nl_table_get_doit,
		.policy		= stridefib_table_get_nl_policy,
		.maxattr	= STRIDEFIB_A_TABLE,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_TABLE_GET,
		.start	= stridefib_nl_table_get_start,
		.dumpit	= stridefib_nl_table_get_dumpit,
		.flags	= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= STRIDEFIB_CMD_TABLE_FLUSH,
		.doit		= stridefib_nl_table_flush_doit,
		.policy		= stridefib_table_flush_nl_policy,
		.maxattr	= STRIDEFIB_A_TABLE,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_TABLE_DESTROY,
		.doit		= stridefib_nl_table_destroy_doit,
		.policy		= stridefib_table_destroy_nl_policy,
		.maxattr	= STRIDEFIB_A_TABLE,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_ROUTE_CHANGE,
		.doit		= stridefib_nl_route_change_doit,
		.policy		= stridefib_route_change_nl_policy,
		.maxattr	= STRIDEFIB_A_ROUTE,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_ROUTE_GET,
		.doit		= stridefib_nl_route_get_doit,
		.policy		= stridefib_route_get_do_nl_policy,
		.maxattr	= STRIDEFIB_A_ONLY_OWN,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_ROUTE_GET,
		.start		= stridefib_nl_route_get_start,
		.dumpit		= stridefib_nl_route_get_dumpit,
		.policy		= stridefib_route_get_dump_nl_policy,
		.maxattr	= STRIDEFIB_A_ONLY_OWN,
		.flags		= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= STRIDEFIB_CMD_LOOKUP,
		.doit		= stridefib_nl_lookup_doit,
		.policy		= stridefib_lookup_nl_policy,
		.maxattr	= STRIDEFIB_A_ADDRESS,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_LOAD_BEGIN,
		.doit		= stridefib_nl_load_begin_doit,
		.policy		= stridefib_load_begin_nl_policy,
		.maxattr	= STRIDEFIB_A_BLOCK_LIST,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_LOAD_ADD,
		.doit		= stridefib_nl_load_add_doit,
		.policy		= stridefib_load_add_nl_policy,
		.maxattr	= STRIDEFIB_A_PLAN,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_LOAD_COMMIT,
		.doit	= stridefib_nl_load_commit_doit,
		.flags	= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_LOAD_ABORT,
		.doit	= stridefib_nl_load_abort_doit,
		.flags	= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_ATTACH,
		.doit		= stridefib_nl_attach_doit,
		.policy		= stridefib_attach_nl_policy,
		.maxattr	= STRIDEFIB_A_MATCH,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_DETACH,
		.doit		= stridefib_nl_detach_doit,
		.policy		= stridefib_detach_nl_policy,
		.maxattr	= STRIDEFIB_A_DEVICE,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_FOLLOW,
		.doit		= stridefib_nl_follow_doit,
		.policy		= stridefib_follow_nl_policy,
		.maxattr	= STRIDEFIB_A_ALL_TABLES,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_LOAD_OPTIMIZE,
		.doit	= stridefib_nl_load_optimize_doit,
		.flags	= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_BATCH_ADD,
		.doit		= stridefib_nl_batch_add_doit,
		.policy		= stridefib_batch_add_nl_policy,
		.maxattr	= STRIDEFIB_A_ROUTE,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_BATCH_COMMIT,
		.doit	= stridefib_nl_batch_commit_doit,
		.flags	= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd	= STRIDEFIB_CMD_LOAD_CHECK,
		.doit	= stridefib_nl_load_check_doit,
		.flags	= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_NEXTHOP_GET,
		.start		= stridefib_nl_nexthop_get_start,
		.dumpit		= stridefib_nl_nexthop_get_dumpit,
		.policy		= stridefib_nexthop_get_nl_policy,
		.maxattr	= STRIDEFIB_A_TABLE,
		.flags		= GENL_CMD_CAP_DUMP,
	},
	{
		.cmd		= STRIDEFIB_CMD_EXPLAIN,
		.doit		= stridefib_nl_explain_doit,
		.policy		= stridefib_explain_nl_policy,
		.maxattr	= STRIDEFIB_A_MARK,
		.flags		= GENL_CMD_CAP_DO,
	},
	{
		.cmd		= STRIDEFIB_CMD_FEED,
		.doit		= stridefib_nl_feed_doit,
		.policy		= stridefib_feed_nl_policy,
		.maxattr	= STRIDEFIB_A_FEED_CHANGES,
		.flags		= GENL_UNS_ADMIN_PERM | GENL_CMD_CAP_DO,
	},
};

static const struct genl_multicast_group stridefib_nl_mcgrps[] = {
	[STRIDEFIB_NLGRP_MONITOR] = { "monitor", },
};
