// SPDX-License-Identifier: GPL-2.0
/* The commands that attach a table, and what it says of its devices. */

#include "attach.h"
#include "datapath/shadow.h"
#include "follow/notifier.h"
#include "table/attach.h"
#include "table/named.h"

/* Without @named, it is that of all devices. */
static int put_attachment(struct sk_buff *skb,
			  const struct sfib_attachment *attachment,
			  const struct sfib_named *named)
{
	bool routes = !attachment->shadow && !attachment->match;
	struct nlattr *nest = routes ?
				      NULL :
				      nla_nest_start(skb, STRIDEFIB_A_ATTACHMENT);

	if ((!routes && !nest) ||
	    (!named && nla_put_flag(skb, STRIDEFIB_A_ALL_DEVICES)) ||
	    (named &&
	     (named->ifindex ?
		      nla_put_s32(skb, STRIDEFIB_A_IFINDEX, named->ifindex) :
		      nla_put_string(skb, STRIDEFIB_A_DEVICE, named->name))) ||
	    (attachment->shadow && nla_put_flag(skb, STRIDEFIB_A_IN_SHADOW)) ||
	    (attachment->match &&
	     nla_put_u8(skb, STRIDEFIB_A_MATCH, attachment->match)))
		return -EMSGSIZE;
	if (nest)
		nla_nest_end(skb, nest);
	return 0;
}

static int put_named(struct sfib_net *sn, struct sfib_named *named, void *skb)
{
	return put_attachment(skb, &named->attachment, named);
}

int sfib_nl_put_attachments(struct sk_buff *skb, struct sfib_net *sn,
			    const struct sfib_table *table)
{
	const struct sfib_attachment *all =
		sfib_dereference(sn, table->attachments->all_devices);

	if (all && all->table == table && put_attachment(skb, all, NULL))
		return -EMSGSIZE;
	return sfib_named_for_each(sn, table, put_named, skb);
}

static int add_size(struct sfib_net *sn, struct sfib_named *named, void *size)
{
	*(size_t *)size += 3 * nla_total_size(IFNAMSIZ);
	return 0;
}

/* Enough for all that a table says of its devices. */
size_t sfib_nl_devices_size(struct sfib_net *sn, const struct sfib_table *table)
{
	size_t size = 0;

	sfib_named_for_each(sn, table, add_size, &size);
	return size;
}

static int get_devices(struct genl_info *info, struct sfib_devices *devices)
{
	int most = genlmsg_len(info->genlhdr) / nla_total_size(1), left;
	const struct nlattr *attr;

	devices->spares_named = info->attrs[STRIDEFIB_A_ALL_DEVICES];
	devices->device = kvcalloc(most + 1, sizeof(*devices->device), SFIB_GFP);
	if (!devices->device)
		return -ENOMEM;
	sfib_for_each_attr(attr, STRIDEFIB_A_IFINDEX, info, left)
		devices->device[devices->count++].ifindex = nla_get_s32(attr);
	sfib_for_each_attr(attr, STRIDEFIB_A_DEVICE, info, left)
		nla_strscpy(devices->device[devices->count++].name, attr,
			    IFNAMSIZ);
	if (!devices->spares_named || !devices->count)
		return 0;
	NL_SET_ERR_MSG(info->extack, "Give either some devices or all");
	return -EINVAL;
}

static int attach(struct sfib_net *sn, struct sfib_table *table,
		  struct genl_info *info)
{
	const struct nlattr *match = info->attrs[STRIDEFIB_A_MATCH];
	struct sfib_attachment wanted = { table,
					  info->attrs[STRIDEFIB_A_IN_SHADOW] };
	struct sfib_devices devices = {};
	int err;

	if (table->kind == SFIB_BLOCK_LIST) {
		wanted.match = match ? nla_get_u8(match) :
				       STRIDEFIB_MATCH_DESTINATION;
	} else if (match) {
		NL_SET_ERR_MSG(info->extack, "Only a block list takes a match");
		return -EINVAL;
	}
	err = sfib_table_check_manual(table, info->extack) ?:
		      get_devices(info, &devices);
	if (!err && wanted.shadow)
		err = sfib_shadow_begin(table);
	err = err ?: sfib_attach(sn, wanted, &devices, info->extack);
	if (devices.master)
		sfib_nl_reply_u32(info, STRIDEFIB_A_IFINDEX, devices.master);
	kvfree(devices.device);
	return err;
}

static int detach(struct sfib_net *sn, struct sfib_table *table,
		  struct genl_info *info)
{
	struct sfib_devices devices = {};
	int err = sfib_table_check_manual(table, info->extack) ?:
			  get_devices(info, &devices)	       ?:
			  sfib_detach(sn, table, &devices, info->extack);

	kvfree(devices.device);
	return err;
}

int stridefib_nl_attach_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_notifier_start(sfib_net(genl_info_net(info)), info->extack) ?:
		       sfib_nl_with_table(info, attach);
}

int stridefib_nl_detach_doit(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_table(info, detach);
}
