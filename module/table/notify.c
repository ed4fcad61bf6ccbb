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

void sfib_notify_attachment(struct sfib_net *sn, enum stridefib_event event,
			    struct sfib_attachment how,
			    const struct sfib_devices *devices)
{
	send(sn, &(struct sfib_notice){ event, how.table->name, *devices, how });
}

void sfib_notify_adjacency(struct sfib_net *sn, const struct sfib_table *table,
			   const struct sfib_adjacency *adjacency)
{
	send(sn, &(struct sfib_notice){ adjacency->is_dead ?
						STRIDEFIB_EVENT_NEXTHOP_DEAD :
						STRIDEFIB_EVENT_NEXTHOP_ALIVE,
					table->name, .adjacency = adjacency });
}

static void send_route(struct sfib_net *sn, struct sfib_notice *notice,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *nh)
{
	notice->event = !nh ? STRIDEFIB_EVENT_DEL :
			old ? STRIDEFIB_EVENT_REPLACE :
			      STRIDEFIB_EVENT_ADD;
	notice->nh = nh ?: old;
	send(sn, notice);
}

/* Goes through two lists of own routes together, by metric. */
static void send_differences(struct sfib_net *sn, struct sfib_notice *notice,
			     const struct sfib_nexthop *old,
			     const struct sfib_nexthop *nh)
{
	while (old || nh) {
		bool had = old && (!nh || old->key.metric <= nh->key.metric);
		bool has = nh && (!old || nh->key.metric <= old->key.metric);

		if (!had || !has || old->key.own != nh->key.own)
			send_route(sn, notice, had ? old : NULL, has ? nh : NULL);
		old = had ? old->key.backup : old;
		nh = has ? nh->key.backup : nh;
	}
}

/* Of @old and @nh, either may be NULL. Routes that no table has yet are not announced. */
void sfib_notify_route(struct sfib_net *sn, const struct sfib_routes *routes,
		       enum sfib_family family, const struct trie_prefix *prefix,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *nh)
{
	struct sfib_notice notice = { .family = family, .prefix = prefix };

	if (old == nh || !routes->table || !sfib_is_monitored(sn))
		return;
	notice.name = routes->table->name;
	notice.follows = rcu_access_pointer(routes->table->followed);
	if (routes->follower)
		send_route(sn, &notice, old, nh);
	else
		send_differences(sn, &notice, old, nh);
}
