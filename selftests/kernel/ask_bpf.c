// SPDX-License-Identifier: GPL-2.0
/*
 * ask_bpf xdp|tc helper|kfunc|null PACKET...
 *
 * Have a BPF program of that type look up each packet, as probe spells them.
 * Prints the result, and then what that result defines. With "null" the kfunc gets
 * no parameters, and "refused" says that the verifier has seen it.
 * ASK_FLAGS has BPF_FIB_LOOKUP_*, and ASK_VLAN the id of a tag
 * that the packets arrive with.
 *
 * XDP runs on the device that it asks about, and tc does not. So the first is answered
 * by the address alone where that will do, and the second always as a whole flow.
 *
 * ask_bpf xdp attach DEVICE
 *
 * Put the program on a device, to stand for someone else's.
 *
 * ask_bpf tcx ingress|egress DEVICE
 * ask_bpf generic_xdp ingress DEVICE
 * ask_bpf dissector of namespace
 *
 * Attach a program that drops every packet, or a flow dissector that knows one flow.
 */

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_link.h>
#include <net/if.h>
#include <stdlib.h>

#include "frame.h"
#include "question.h"

/* BPF_TCX_INGRESS and BPF_TCX_EGRESS, which older headers lack. */
#define TCX_INGRESS 46
#define TCX_EGRESS 47

static const unsigned char image[] __attribute__((aligned(8))) = {
#include "ask.bpf.inc"
};

static void print_answer(const struct question *answer)
{
	const struct bpf_fib_lookup *params = &answer->params;
	char device[IF_NAMESIZE], gateway[INET6_ADDRSTRLEN];
	int result = answer->result, i;

	printf("%d", result);
	if (result == BPF_FIB_LKUP_RET_FRAG_NEEDED)
		printf(" mtu %u", params->mtu_result);
	if (!result || result == BPF_FIB_LKUP_RET_NO_NEIGH)
		printf(" %s %s metric %u",
		       if_indextoname(params->ifindex, device),
		       inet_ntop(params->family, params->ipv6_dst, gateway,
				 sizeof(gateway)),
		       params->rt_metric);
	for (i = 0; !result && i < 12; i++)
		printf("%c%02x", i % 6 ? ':' : ' ',
		       i < 6 ? params->smac[i] : params->dmac[i - 6]);
	if (!result && params->h_vlan_proto)
		printf(" tag %x %u", ntohs(params->h_vlan_proto),
		       ntohs(params->h_vlan_TCI));
	putchar('\n');
}

/* Unless @ifindex is 0, an XDP program runs on that device. Else any runs on lo. */
static int run(int program, struct question *question, int ifindex)
{
	struct xdp_md ctx = { .data_end = sizeof(*question),
			      .ingress_ifindex = ifindex };
	struct bpf_test_run_opts options = {
		.sz = sizeof(options),
		.data_in = question,
		.data_out = question,
		.data_size_in = sizeof(*question),
		.data_size_out = sizeof(*question),
		.ctx_in = ifindex ? &ctx : NULL,
		.ctx_size_in = ifindex ? sizeof(ctx) : 0,
	};

	if (bpf_prog_test_run_opts(program, &options))
		err(1, "running the program");
	return options.retval;
}

static void ask(int program, bool is_tc, bool by_helper, char *words)
{
	struct question question = { .ethernet = { 2, 0, 0, 0, 0, 1 },
				     .by_helper = by_helper,
				     .result = -1000 };
	struct bpf_fib_lookup *params = &question.params;
	struct packet packet;

	packet_parse(&packet, words);
	question.flags = strtoul(getenv("ASK_FLAGS") ?: "0", NULL, 0);
	if (getenv("ASK_VLAN")) {
		params->h_vlan_proto = htons(ETH_P_8021Q);
		params->h_vlan_TCI = htons(atoi(getenv("ASK_VLAN")));
	}
	params->family = packet.family;
	params->l4_protocol = IPPROTO_UDP;
	params->sport = htons(packet.sport);
	params->dport = htons(packet.dport);
	params->tot_len = packet.size;
	params->ifindex = if_nametoindex(packet.device);
	memcpy(params->ipv6_src, packet.from, sizeof(packet.from));
	memcpy(params->ipv6_dst, packet.to, sizeof(packet.to));
	run(program, &question, is_tc ? 0 : params->ifindex);
	print_answer(&question);
}

/* The others stay unloaded, as the verifier may refuse them. */
static int load(const char *name)
{
	struct bpf_object *object = bpf_object__open_mem(image, sizeof(image),
							 NULL);
	struct bpf_program *program;

	if (!object)
		err(1, "opening the programs");
	bpf_object__for_each_program(program, object)
		bpf_program__set_autoload(program,
					  !strcmp(bpf_program__name(program),
						  name));
	return bpf_object__load(object) ?:
					  bpf_program__fd(
						  bpf_object__find_program_by_name(object, name));
}

static void ask_with_null(bool is_tc)
{
	int program;

	libbpf_set_print(NULL);
	program = load(is_tc ? "null_tc" : "null_xdp");
	if (program == -EACCES)
		puts("refused");
	else
		printf("%d\n", run(program, &(struct question){}, 0));
}

static int attach_obstacle(const char *name, bool is_ingress, int ifindex)
{
	int program = load(name);

	if (!strcmp(name, "dissector"))
		return bpf_prog_attach(program, 0, BPF_FLOW_DISSECTOR, 0);
	if (!strcmp(name, "tcx"))
		return bpf_prog_attach(program, ifindex,
				       is_ingress ? TCX_INGRESS : TCX_EGRESS, 0);
	return bpf_xdp_attach(ifindex, program, XDP_FLAGS_SKB_MODE, NULL);
}

int main(int argc, char **argv)
{
	int program, i;
	bool is_tc;

	if (argc < 4)
		errx(1, "usage: ask_bpf xdp|tc helper|kfunc|null PACKET...");
	is_tc = !strcmp(argv[1], "tc");
	if (!is_tc && strcmp(argv[1], "xdp")) {
		if (attach_obstacle(argv[1], !strcmp(argv[2], "ingress"),
				    if_nametoindex(argv[3])))
			err(1, "attaching %s", argv[1]);
		return 0;
	}
	if (!strcmp(argv[2], "null")) {
		ask_with_null(is_tc);
		return 0;
	}
	program = load(is_tc ? "ask_tc" : "ask_xdp");
	if (program < 0)
		err(1, "loading the program");
	if (!strcmp(argv[2], "attach"))
		return !!bpf_xdp_attach(if_nametoindex(argv[3]), program, 0, NULL);
	for (i = 3; i < argc; i++)
		ask(program, is_tc, strcmp(argv[2], "kfunc"), argv[i]);
	return 0;
}
