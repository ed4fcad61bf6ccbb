/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_HOOK_H
#define _STRIDEFIB_DATAPATH_HOOK_H

#include "table/net.h"

extern const struct sfib_datapath_ops sfib_datapath;

#endif
