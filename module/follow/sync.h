/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_SYNC_H
#define _STRIDEFIB_FOLLOW_SYNC_H

#include "follower.h"

void sfib_followers_take_snapshots(struct sfib_net *sn);
int sfib_follower_rebuild(struct sfib_net *sn, struct sfib_follower *follower,
			  const char *name, struct netlink_ext_ack *extack);

#endif
