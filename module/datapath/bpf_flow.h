/* SPDX-License-Identifier: GPL-2.0 */
/* What the kfuncs share. */
#ifndef _STRIDEFIB_BPF_FLOW_H
#define _STRIDEFIB_BPF_FLOW_H

#include <linux/bpf.h>

#include "lookup.h"

bool sfib_bpf_forwards(const struct net_device *dev, enum sfib_family family);
int sfib_bpf_describe(struct sfib_flow *flow, const struct bpf_fib_lookup *params,
		      u32 flags, enum sfib_family family);
bool sfib_header_is_plain(struct sfib_net *sn, const struct net_device *dev,
			  enum sfib_family family, const void *header);
enum stridefib_xdp_reason sfib_bpf_stack_needed(const struct sfib_flow *flow,
						struct sfib_result *res);

#endif
