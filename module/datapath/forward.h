/* SPDX-License-Identifier: GPL-2.0 */
/* What a table would do with a packet. None of this changes the packet. */
#ifndef _STRIDEFIB_DATAPATH_FORWARD_H
#define _STRIDEFIB_DATAPATH_FORWARD_H

#include <linux/netfilter.h>

#include "lookup.h"

enum stridefib_reason sfib_check_packet(const struct sfib_packet *packet,
					const struct nf_hook_state *state);
bool sfib_decide_by_address(const struct sfib_packet *packet,
			    const struct nf_hook_state *state,
			    struct sfib_match *match, struct sfib_result *res);
enum stridefib_reason sfib_decide(struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res);

#endif
