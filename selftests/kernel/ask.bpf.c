// SPDX-License-Identifier: GPL-2.0
/* For ask_bpf: a packet holds a question, and gets the answer in its place. */

#include "stridefib_bpf.h"

#include <bpf/bpf_endian.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/pkt_cls.h>

#include "../lib/question.h"

/* Its lookups give NULL, which older verifiers do not make us check. */
struct {
	__uint(type, BPF_MAP_TYPE_HASH);
	__uint(max_entries, 1);
	__type(key, int);
	__type(value, struct bpf_fib_lookup);
} empty SEC(".maps");

/* Inlined, so that each program calls only the kfunc of its own type. */
static __always_inline int ask(void *ctx, long data, long data_end, int is_xdp)
{
	struct question *question = (void *)data;
	struct bpf_fib_lookup params;

	if ((void *)(question + 1) > (void *)data_end)
		return 0;
	params = question->params;
	if (question->by_helper)
		question->result = bpf_fib_lookup(ctx, &params, sizeof(params),
						  question->flags);
	else if (is_xdp)
		question->result = bpf_xdp_stridefib_lookup(ctx, &params,
							    sizeof(params),
							    question->flags);
	else
		question->result = bpf_skb_stridefib_lookup(ctx, &params,
							    sizeof(params),
							    question->flags);
	question->params = params;
	return 0;
}

SEC("xdp")
int ask_xdp(struct xdp_md *ctx)
{
	return ask(ctx, ctx->data, ctx->data_end, 1);
}

SEC("tc")
int ask_tc(struct __sk_buff *ctx)
{
	return ask(ctx, ctx->data, ctx->data_end, 0);
}

SEC("xdp")
int null_xdp(struct xdp_md *ctx)
{
	struct bpf_fib_lookup *params = bpf_map_lookup_elem(&empty, &(int){ 0 });

	return bpf_xdp_stridefib_lookup(ctx, params, sizeof(*params), 0);
}

SEC("tc")
int null_tc(struct __sk_buff *ctx)
{
	struct bpf_fib_lookup *params = bpf_map_lookup_elem(&empty, &(int){ 0 });

	return bpf_skb_stridefib_lookup(ctx, params, sizeof(*params), 0);
}

SEC("tc")
int tcx(struct __sk_buff *ctx)
{
	return TC_ACT_SHOT;
}

SEC("xdp")
int generic_xdp(struct xdp_md *ctx)
{
	return XDP_DROP;
}

/* Takes every packet for one of the same flow, to port 25. */
SEC("flow_dissector")
int dissector(struct __sk_buff *ctx)
{
	struct bpf_flow_keys *keys = ctx->flow_keys;

	keys->addr_proto = bpf_ntohs(keys->n_proto);
	keys->ip_proto = IPPROTO_UDP;
	keys->dport = bpf_htons(25);
	return BPF_OK;
}

char program_license[] SEC("license") = "GPL";
