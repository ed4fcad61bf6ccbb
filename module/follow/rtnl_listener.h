/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_RTNL_LISTENER_H
#define _STRIDEFIB_FOLLOW_RTNL_LISTENER_H

#include "follower.h"

int sfib_rtnl_listener_start(struct sfib_net *sn);
void sfib_rtnl_listener_resume(struct sfib_net *sn);
void sfib_rtnl_listener_stop(struct sfib_net *sn);

#endif
