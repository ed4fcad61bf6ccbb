// SPDX-License-Identifier: GPL-2.0
/* The XDP forwarder. The module rewrites a frame, and this does what only a program may. */

#include "stridefib_bpf.h"

#include <linux/errno.h>

int bpf_xdp_metadata_rx_vlan_tag(const struct xdp_md *ctx, __be16 *proto,
				 __u16 *tci) __ksym __weak;

static __always_inline int forward(struct xdp_md *ctx,
				   struct stridefib_xdp_step *step)
{
	int action = bpf_xdp_stridefib_forward(ctx, step, sizeof(*step));

	if (action != XDP_REDIRECT)
		return action;
	if ((step->head && bpf_xdp_adjust_head(ctx, step->head)) ||
	    (step->tail && bpf_xdp_adjust_tail(ctx, step->tail)))
		return XDP_ABORTED;
	return bpf_redirect(step->ifindex, 0);
}

/* For one device, whose driver it asks for the VLAN tag that was stripped. */
static __always_inline int forward_bound(struct xdp_md *ctx, __u32 flags)
{
	struct stridefib_xdp_step step = { flags };
	int err = bpf_xdp_metadata_rx_vlan_tag(ctx, &step.vlan_proto,
					       &step.vlan_tci);

	if (err)
		step.vlan_proto = 0;
	if (!err || err == -ENODATA)
		step.flags |= STRIDEFIB_XDP_TAG_KNOWN;
	return forward(ctx, &step);
}

/* The loader tells them by their names, of which the kernel keeps 15 characters. */
SEC("xdp.frags")
int stridefib_xdp(struct xdp_md *ctx)
{
	return forward(ctx, &(struct stridefib_xdp_step){});
}

SEC("xdp.frags")
int stridefib_xdp_1(struct xdp_md *ctx)
{
	return forward_bound(ctx, 0);
}

SEC("xdp.frags")
int stridefib_xdpb(struct xdp_md *ctx)
{
	struct stridefib_xdp_step step = { STRIDEFIB_XDP_BYPASS_FIREWALL };

	return forward(ctx, &step);
}

SEC("xdp.frags")
int stridefib_xdpb1(struct xdp_md *ctx)
{
	return forward_bound(ctx, STRIDEFIB_XDP_BYPASS_FIREWALL);
}

char program_license[] SEC("license") = "GPL";
