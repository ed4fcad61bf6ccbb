// SPDX-License-Identifier: GPL-2.0
/*
 * instructions TABLE [quick]
 *
 * Counts the instructions that a packet takes, in a guest whose clock advances by a
 * nanosecond with each. See run-instructions.
 */

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/udp.h>

#include "jobs.h"

#define PACKETS (quick ? 4096 : 16384)
#define PAYLOAD 18
#define UNIT "instructions"

static const unsigned char count_image[] __aligned(8) = {
#include "count.bpf.inc"
};

static const unsigned char forward_image[] __aligned(8) = {
#include "forward.bpf.inc"
};

struct frame {
	struct ether_header eth;
	union {
		struct iphdr ip;
		struct ip6_hdr ip6;
	};
	u8 rest[sizeof(struct udphdr) + PAYLOAD];
} __attribute__((packed));

static int load(const void *image, size_t size, const char *name)
{
	struct bpf_object *object = bpf_object__open_mem(image, size, NULL);
	struct bpf_program *program;

	if (!object)
		err(EXIT_FAILURE, "opening %s", name);
	bpf_object__for_each_program(program, object)
		bpf_program__set_autoload(program,
					  !strcmp(bpf_program__name(program),
						  name));
	if (bpf_object__load(object))
		err(EXIT_FAILURE, "loading %s", name);
	return bpf_program__fd(bpf_object__find_program_by_name(object, name));
}

static __be16 checksum(struct iphdr ip)
{
	u16 word[sizeof(ip) / sizeof(u16)];
	u32 sum = 0, i;

	memcpy(word, &ip, sizeof(ip));
	for (i = 0; i < ARRAY_SIZE(word); i++)
		sum += word[i];
	sum = (u16)sum + (sum >> 16);
	return ~(sum + (sum >> 16));
}

/* Returns its length. */
static u32 make_frame(struct frame *frame, const struct addresses *addresses,
		      size_t at)
{
	*frame = (struct frame){ { ROUTER_MAC } };
	if (addresses->v4) {
		frame->eth.ether_type = htons(ETH_P_IP);
		frame->ip = (struct iphdr){
			.version = 4,
			.ihl = sizeof(frame->ip) / 4,
			.tot_len = htons(sizeof(frame->ip) + sizeof(frame->rest)),
			.ttl = 64,
			.protocol = IPPROTO_UDP,
			.saddr = htonl(0xf1000002),
			.daddr = addresses->v4[at].s_addr,
		};
		frame->ip.check = checksum(frame->ip);
		return ETH_HLEN + ntohs(frame->ip.tot_len);
	}
	frame->eth.ether_type = htons(ETH_P_IPV6);
	frame->ip6 = (struct ip6_hdr){
		.ip6_flow = htonl(6 << 28),
		.ip6_plen = htons(sizeof(frame->rest)),
		.ip6_nxt = IPPROTO_UDP,
		.ip6_hlim = 64,
		.ip6_src.s6_addr = { 0xfd, 0x01, [15] = 2 },
		.ip6_dst = addresses->v6[at],
	};
	return sizeof(*frame);
}

static u32 run_once(int program, const struct frame *frame, u32 length, int ifindex)
{
	struct xdp_md ctx = { .data_end = length, .ingress_ifindex = ifindex };
	struct bpf_test_run_opts options = {
		.sz = sizeof(options),
		.data_in = frame,
		.data_size_in = length,
		.ctx_in = &ctx,
		.ctx_size_in = sizeof(ctx),
		.repeat = 1,
	};

	if (bpf_prog_test_run_opts(program, &options))
		err(EXIT_FAILURE, "running a program");
	if (options.retval != XDP_REDIRECT)
		errx(EXIT_FAILURE, "a program does not forward a routed packet");
	return options.duration;
}

/* Each packet runs twice, since an interrupt may be counted in with one of the runs. */
static double count(int program, const struct addresses *addresses)
{
	int in = if_nametoindex("in");
	struct frame frame;
	double sum = 0;
	size_t at;

	for (at = 0; at < addresses->count; at++) {
		u32 length = make_frame(&frame, addresses, at);

		sum += min(run_once(program, &frame, length, in),
			   run_once(program, &frame, length, in));
	}
	return sum / addresses->count;
}

#define LOAD(image, name) load(image, sizeof(image), name)

static void count_programs(const struct routes *routes,
			   const struct addresses *addresses)
{
	double empty = count(LOAD(count_image, "nothing"), addresses);

	report(UNIT, LOWER,
	       count(LOAD(count_image, "by_kfunc"), addresses) - empty,
	       count(LOAD(count_image, "by_helper"), addresses) - empty,
	       "bpf_fib_lookup", "instructions/%s/kfunc", routes->family);
	report(UNIT, LOWER,
	       count(LOAD(forward_image, "stridefib_xdp"), addresses) - empty,
	       count(LOAD(count_image, "forward_by_helper"), addresses) - empty,
	       "a forwarder on bpf_fib_lookup", "instructions/%s/forwarder",
	       routes->family);
}

/* The first pass makes the neighbours and the dsts. */
static double count_stack(const struct router *router,
			  const struct addresses *addresses)
{
	run_job(router, BENCH_FORWARD, addresses, (struct bench_request){});
	return run_job(router, BENCH_FORWARD, addresses, (struct bench_request){});
}

int main(int argc, char **argv)
{
	struct addresses addresses[TABLE_PARTS] = {};
	struct routes family[TABLE_PARTS];
	double stock[TABLE_PARTS];
	struct router *router;
	struct table table;
	int i;

	if (argc < 2)
		errx(EXIT_FAILURE, "usage: instructions TABLE [quick]");
	choose_parts(argv + 2);
	read_table(&table, family, argv[1]);
	router = router_new(true);
	for (i = 0; i < TABLE_PARTS; i++) {
		if (!family[i].count)
			continue;
		add_routes(router, &family[i]);
		addresses[i] = make_some_addresses(&family[i], ROUTED, PACKETS);
		stock[i] = count_stack(router, &addresses[i]);
	}

	router_follow(router, true);
	router_attach(router);
	for (i = 0; i < TABLE_PARTS; i++)
		if (family[i].count)
			report(UNIT, LOWER, count_stack(router, &addresses[i]),
			       stock[i], STOCK, "instructions/%s/stack",
			       family[i].family);

	/* A veth takes redirected frames only if its peer has GRO. */
	router_run(router, "nsenter --net=/proc/%d/fd/%d ethtool -K out gro on",
		   getpid(), router->sink);
	/* A test run has no skb, in which to see that these offloads were not used. */
	router_run(router,
		   "nsenter --net=/proc/%d/fd/%d ethtool -K in tx off txvlan off tx-vlan-stag-hw-insert off >/dev/null",
		   getpid(), router->sink);
	for (i = 0; i < TABLE_PARTS; i++)
		if (family[i].count)
			count_programs(&family[i], &addresses[i]);
	return 0;
}
