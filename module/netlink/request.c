// SPDX-License-Identifier: GPL-2.0
/* What the commands share. */

#include "request.h"
#include "table/pernet.h"

const struct genl_family *sfib_genl_family __ro_after_init;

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

	if (reply && !genlmsg_put_reply(reply, info, sfib_genl_family, 0,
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

/* An error can point only into its own request, so a reply that tells more goes before it. */
void sfib_nl_reply_u32(struct genl_info *info, int type, u32 value)
{
	struct sk_buff *reply =
		sfib_nl_reply_begin(info, nla_total_size(sizeof(value)));

	if (reply)
		sfib_nl_reply_end(reply, info, nla_put_u32(reply, type, value));
}

void *sfib_nl_dump_begin(struct sk_buff *skb, struct netlink_callback *cb, u8 cmd)
{
	return genlmsg_put(skb, NETLINK_CB(cb->skb).portid, cb->nlh->nlmsg_seq,
			   sfib_genl_family, NLM_F_MULTI, cmd);
}

/* Marks the message if cb->seq has changed since the last one. */
void sfib_nl_dump_end(struct sk_buff *skb, struct netlink_callback *cb,
		      void *header)
{
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
}
