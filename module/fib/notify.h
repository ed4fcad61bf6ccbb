/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the monitor group what has changed. All under the namespace's lock. */
#ifndef _STRIDEFIB_NOTIFY_H
#define _STRIDEFIB_NOTIFY_H

#include "table.h"

bool sfib_is_monitored(const struct sfib_net *sn);
void sfib_notify(struct sfib_net *sn, const char *name,
		 enum stridefib_event event);
void sfib_notify_devices(struct sfib_net *sn, const char *name,
			 enum stridefib_event event, const int *ifindex,
			 int count);
void sfib_notify_route(struct sfib_net *sn, const struct sfib_routes *routes,
		       enum sfib_family family, const struct trie_prefix *prefix,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *new);
void sfib_notify_stop(void);

#endif
