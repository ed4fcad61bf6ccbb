/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_BLOCK_LIST_H
#define _STRIDEFIB_BLOCK_LIST_H

#include "cli.h"
#include "client/live_table.h"

int block_list_prepare(const struct invocation *call, struct table *table,
		       struct error *error);
int block_list_settle_kind(struct table *table, const struct live_table *now,
			   struct error *error);

#endif
