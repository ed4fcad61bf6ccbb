/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_REREAD_H
#define _STRIDEFIB_FOLLOW_REREAD_H

#include "follower.h"

void sfib_followers_reread(struct sfib_net *sn);
void sfib_followers_mark_all_stale(struct sfib_net *sn);

#endif
