/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FEED_USABLE_H
#define _STRIDEFIB_FEED_USABLE_H

#include "routes/table.h"

int find_usable(const struct table_part *nexthops, bool *is_usable,
		struct error *error);

#endif
