/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_DST_H
#define _STRIDEFIB_DATAPATH_DST_H

#include "result.h"

enum stridefib_reason sfib_find_dst(const struct sfib_packet *packet,
				    struct sfib_result *res);

#endif
