/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_BPF_H
#define _STRIDEFIB_BPF_H

#include <uapi/linux/bpf.h>
#include <uapi/linux/stridefib_structs.h>

int bpf_xdp_stridefib_lookup(struct xdp_md *ctx, struct bpf_fib_lookup *params,
			     int params__sz, u32 flags);
int bpf_xdp_stridefib_forward(struct xdp_md *ctx,
			      struct stridefib_xdp_step *step, int step__sz);
int bpf_skb_stridefib_lookup(struct __sk_buff *ctx, struct bpf_fib_lookup *params,
			     int params__sz, u32 flags);

void sfib_bpf_register(void);

#endif
