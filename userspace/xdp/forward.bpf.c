// SPDX-License-Identifier: GPL-2.0
/*
 * The XDP forwarder. It checks the headers and the module checks the rest.
 * Whatever is not plain goes to the stack, untouched.
 */

#include "stridefib_bpf.h"

#include <bpf/bpf_endian.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <stdbool.h>

#define AF_INET 2
#define AF_INET6 10
#define IP_FRAGMENT 0x3fff
#define CLASS_AND_LABEL 0x0fffffff
#define ICMP_ECHOREPLY 0
#define ICMP_ECHO 8
#define ICMPV6_ECHO_REQUEST 128
#define ICMPV6_ECHO_REPLY 129

/* What every transport header that we know begins with. */
union transport {
	struct {
		__be16 source, dest;
	};
	__u8 icmp_type;
};

/* Rules and hashes look deeper into other protocols, and into ICMP errors. */
static __always_inline bool read_transport(struct bpf_fib_lookup *params,
					   const union transport *header)
{
	__u8 protocol = params->l4_protocol;

	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP) {
		params->sport = header->source;
		params->dport = header->dest;
		return true;
	}
	if (params->family == AF_INET)
		return protocol == IPPROTO_ICMP &&
		       (header->icmp_type == ICMP_ECHO ||
			header->icmp_type == ICMP_ECHOREPLY);
	return protocol == IPPROTO_ICMPV6 &&
	       (header->icmp_type == ICMPV6_ECHO_REQUEST ||
		header->icmp_type == ICMPV6_ECHO_REPLY);
}

/* The stack drops a packet that is cut off, and trims what follows one. */
static __always_inline bool fills_frame(const struct xdp_md *ctx, __u32 length)
{
	__u32 frame = ctx->data_end - ctx->data;

	return frame == ETH_HLEN + length ||
	       (frame > ETH_HLEN + length && frame <= ETH_ZLEN);
}

static __always_inline enum xdp_action route(struct xdp_md *ctx,
					     struct ethhdr *eth,
					     struct bpf_fib_lookup *params)
{
	int result;

	params->ifindex = ctx->ingress_ifindex;
	result = bpf_xdp_stridefib_lookup(ctx, params, sizeof(*params),
					  STRIDEFIB_LOOKUP_REDIRECT);
	if (result == BPF_FIB_LKUP_RET_BLACKHOLE)
		return XDP_DROP;
	if (result != BPF_FIB_LKUP_RET_SUCCESS ||
	    bpf_redirect(params->ifindex, 0) != XDP_REDIRECT)
		return XDP_PASS;
	__builtin_memcpy(eth->h_dest, params->dmac, ETH_ALEN);
	__builtin_memcpy(eth->h_source, params->smac, ETH_ALEN);
	return XDP_REDIRECT;
}

static __always_inline __u16 fold(__u32 sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return sum + (sum >> 16);
}

static __always_inline __u32 add_up(const struct iphdr *ip)
{
	const __u16 *word = (const __u16 *)ip;
	__u32 sum = 0, i;

	for (i = 0; i < sizeof(*ip) / sizeof(*word); i++)
		sum += word[i];
	return sum;
}

static __always_inline enum xdp_action forward4(struct xdp_md *ctx,
						struct ethhdr *eth,
						const void *end)
{
	struct bpf_fib_lookup params = { .family = AF_INET };
	struct iphdr *ip = (void *)(eth + 1);
	const union transport *transport = (void *)(ip + 1);
	enum xdp_action action;
	__u32 sum;

	if ((void *)(transport + 1) > end || ip->version != 4 ||
	    ip->ihl != sizeof(*ip) / 4 || ip->ttl <= 1 ||
	    ip->frag_off & bpf_htons(IP_FRAGMENT))
		return XDP_PASS;
	params.tot_len = bpf_ntohs(ip->tot_len);
	params.l4_protocol = ip->protocol;
	params.tos = ip->tos;
	params.ipv4_src = ip->saddr;
	params.ipv4_dst = ip->daddr;
	if (fold(add_up(ip)) != 0xffff || !fills_frame(ctx, params.tot_len) ||
	    params.tot_len < sizeof(*ip) + sizeof(*transport) ||
	    !read_transport(&params, transport))
		return XDP_PASS;

	action = route(ctx, eth, &params);
	if (action == XDP_REDIRECT) {
		sum = ip->check + bpf_htons(0x0100);
		ip->check = sum + (sum >= 0xffff);
		ip->ttl--;
	}
	return action;
}

static __always_inline enum xdp_action forward6(struct xdp_md *ctx,
						struct ethhdr *eth,
						const void *end)
{
	struct bpf_fib_lookup params = { .family = AF_INET6 };
	struct ipv6hdr *ip = (void *)(eth + 1);
	const union transport *transport = (void *)(ip + 1);
	enum xdp_action action;
	__u32 length;

	if ((void *)(transport + 1) > end || ip->version != 6 ||
	    ip->hop_limit <= 1)
		return XDP_PASS;
	length = sizeof(*ip) + bpf_ntohs(ip->payload_len);
	params.tot_len = length;
	params.l4_protocol = ip->nexthdr;
	params.flowinfo = *(__be32 *)ip & bpf_htonl(CLASS_AND_LABEL);
	__builtin_memcpy(params.ipv6_src, &ip->saddr, sizeof(ip->saddr));
	__builtin_memcpy(params.ipv6_dst, &ip->daddr, sizeof(ip->daddr));
	if (!fills_frame(ctx, length) ||
	    length < sizeof(*ip) + sizeof(*transport) ||
	    !read_transport(&params, transport))
		return XDP_PASS;

	action = route(ctx, eth, &params);
	if (action == XDP_REDIRECT)
		ip->hop_limit--;
	return action;
}

SEC("xdp")
int stridefib_xdp(struct xdp_md *ctx)
{
	struct ethhdr *eth = (void *)(long)ctx->data;
	const void *end = (void *)(long)ctx->data_end;

	if ((void *)(eth + 1) > end)
		return XDP_PASS;
	if (eth->h_proto == bpf_htons(ETH_P_IP))
		return forward4(ctx, eth, end);
	if (eth->h_proto == bpf_htons(ETH_P_IPV6))
		return forward6(ctx, eth, end);
	return XDP_PASS;
}

char program_license[] SEC("license") = "GPL";
