/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_WORKER_H
#define _STRIDEFIB_FOLLOW_WORKER_H

#include "follower.h"

void sfib_followers_settle(struct sfib_net *sn);
void sfib_followers_recover(struct sfib_net *sn);
void sfib_workers_init(struct sfib_followers *followers);

#endif
