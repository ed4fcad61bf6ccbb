/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_HASH_H
#define _STRIDEFIB_DATAPATH_HASH_H

#include "flow.h"

int sfib_hash_flow(const struct sfib_flow *flow);

#endif
