/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_RECURSION_H
#define _STRIDEFIB_TABLE_RECURSION_H

#include "nexthop/own_nexthop.h"

void sfib_resolution_add(struct sfib_resolution *to, enum sfib_family family,
			 struct sfib_resolved_path path);
bool sfib_resolve_recursively(struct net *net, int vrf, enum sfib_family family,
			      const struct sfib_own_path *path,
			      struct sfib_resolution *to);

#endif
