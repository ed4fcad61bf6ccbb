// SPDX-License-Identifier: GPL-2.0

#include "notify.h"

/* Work goes on after the netlink family has gone, when its group may be another's. */
static DECLARE_RWSEM(sending);
static const struct sfib_monitor_ops *monitor;

/* After a call with NULL, nothing more is sent. */
void sfib_set_monitor(const struct sfib_monitor_ops *ops)
{
	down_write(&sending);
	WRITE_ONCE(monitor, ops);
	up_write(&sending);
}

bool sfib_is_monitored(const struct sfib_net *sn)
{
	const struct sfib_monitor_ops *ops = READ_ONCE(monitor);

	return ops && ops->listens(sn);
}

static void send(struct sfib_net *sn, const struct sfib_notice *notice)
{
	if (!sfib_is_monitored(sn))
		return;
	down_read(&sending);
	if (monitor)
		monitor->send(sn, notice);
	up_read(&sending);
}

void sfib_notify(struct sfib_net *sn, const char *name, enum stridefib_event event)
{
	send(sn, &(struct sfib_notice){ event, name });
}

void sfib_notify_attachment(struct sfib_net *sn, const char *name,
			    enum stridefib_event event, bool shadow,
			    const struct sfib_devices *devices)
{
	send(sn, &(struct sfib_notice){ event, name, *devices, shadow });
}

/* Of @old and @nh, either may be NULL. Routes that no table has yet are not announced. */
void sfib_notify_route(struct sfib_net *sn, const struct sfib_routes *routes,
		       enum sfib_family family, const struct trie_prefix *prefix,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *nh)
{
	struct sfib_notice notice = {
		.event = old ? STRIDEFIB_EVENT_REPLACE : STRIDEFIB_EVENT_ADD,
		.routes = routes,
		.family = family,
		.prefix = prefix,
		.nh = nh,
	};

	if (old == nh || !routes->table)
		return;
	if (!nh)
		notice.event = STRIDEFIB_EVENT_DEL;
	notice.name = routes->table->name;
	send(sn, &notice);
}
