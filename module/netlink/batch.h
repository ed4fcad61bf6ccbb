/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_BATCH_H
#define _STRIDEFIB_NETLINK_BATCH_H

#include "request.h"
#include "table/load.h"

int sfib_nl_batch_add(struct sfib_net *sn, struct sfib_load *load,
		      struct genl_info *info);
int sfib_nl_batch_commit(struct sfib_net *sn, struct sfib_load *load,
			 struct genl_info *info);

#endif
