/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NEXTHOP_GROUP_H
#define _STRIDEFIB_NEXTHOP_GROUP_H

#include "nexthop.h"

struct sfib_nexthop *sfib_group_get(struct sfib_nexthops *nexthops,
				    const struct sfib_path *path, u32 count);

#endif
