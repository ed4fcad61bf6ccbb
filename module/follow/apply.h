/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_APPLY_H
#define _STRIDEFIB_FOLLOW_APPLY_H

#include "follower.h"

bool sfib_take_break(struct sfib_net *sn, size_t done);
int sfib_follower_apply(struct sfib_net *sn, struct sfib_follower *follower);

#endif
