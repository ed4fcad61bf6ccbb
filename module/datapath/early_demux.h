/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_EARLY_DEMUX_H
#define _STRIDEFIB_DATAPATH_EARLY_DEMUX_H

#include "flow.h"

bool sfib_early_demux_may_deliver(const struct sfib_flow *flow);

#endif
