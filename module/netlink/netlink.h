/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_H
#define _STRIDEFIB_NETLINK_H

#include "table/notify.h"

extern struct genl_family sfib_genl_family;
extern const struct sfib_monitor_ops sfib_nl_monitor;

/* The policy has checked them, but info->attrs keeps only the last of a type. */
#define sfib_for_each_attr(attr, type, info, left)                  \
	nlmsg_for_each_attr(attr, (info)->nlhdr, GENL_HDRLEN, left) \
		if (nla_type(attr) == (type))

const char *sfib_nl_table_name(struct nlattr **attrs,
			       struct netlink_ext_ack *extack);
struct sfib_table *sfib_nl_table(struct sfib_net *sn, struct nlattr **attrs,
				 struct netlink_ext_ack *extack);
int sfib_nl_with_table(struct genl_info *info,
		       int (*command)(struct sfib_net *sn, struct sfib_table *table,
				      struct genl_info *info));
int sfib_nl_with_name(struct genl_info *info,
		      int (*command)(struct sfib_net *sn, const char *name,
				     struct genl_info *info));
int sfib_nl_family(const struct nlattr *attr, struct netlink_ext_ack *extack);
struct sk_buff *sfib_nl_reply_begin(struct genl_info *info, size_t payload);
int sfib_nl_reply_end(struct sk_buff *reply, struct genl_info *info, int err);
void *sfib_nl_dump_begin(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd);
void sfib_nl_dump_end(struct sk_buff *skb, struct netlink_callback *cb,
		      void *header);

/* table.c */
int sfib_nl_put_devices(struct sk_buff *skb, struct sfib_net *sn,
			const struct sfib_attachment *attachment, int all_type,
			int ifindex_type);
int sfib_nl_table_get(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_table_dump_start(struct netlink_callback *cb);
int sfib_nl_table_dump(struct sk_buff *skb, struct netlink_callback *cb);
int sfib_nl_table_flush(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_table_destroy(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_attach(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_detach(struct sk_buff *skb, struct genl_info *info);

/* follow.c */
#define SFIB_NL_LEFT_SIZE (STRIDEFIB_REASON_MAX * 40)
#define SFIB_NL_FOLLOWER_SIZE (768 + SFIB_NL_LEFT_SIZE)
int sfib_nl_put_left(struct sk_buff *skb, int type,
		     const struct sfib_counters __percpu *counters,
		     const u32 *routes);
int sfib_nl_follow(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_put_follower(struct sk_buff *skb, struct sfib_net *sn,
			 struct sfib_table *table);

/* shadow.c */
#define SFIB_NL_SHADOW_SIZE \
	(64 + SFIB_NL_LEFT_SIZE + STRIDEFIB_DIFFERENCES_MAX * 160)
int sfib_nl_put_shadow(struct sk_buff *skb, struct sfib_net *sn,
		       struct sfib_table *table);

/* xdp.c */
#define SFIB_NL_STRIPPERS_MAX 16
#define SFIB_NL_OBSTACLES_MAX 16
#define SFIB_NL_XDP_SIZE                                                   \
	(16 + STRIDEFIB_XDP_REASON_MAX * 32 + SFIB_NL_STRIPPERS_MAX * 40 + \
	 SFIB_NL_OBSTACLES_MAX * 80)
int sfib_nl_put_xdp(struct sk_buff *skb, struct sfib_net *sn,
		    const struct sfib_table *table);

/* nexthop.c: the most that a route's nest takes, without and with its paths. */
#define SFIB_NL_ROUTE_SIZE 96
#define SFIB_NL_PATHS_SIZE (STRIDEFIB_PATHS_MAX * 48 + SFIB_NL_ROUTE_SIZE)
int sfib_nl_get_address(const struct nlattr *attr, struct in6_addr *addr,
			struct netlink_ext_ack *extack);
int sfib_nl_get_nexthop(const struct nlattr *route, struct nlattr **attrs,
			struct sfib_change *change,
			struct netlink_ext_ack *extack);
int sfib_nl_put_nexthop(struct sk_buff *skb, const struct sfib_routes *routes,
			const struct sfib_nexthop *nh, bool all_paths);

/* route.c */
int sfib_nl_get_change(const struct nlattr *nest, struct sfib_change *change,
		       struct netlink_ext_ack *extack);
int sfib_nl_put_route(struct sk_buff *skb, const struct sfib_routes *routes,
		      enum sfib_family family, const struct trie_prefix *prefix,
		      const struct sfib_nexthop *nh, bool all_paths);
int sfib_nl_apply_routes(struct sfib_net *sn, struct sfib_routes *routes,
			 struct genl_info *info);
int sfib_nl_route_change(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_route_get(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_route_dump_start(struct netlink_callback *cb);
int sfib_nl_route_dump(struct sk_buff *skb, struct netlink_callback *cb);
int sfib_nl_lookup(struct sk_buff *skb, struct genl_info *info);

/* load.c */
int sfib_nl_load_begin(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_load_continue(struct sk_buff *skb, struct genl_info *info);

/* batch.c */
struct sfib_load;
int sfib_nl_batch_add(struct sfib_load *load, struct genl_info *info);
int sfib_nl_batch_commit(struct sfib_net *sn, struct sfib_load *load,
			 struct genl_info *info);

#endif
