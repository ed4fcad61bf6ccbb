// SPDX-License-Identifier: GPL-2.0
/* The programs whose instructions are counted, besides the forwarder that ships. */

#include "stridefib_bpf.h"

#include <bpf/bpf_endian.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/udp.h>
#include <stdbool.h>

#define AF_INET 2
#define AF_INET6 10
#define IP_FRAGMENT 0x3fff
#define CLASS_AND_LABEL 0x0fffffff

/* Returns the transport header, or NULL. */
static __always_inline const struct udphdr *describe(const struct xdp_md *ctx,
						     struct bpf_fib_lookup *params)
{
	const struct ethhdr *eth = (void *)(long)ctx->data;
	const struct ipv6hdr *ip6 = (void *)(eth + 1);
	const struct iphdr *ip = (void *)(eth + 1);
	const void *end = (void *)(long)ctx->data_end;

	params->ifindex = ctx->ingress_ifindex;
	if ((void *)(ip + 1) + sizeof(struct udphdr) > end)
		return NULL;
	if (eth->h_proto == bpf_htons(ETH_P_IP)) {
		params->family = AF_INET;
		params->l4_protocol = ip->protocol;
		params->tot_len = bpf_ntohs(ip->tot_len);
		params->tos = ip->tos;
		params->ipv4_src = ip->saddr;
		params->ipv4_dst = ip->daddr;
		return (void *)(ip + 1);
	}
	if (eth->h_proto != bpf_htons(ETH_P_IPV6) ||
	    (void *)(ip6 + 1) + sizeof(struct udphdr) > end)
		return NULL;
	params->family = AF_INET6;
	params->l4_protocol = ip6->nexthdr;
	params->tot_len = sizeof(*ip6) + bpf_ntohs(ip6->payload_len);
	params->flowinfo = *(__be32 *)ip6 & bpf_htonl(CLASS_AND_LABEL);
	__builtin_memcpy(params->ipv6_src, &ip6->saddr, sizeof(ip6->saddr));
	__builtin_memcpy(params->ipv6_dst, &ip6->daddr, sizeof(ip6->daddr));
	return (void *)(ip6 + 1);
}

/* These three return XDP_REDIRECT if all went well, as the forwarders do. */
SEC("xdp")
int nothing(struct xdp_md *ctx)
{
	return XDP_REDIRECT;
}

SEC("xdp")
int by_kfunc(struct xdp_md *ctx)
{
	struct bpf_fib_lookup params = {};

	if (!describe(ctx, &params) ||
	    bpf_xdp_stridefib_lookup(ctx, &params, sizeof(params), 0))
		return XDP_PASS;
	return XDP_REDIRECT;
}

SEC("xdp")
int by_helper(struct xdp_md *ctx)
{
	struct bpf_fib_lookup params = {};

	if (!describe(ctx, &params) ||
	    bpf_fib_lookup(ctx, &params, sizeof(params), 0))
		return XDP_PASS;
	return XDP_REDIRECT;
}

static __always_inline bool is_sound4(const struct iphdr *ip)
{
	const __u16 *word = (const __u16 *)ip;
	__u32 sum = 0, i;

	for (i = 0; i < sizeof(*ip) / sizeof(*word); i++)
		sum += word[i];
	return (sum & 0xffff) + (sum >> 16) == 0xffff && ip->version == 4 &&
	       ip->ihl == sizeof(*ip) / 4 && ip->ttl > 1 &&
	       !(ip->frag_off & bpf_htons(IP_FRAGMENT));
}

/* Our forwarder's checks of the headers, and no more: no source check, VLAN or bond. */
SEC("xdp")
int forward_by_helper(struct xdp_md *ctx)
{
	struct ethhdr *eth = (void *)(long)ctx->data;
	struct ipv6hdr *ip6 = (void *)(eth + 1);
	struct iphdr *ip = (void *)(eth + 1);
	struct bpf_fib_lookup params = {};
	const struct udphdr *ports = describe(ctx, &params);
	bool is_ipv4 = params.family == AF_INET;
	__u32 sum;

	if (!ports || (void *)(ip + 1) > (void *)(long)ctx->data_end ||
	    ETH_HLEN + params.tot_len > ctx->data_end - ctx->data ||
	    (params.l4_protocol != IPPROTO_UDP &&
	     params.l4_protocol != IPPROTO_TCP) ||
	    !(is_ipv4 ? is_sound4(ip) : ip6->version == 6 && ip6->hop_limit > 1))
		return XDP_PASS;
	params.sport = ports->source;
	params.dport = ports->dest;
	if (bpf_fib_lookup(ctx, &params, sizeof(params), 0))
		return XDP_PASS;

	if (is_ipv4) {
		sum = ip->check + bpf_htons(0x0100);
		ip->check = sum + (sum >= 0xffff);
		ip->ttl--;
	} else {
		ip6->hop_limit--;
	}
	__builtin_memcpy(eth->h_dest, params.dmac, ETH_ALEN);
	__builtin_memcpy(eth->h_source, params.smac, ETH_ALEN);
	return bpf_redirect(params.ifindex, 0);
}

char program_license[] SEC("license") = "GPL";
