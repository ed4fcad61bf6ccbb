/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_REQUEST_H
#define _STRIDEFIB_NETLINK_REQUEST_H

#include "family_gen.h"
#include "table/table.h"

extern const struct genl_family *sfib_genl_family;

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
void sfib_nl_reply_u32(struct genl_info *info, int type, u32 value);
void *sfib_nl_dump_begin(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd);
void sfib_nl_dump_end(struct sk_buff *skb, struct netlink_callback *cb,
		      void *header);

#endif
