/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the monitor what has changed. */
#ifndef _STRIDEFIB_NOTIFY_H
#define _STRIDEFIB_NOTIFY_H

#include "table.h"

/**
 * struct sfib_notice - a change
 * @event: what has happened
 * @name: to which table
 * @devices: those that were attached or detached
 * @how: they were attached
 * @adjacency: the one that has died or returned, or NULL
 * @follows: the table does
 * @family: of the route
 * @prefix: of the route that has changed, or NULL
 * @nh: where it leads now or, if it is deleted, where it led
 */
struct sfib_notice {
	enum stridefib_event event;
	const char *name;
	struct sfib_devices devices;
	struct sfib_attachment how;
	const struct sfib_adjacency *adjacency;
	bool follows;
	enum sfib_family family;
	const struct trie_prefix *prefix;
	const struct sfib_nexthop *nh;
};

struct sfib_monitor_ops {
	bool (*listens)(const struct sfib_net *sn);
	void (*send)(struct sfib_net *sn, const struct sfib_notice *notice);
};

void sfib_set_monitor(const struct sfib_monitor_ops *ops);
bool sfib_is_monitored(const struct sfib_net *sn);
void sfib_notify(struct sfib_net *sn, const char *name,
		 enum stridefib_event event);
void sfib_notify_attachment(struct sfib_net *sn, enum stridefib_event event,
			    struct sfib_attachment how,
			    const struct sfib_devices *devices);
void sfib_notify_adjacency(struct sfib_net *sn, const struct sfib_table *table,
			   const struct sfib_adjacency *adjacency);
void sfib_notify_route(struct sfib_net *sn, const struct sfib_routes *routes,
		       enum sfib_family family, const struct trie_prefix *prefix,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *nh);

#endif
