// SPDX-License-Identifier: GPL-2.0
/* For ask_bpf: a packet holds a question, and gets the answer in its place. */

#include "stridefib_bpf.h"

#include "lib/question.h"

SEC("xdp")
int ask_xdp(struct xdp_md *ctx)
{
	struct question *question = (void *)(long)ctx->data;
	struct bpf_fib_lookup params;

	if ((void *)(question + 1) > (void *)(long)ctx->data_end)
		return 0;
	params = question->params;
	question->result = question->use_kfunc ?
				   bpf_xdp_stridefib_lookup(ctx, &params,
							    sizeof(params), 0) :
				   bpf_fib_lookup(ctx, &params, sizeof(params), 0);
	question->params = params;
	return 0;
}

SEC("tc")
int ask_tc(struct __sk_buff *ctx)
{
	struct question *question = (void *)(long)ctx->data;
	struct bpf_fib_lookup params;

	if ((void *)(question + 1) > (void *)(long)ctx->data_end)
		return 0;
	params = question->params;
	question->result = question->use_kfunc ?
				   bpf_skb_stridefib_lookup(ctx, &params,
							    sizeof(params), 0) :
				   bpf_fib_lookup(ctx, &params, sizeof(params), 0);
	question->params = params;
	return 0;
}

char program_license[] SEC("license") = "GPL";
