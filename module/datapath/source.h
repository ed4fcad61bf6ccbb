/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_SOURCE_H
#define _STRIDEFIB_DATAPATH_SOURCE_H

#include "result.h"

bool sfib_source_is_plain(struct sfib_net *sn, const struct net_device *dev,
			  __be32 saddr);
enum stridefib_reason sfib_validate_source(const struct sfib_flow *flow,
					   const struct sfib_result *res);

#endif
