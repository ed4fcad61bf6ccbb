/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_NOTIFIER_H
#define _STRIDEFIB_FOLLOW_NOTIFIER_H

#include "follower.h"

int sfib_notifiers_register(void);
void sfib_notifiers_unregister(void);
int sfib_notifier_start(struct sfib_net *sn, struct netlink_ext_ack *extack);
void sfib_notifier_stop(struct sfib_net *sn);

#endif
