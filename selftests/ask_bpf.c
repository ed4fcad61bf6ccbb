// SPDX-License-Identifier: GPL-2.0
/*
 * ask_bpf xdp|tc helper|kfunc|null PACKET...
 *
 * Have a BPF program of that type look up each packet, as probe spells them.
 * Prints the result, and then what that result defines. With "null" the kfunc gets
 * no parameters.
 *
 * ask_bpf xdp attach DEVICE
 *
 * Put the program on a device, to stand for someone else's.
 */

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <err.h>
#include <net/if.h>

#include "frame.h"
#include "question.h"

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
	putchar('\n');
}

static void ask(int program, enum lookup lookup, char *words)
{
	struct question question = { .lookup = lookup, .result = -1000 };
	struct bpf_fib_lookup *params = &question.params;
	struct bpf_test_run_opts run = {
		.sz = sizeof(run),
		.data_in = &question,
		.data_out = &question,
		.data_size_in = sizeof(question),
		.data_size_out = sizeof(question),
	};
	struct packet packet;

	packet_parse(&packet, words);
	params->family = packet.family;
	params->l4_protocol = IPPROTO_UDP;
	params->sport = htons(packet.sport);
	params->dport = htons(packet.dport);
	params->tot_len = packet.size;
	params->ifindex = if_nametoindex(packet.device);
	memcpy(params->ipv6_src, packet.from, sizeof(packet.from));
	memcpy(params->ipv6_dst, packet.to, sizeof(packet.to));
	if (bpf_prog_test_run_opts(program, &run))
		err(1, "running the program");
	print_answer(&question);
}

int main(int argc, char **argv)
{
	struct bpf_object *object = bpf_object__open_mem(image, sizeof(image),
							 NULL);
	enum lookup lookup = BY_HELPER;
	int program, i;

	if (argc < 4)
		errx(1, "usage: ask_bpf xdp|tc helper|kfunc|null PACKET...");
	if (!object || bpf_object__load(object))
		err(1, "loading the programs");
	program = bpf_program__fd(
		bpf_object__find_program_by_name(object, strcmp(argv[1], "tc") ?
								 "ask_xdp" :
								 "ask_tc"));
	if (!strcmp(argv[2], "attach"))
		return !!bpf_xdp_attach(if_nametoindex(argv[3]), program, 0, NULL);
	if (!strcmp(argv[2], "kfunc"))
		lookup = BY_KFUNC;
	else if (!strcmp(argv[2], "null"))
		lookup = BY_KFUNC_WITH_NULL;
	for (i = 3; i < argc; i++)
		ask(program, lookup, argv[i]);
	return 0;
}
