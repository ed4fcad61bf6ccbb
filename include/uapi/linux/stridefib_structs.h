/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What ynl does not generate: the structures in attributes, and the kfuncs' arguments. */
#ifndef _UAPI_LINUX_STRIDEFIB_STRUCTS_H
#define _UAPI_LINUX_STRIDEFIB_STRUCTS_H

#include <linux/types.h>

/*
 * @nexthop counts the request's routes from 1. With 0 the prefix is withdrawn.
 * @address has 4 or 16 bytes, by the request's family.
 */
struct stridefib_feed_change {
	__u16 length;
	__u16 nexthop;
	__u8 address[];
};

/* A variable-stride node. IPv4 fills the start of @address. */
struct stridefib_plan_node {
	__u8 address[16];
	__u8 depth;
	__u8 stride;
};

/* The driver has said which VLAN tag it took off the frame, or that it took none. */
#define STRIDEFIB_XDP_TAG_KNOWN (1U << 0)
/* Forward even a frame that netfilter, a tc filter or a shaping qdisc would see. */
#define STRIDEFIB_XDP_BYPASS_FIREWALL (1U << 1)

/* For bpf_xdp_stridefib_forward(). The program fills in the first three fields. */
struct stridefib_xdp_step {
	__u32 flags;
	__be16 vlan_proto; /* 0 for no tag */
	__u16 vlan_tci;
	__u32 ifindex; /* for bpf_redirect() */
	__s32 head; /* for bpf_xdp_adjust_head() */
	__s32 tail; /* for bpf_xdp_adjust_tail() */
};

#endif
