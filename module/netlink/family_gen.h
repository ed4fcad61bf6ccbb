/* SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause) */
/* Do not edit directly, auto-generated from: */
/*	docs/stridefib.yaml */
/* YNL-GEN kernel header */

#ifndef _LINUX_STRIDEFIB_GEN_H
#define _LINUX_STRIDEFIB_GEN_H

#include <net/netlink.h>
#include <net/genetlink.h>

#include <uapi/linux/stridefib.h>
#include <uapi/linux/stridefib_structs.h>
#include <kernel/genl_ops.h>

/* Common nested types */
extern const struct nla_policy stridefib_path_nl_policy[STRIDEFIB_A_ROUTE_RECURSIVE + 1];
extern const struct nla_policy stridefib_plan_nl_policy[STRIDEFIB_A_PLAN_NODES + 1];
extern const struct nla_policy stridefib_route_nl_policy[STRIDEFIB_A_ROUTE_FED + 1];

/* Ops table for stridefib */
extern const struct genl_split_ops stridefib_nl_ops[22];

int stridefib_nl_table_get_start(struct netlink_callback *cb);
int stridefib_nl_route_get_start(struct netlink_callback *cb);
int stridefib_nl_nexthop_get_start(struct netlink_callback *cb);

int stridefib_nl_table_get_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_table_get_dumpit(struct sk_buff *skb,
				  struct netlink_callback *cb);
int stridefib_nl_table_flush_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_table_destroy_doit(struct sk_buff *skb,
				    struct genl_info *info);
int stridefib_nl_route_change_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_route_get_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_route_get_dumpit(struct sk_buff *skb,
				  struct netlink_callback *cb);
int stridefib_nl_lookup_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_begin_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_add_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_commit_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_abort_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_attach_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_detach_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_follow_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_optimize_doit(struct sk_buff *skb,
				    struct genl_info *info);
int stridefib_nl_batch_add_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_batch_commit_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_load_check_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_nexthop_get_dumpit(struct sk_buff *skb,
				    struct netlink_callback *cb);
int stridefib_nl_explain_doit(struct sk_buff *skb, struct genl_info *info);
int stridefib_nl_feed_doit(struct sk_buff *skb, struct genl_info *info);

enum {
	STRIDEFIB_NLGRP_MONITOR,
};

#endif /* _LINUX_STRIDEFIB_GEN_H */
