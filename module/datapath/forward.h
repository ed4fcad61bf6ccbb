/* SPDX-License-Identifier: GPL-2.0 */
/* What a table would do with a packet. None of this changes the packet. */
#ifndef _STRIDEFIB_FORWARD_H
#define _STRIDEFIB_FORWARD_H

#include <linux/netfilter.h>

#include "lookup.h"

/* caller.c */
bool sfib_caller_is_plain(const struct sfib_flow *flow,
			  const struct nf_hook_state *state);

/* early_demux.c */
bool sfib_early_demux_may_deliver(const struct sfib_flow *flow);

/* forward.c */
enum stridefib_reason sfib_check_packet(const struct sfib_routes *routes,
					const struct sfib_flow *flow,
					const struct nf_hook_state *state);
enum stridefib_reason sfib_decide(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res);

#endif
