/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_PERNET_H
#define _STRIDEFIB_TABLE_PERNET_H

#include "net.h"

void sfib_net_lock(struct sfib_net *sn);
void sfib_net_unlock(struct sfib_net *sn);
int sfib_net_register(const struct sfib_datapath_ops *datapath);
void sfib_net_unregister(void);

#endif
