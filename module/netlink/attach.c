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
	if (sfib_dereference(sn, sn->all_devices) == attachment &&
	    nla_put_flag(skb, types->all))
		return -EMSGSIZE;
	return sfib_named_for_each(sn, attachment->table, put_named,
				   &(struct listing){ skb, types,
						      attachment->shadow });
}

static int add_size(struct sfib_net *sn, struct sfib_named *named, void *size)
{
	*(size_t *)size += nla_total_size(IFNAMSIZ);
	return 0;
}

/* Enough for the devices of any table. */
size_t sfib_nl_devices_size(struct sfib_net *sn)
{
	size_t size = 0;

	sfib_named_for_each(sn, NULL, add_size, &size);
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
	bool shadow = info->attrs[STRIDEFIB_A_IN_SHADOW];
	struct sfib_devices devices = {};
	int err = sfib_table_check_manual(table, info->extack) ?:
			  get_devices(info, &devices);

	if (!err && shadow)
		err = sfib_shadow_begin(table);
	err = err ?: sfib_attach(sn, table, shadow, &devices, info->extack);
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
