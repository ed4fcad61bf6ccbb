/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_LAYOUT_H
#define _STRIDEFIB_TABLE_LAYOUT_H

#include "routes.h"

bool sfib_fib_keep_layout(struct sfib_fib *fib);

#endif
