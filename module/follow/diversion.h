/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_DIVERSION_H
#define _STRIDEFIB_FOLLOW_DIVERSION_H

#include "follower.h"

void sfib_diversions_forget(struct sfib_net *sn);
void sfib_diversions_find(struct sfib_net *sn);

#endif
