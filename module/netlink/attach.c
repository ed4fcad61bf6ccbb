// SPDX-License-Identifier: GPL-2.0
/* The commands that attach a table, and what it says of its devices. */

#include "attach.h"
#include "datapath/shadow.h"
#include "follow/notifier.h"
#include "table/attach.h"
#include "table/named.h"

struct listing {
	struct sk_buff *skb;
	const struct sfib_nl_device_types *types;
	bool shadow;
};

static int put_named(struct sfib_net *sn, struct sfib_named *named, void *data)
{
	const struct listing *list = data;

	if (named->attachment.shadow != list->shadow)
		return 0;
	return named->ifindex ? nla_put_u32(list->skb, list->types->ifindex,
					    named->ifindex) :
				nla_put_string(list->skb, list->types->missing,
					       named->name);
}

/* Put the devices that are attached in the same way as @attachment. */
int sfib_nl_put_devices(struct sk_buff *skb, struct sfib_net *sn,
			const struct sfib_attachment *attachment,
			const struct sfib_nl_device_types *types)
{
	if (sfib_dereference(sn, attachment->table->attachments->all_devices) ==
		    attachment &&
	    nla_put_flag(skb, types->all))
		return -EMSGSIZE;
	return sfib_named_for_each(sn, attachment->table, put_named,
				   &(struct listing){ skb, types,
						      attachment->shadow });
}

int sfib_nl_put_live_devices(struct sk_buff *skb, struct sfib_net *sn,
			     const struct sfib_table *table)
{
	static const struct sfib_nl_device_types types = {
		STRIDEFIB_A_ALL_DEVICES, STRIDEFIB_A_IFINDEX, STRIDEFIB_A_DEVICE
	};

	return sfib_nl_put_devices(skb, sn, &table->live, &types);
}

/* Without @named, it is that of all devices. */
static int put_match(struct sk_buff *skb, const struct sfib_attachment *attachment,
		     const struct sfib_named *named)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_ATTACHMENT);

	if (!nest || nla_put_u8(skb, STRIDEFIB_A_MATCH, attachment->match) ||
	    (named && nla_put_string(skb, STRIDEFIB_A_DEVICE, named->name)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_named_match(struct sfib_net *sn, struct sfib_named *named, void *skb)
{
	return put_match(skb, &named->attachment, named);
}

int sfib_nl_put_block_list(struct sk_buff *skb, struct sfib_net *sn,
			   const struct sfib_table *list)
{
	const struct sfib_attachment *all =
		sfib_dereference(sn, list->blocking.all_devices);

	if (nla_put_flag(skb, STRIDEFIB_A_BLOCK_LIST) ||
	    (all && put_match(skb, all, NULL)))
		return -EMSGSIZE;
	return sfib_named_for_each(sn, list, put_named_match, skb);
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

int sfib_nl_attach(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_notifier_start(sfib_net(genl_info_net(info)), info->extack) ?:
		       sfib_nl_with_table(info, attach);
}

int sfib_nl_detach(struct sk_buff *skb, struct genl_info *info)
{
	return sfib_nl_with_table(info, detach);
}
