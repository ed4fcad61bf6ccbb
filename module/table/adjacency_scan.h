/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_ADJACENCY_SCAN_H
#define _STRIDEFIB_TABLE_ADJACENCY_SCAN_H

#include "table.h"

int sfib_adjacencies_scan(struct sfib_net *sn, struct sfib_table *table);
bool sfib_adjacency_lacks_carrier(struct net *net,
				  const struct sfib_adjacency *adjacency);

#endif
