/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_CALLER_H
#define _STRIDEFIB_DATAPATH_CALLER_H

#include <linux/netfilter.h>

#include "flow.h"

bool sfib_caller_is_plain(const struct sfib_packet *packet,
			  const struct nf_hook_state *state);

#endif
