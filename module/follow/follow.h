/* SPDX-License-Identifier: GPL-2.0 */
/* Tables that are kept equal to one of the kernel's. */
#ifndef _STRIDEFIB_FOLLOW_FOLLOW_H
#define _STRIDEFIB_FOLLOW_FOLLOW_H

#include "follower.h"

void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower);
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		bool all, struct netlink_ext_ack *extack);
int sfib_following_register(void);
void sfib_following_unregister(void);

#endif
