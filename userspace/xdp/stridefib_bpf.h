/* SPDX-License-Identifier: GPL-2.0 */
/* The module's lookups, for BPF programs. See docs/xdp.md. */
#ifndef _STRIDEFIB_BPF_H
#define _STRIDEFIB_BPF_H

#include <linux/bpf.h>

#include <bpf/bpf_helpers.h>
#include <linux/stridefib.h>
#include <linux/stridefib_structs.h>

int bpf_xdp_stridefib_lookup(struct xdp_md *ctx, struct bpf_fib_lookup *params,
			     int size, __u32 flags) __ksym;
int bpf_skb_stridefib_lookup(struct __sk_buff *ctx, struct bpf_fib_lookup *params,
			     int size, __u32 flags) __ksym;
int bpf_xdp_stridefib_forward(struct xdp_md *ctx,
			      struct stridefib_xdp_step *step, int size) __ksym;

#endif
