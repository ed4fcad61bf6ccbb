/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_NOTIFIER_H
#define _STRIDEFIB_FOLLOW_NOTIFIER_H

#include "table/net.h"

/* Those that serve all namespaces. */
int sfib_notifiers_register(void);
void sfib_notifiers_unregister(void);

/* These take RTNL, which must not be waited for under the namespace's lock. */
int sfib_notifier_start(struct sfib_net *sn, struct netlink_ext_ack *extack);
void sfib_notifier_stop(struct sfib_net *sn);
int sfib_read_local_routes(struct sfib_net *sn);

#endif
