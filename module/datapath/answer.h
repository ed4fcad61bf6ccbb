/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_ANSWER_H
#define _STRIDEFIB_DATAPATH_ANSWER_H

#include "table/net.h"

int sfib_answer_start(struct sfib_net *sn, struct netlink_ext_ack *extack);
void sfib_answer_stop(struct sfib_net *sn);

#endif
