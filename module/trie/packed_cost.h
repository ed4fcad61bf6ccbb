/* SPDX-License-Identifier: GPL-2.0 */
/* The cheapest node for a span, where the choice is not plain. */
#ifndef _STRIDEFIB_PACKED_COST_H
#define _STRIDEFIB_PACKED_COST_H

#include "packed.h"

int packed_cheapest(struct encoder *encoder, const struct span *span, int reads);

#endif
