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
#define HELPER_FORWARDER "a forwarder on bpf_fib_lookup"
#define VLAN_ID 7
#define VLAN_BYTES 4
/* The routers with VLANs and with ECMP get one route in so many. */
#define SAMPLE 16

/* The veths become ports, and their names and addresses go to the VLANs. */
#define VLANS_ON_BONDS                                                    \
	"for link in out in; do\n"                                        \
	"	ip address flush dev $link\n"                                   \
	"	ip link set $link down name $link.port\n"                       \
	"	ip link add $link.bond arp off type bond mode balance-xor\n"    \
	"	ip link set $link.port master $link.bond\n"                     \
	"	ip link set $link.bond up\n"                                    \
	"	ip link add $link link $link.bond arp off up type vlan id %d\n" \
	"done\n" ROUTER_ADDRESSES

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

static u32 tag_frame(u8 *bytes, u32 length)
{
	const __be16 tag[] = { htons(ETH_P_8021Q), htons(VLAN_ID) };
	u8 *type = bytes + 2 * ETH_ALEN;

	memmove(type + sizeof(tag), type, length - 2 * ETH_ALEN);
	memcpy(type, tag, sizeof(tag));
	return length + sizeof(tag);
}

static u32 run_once(int program, const void *frame, u32 length, int ifindex)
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
	u32 port = if_nametoindex("in.port"), in = port ?: if_nametoindex("in");
	u8 frame[sizeof(struct frame) + VLAN_BYTES];
	double sum = 0;
	size_t at;

	for (at = 0; at < addresses->count; at++) {
		u32 length = make_frame((struct frame *)frame, addresses, at);

		if (port)
			length = tag_frame(frame, length);
		sum += min(run_once(program, frame, length, in),
			   run_once(program, frame, length, in));
	}
	return sum / addresses->count;
}

/* Without what an empty program takes. */
#define COUNT(image, name, addresses)                         \
	(count(load(image, sizeof(image), name), addresses) - \
	 count(load(count_image, sizeof(count_image), "nothing"), addresses))

/* The first pass makes the neighbours and the dsts. */
static double count_stack(const struct router *router,
			  const struct addresses *addresses)
{
	run_job(router, BENCH_FORWARD, addresses, (struct bench_request){});
	return run_job(router, BENCH_FORWARD, addresses, (struct bench_request){});
}

static void prepare_for_xdp(const struct router *router)
{
	/* A veth takes redirected frames only if its peer has GRO. */
	router_run(router, "nsenter --net=/proc/%d/fd/%d ethtool -K out gro on",
		   getpid(), router->sink);
	/* A test run has no skb, in which to see that these offloads were not used. */
	router_run(router,
		   "nsenter --net=/proc/%d/fd/%d ethtool -K in tx off txvlan off tx-vlan-stag-hw-insert off >/dev/null",
		   getpid(), router->sink);
}

/* Returns the forwarder's count. */
static double count_plain(const struct routes *routes)
{
	struct addresses addresses = make_some_addresses(routes, ROUTED, PACKETS);
	struct router *router = router_new(true);
	double stock, forwarder;

	add_routes(router, routes);
	stock = count_stack(router, &addresses);
	router_follow(router, true);
	router_attach(router);
	report(UNIT, LOWER, count_stack(router, &addresses), stock, STOCK,
	       "instructions/%s/stack", routes->family);

	prepare_for_xdp(router);
	report(UNIT, LOWER, COUNT(count_image, "by_kfunc", &addresses),
	       COUNT(count_image, "by_helper", &addresses), "bpf_fib_lookup",
	       "instructions/%s/kfunc", routes->family);
	forwarder = COUNT(forward_image, "stridefib_xdp", &addresses);
	report(UNIT, LOWER, forwarder,
	       COUNT(count_image, "forward_by_helper", &addresses),
	       HELPER_FORWARDER, "instructions/%s/forwarder", routes->family);
	free_addresses(&addresses);
	return forwarder;
}

/* Gives @router a sample of @routes to follow, and returns addresses that they cover. */
static struct addresses follow_sample(struct router *router, struct routes routes)
{
	const struct bench_route *all = routes.route;
	struct addresses addresses;
	u32 i;

	routes.count = DIV_ROUND_UP(routes.count, SAMPLE);
	routes.route = allocate(routes.count, sizeof(*routes.route));
	for (i = 0; i < routes.count; i++)
		routes.route[i] = all[i * SAMPLE];
	add_routes(router, &routes);
	addresses = make_some_addresses(&routes, ROUTED, PACKETS);
	free(routes.route);
	router_follow(router, true);
	router_attach(router);
	count_stack(router, &addresses);
	prepare_for_xdp(router);
	return addresses;
}

static void count_ecmp(const struct routes *routes)
{
	struct router *router = router_new(true);
	struct addresses addresses;

	router->has_ecmp = true;
	addresses = follow_sample(router, *routes);
	report(UNIT, LOWER, COUNT(forward_image, "stridefib_xdp", &addresses),
	       COUNT(count_image, "forward_by_helper", &addresses),
	       HELPER_FORWARDER, "instructions/%s/forwarder/ecmp",
	       routes->family);
	free_addresses(&addresses);
}

static void count_vlan_on_bond(const struct routes *routes, double plain)
{
	struct router *router = router_new(true);
	struct addresses addresses;

	router_run(router, VLANS_ON_BONDS, VLAN_ID);
	router->out = if_nametoindex("out");
	addresses = follow_sample(router, *routes);
	report(UNIT, LOWER, COUNT(forward_image, "stridefib_xdp", &addresses),
	       plain, "our forwarder between two ports",
	       "instructions/%s/forwarder/vlan-on-bond", routes->family);
	free_addresses(&addresses);
}

int main(int argc, char **argv)
{
	struct routes family[TABLE_PARTS], *routes;
	struct table table;

	if (argc < 2)
		errx(EXIT_FAILURE, "usage: instructions TABLE [quick]");
	choose_parts(argv + 2);
	read_table(&table, family, argv[1]);
	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		if (!routes->count)
			continue;
		count_vlan_on_bond(routes, count_plain(routes));
		count_ecmp(routes);
	}
	return 0;
}
