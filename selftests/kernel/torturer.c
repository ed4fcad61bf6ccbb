// SPDX-License-Identifier: GPL-2.0
/*
 * torturer load|follow SINK STEPS
 *
 * In the router of torture.sh: change all that can change, while a thread on each
 * CPU sends packets from the namespace SINK, and asks by netlink. Before a
 * step is made, brute force notes each probe's answer after it. A packet must come
 * out by a link that was right at some moment of its journey.
 */

#include <err.h>
#include <fcntl.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "frame.h"
#include "numbered.h"
#include "real_table.h"
#include "workload.h"

#define TABLE "default"
/* Nexthop n leaves by the link of this index plus n, in both namespaces. */
#define FIRST_INDEX 100
#define KERNELS_NEXTHOP 1
#define FLAPPING_NEXTHOP 8
#define CPUS 2
#define PROBES 8
#define LENGTHS 4
/* So many that the packed engine changes in place. */
#define FILLERS 80
#define ROUTES (PROBES * LENGTHS + FILLERS)
#define MOMENTS_MAX 1000000
#define ETH_P_MARKER ETH_P_802_EX1

/* Families alternate. The last two probes' routes are never touched. */
static struct net probe[PROBES];
static struct model_route route[ROUTES];
static bool follows, is_attached, link_is_up = true;

/* A moment is being reached while @begun is past @done. */
static u8 answer[MOMENTS_MAX][PROBES];
static u32 begun, done, module_loads;
static bool ended, are_awaited;
static pthread_rwlock_t module_lock =
	PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;

static struct netlink nl, kernel;
static struct error error;
static struct workload dice;

struct asker {
	pthread_t thread;
	int cpu, sender, receiver, in;
	struct netlink nl;
	u32 module_loads;
	u32 rounds, packets, overlaps, wrong, lost;
};

static struct asker askers[CPUS];

static u32 width_of(u32 index)
{
	return index % 2 ? 128 : 32;
}

static u8 right_nexthop(u32 which)
{
	const struct model_route *best = NULL;
	u32 i;

	for (i = which % 2; i < ROUTES; i += 2)
		if (route[i].nh &&
		    (link_is_up || route[i].nh != FLAPPING_NEXTHOP) &&
		    net_covers(&route[i].net, &probe[which]) &&
		    (!best || route[i].net.len > best->net.len))
			best = &route[i];
	return best && (follows || is_attached) ? best->nh : KERNELS_NEXTHOP;
}

static bool was_right(u32 which, u32 nh, u32 first, u32 last)
{
	while (first <= last && answer[first][which] != nh)
		first++;
	return first <= last;
}

static void send_frame(const struct asker *asker, int ifindex, u16 protocol,
		       const void *data, size_t size)
{
	struct sockaddr_ll to = { AF_PACKET, htons(protocol), ifindex,
				  .sll_halen = ETH_ALEN,
				  .sll_addr = { 2, 0, 0, 0, 0, 1 } };

	if (sendto(asker->sender, data, size, 0, (struct sockaddr *)&to,
		   sizeof(to)) < 0)
		err(1, "sending");
}

/* Returns the nexthop by which the frame that ends with @tag came, 0 for lo, or -1 if none has. */
static int receive(const struct asker *asker, u64 tag, int flags)
{
	u8 data[FRAME_MAX];

	for (;;) {
		struct sockaddr_ll from;
		socklen_t size = sizeof(from);
		ssize_t got = recvfrom(asker->receiver, data, sizeof(data),
				       flags, (struct sockaddr *)&from, &size);

		if (got < 0)
			return -1;
		if (got >= sizeof(tag) &&
		    !memcmp(data + got - sizeof(tag), &tag, sizeof(tag)))
			return max(from.sll_ifindex - FIRST_INDEX, 0);
	}
}

/* Returns 0 if it is lost. As in probe.c, markers tell that without a clock. */
static int ask_by_packet(struct asker *asker, u32 which)
{
	u64 tag = 0x7041ULL << 48 | (u64)asker->cpu << 32 | ++asker->packets;
	char words[80], text[INET6_ADDRSTRLEN];
	struct packet packet;
	u8 data[FRAME_MAX];
	int nh, markers;
	size_t size;

	sprintf(words, "to=%s",
		inet_ntop(which % 2 ? AF_INET6 : AF_INET, probe[which].byte,
			  text, sizeof(text)));
	packet_parse(&packet, words);
	size = packet_build(&packet, data);
	memcpy(data + size - sizeof(tag), &tag, sizeof(tag));
	send_frame(asker, asker->in, which % 2 ? ETH_P_IPV6 : ETH_P_IP, data,
		   size);
	nh = receive(asker, tag, MSG_DONTWAIT);
	for (markers = 0; nh <= 0 && markers < 4; markers++) {
		send_frame(asker, 1, ETH_P_MARKER, &tag, sizeof(tag));
		nh = receive(asker, tag, 0);
	}
	return max(nh, 0);
}

static int note_nexthop(const struct route *found, void *nh, struct error *error)
{
	*(int *)nh = real_nexthop(&found->nh) ?: KERNELS_NEXTHOP;
	return 0;
}

/* Returns -1 while there is no module to ask. */
static int ask_by_netlink(struct asker *asker, u32 which)
{
	struct address address = net_address(&probe[which], width_of(which));
	struct error error;
	int nh = 0;

	if (pthread_rwlock_tryrdlock(&module_lock))
		return -1;
	if (asker->module_loads != module_loads) {
		netlink_close(&asker->nl);
		if (netlink_open(&asker->nl, &error))
			errx(1, "%s", error.text);
		asker->module_loads = module_loads;
	}
	if (client_lookup(&asker->nl, TABLE, &address, 1, note_nexthop, &nh,
			  &error))
		errx(1, "%s", error.text);
	pthread_rwlock_unlock(&module_lock);
	return nh;
}

static void *ask_on(void *arg)
{
	struct asker *asker = arg;
	cpu_set_t cpu;

	CPU_ZERO(&cpu);
	CPU_SET(asker->cpu % sysconf(_SC_NPROCESSORS_ONLN), &cpu);
	if (sched_setaffinity(0, sizeof(cpu), &cpu))
		err(1, "staying on one CPU");
	while (!READ_ONCE(ended)) {
		/* The question is asked after these steps... */
		u32 first = smp_load_acquire(&done),
		    which = asker->rounds % PROBES, last;
		int nh = asker->rounds % 31 ? ask_by_packet(asker, which) :
					      ask_by_netlink(asker, which);

		/* ...and answered before any step past this one. */
		last = smp_load_acquire(&begun);
		asker->overlaps += last > first;
		if (nh >= 0 &&
		    !was_right(which, nh ?: FLAPPING_NEXTHOP, first, last)) {
			printf("probe %u went by nexthop %d between moments %u and %u\n",
			       which, nh, first, last);
			++*(nh ? &asker->wrong : &asker->lost);
		}
		WRITE_ONCE(asker->rounds, asker->rounds + 1);
		/* Where one thread emulates both CPUs, the other needs its turn. */
		if (READ_ONCE(are_awaited))
			usleep(100);
	}
	return NULL;
}

static void open_sockets(const char *sink)
{
	int home = open("/proc/self/ns/net", O_RDONLY), on = 1, room = 64 << 20,
	    i;

	if (setns(open(sink, O_RDONLY), CLONE_NEWNET))
		err(1, "%s", sink);
	for (i = 0; i < CPUS; i++) {
		askers[i] = (struct asker){ .cpu = i,
					    socket(AF_PACKET, SOCK_DGRAM, 0),
					    socket(AF_PACKET, SOCK_DGRAM,
						   htons(ETH_P_ALL)),
					    if_nametoindex("in") };
		if (setsockopt(askers[i].receiver, SOL_PACKET,
			       PACKET_IGNORE_OUTGOING, &on, sizeof(on)) ||
		    setsockopt(askers[i].receiver, SOL_SOCKET, SO_RCVBUFFORCE,
			       &room, sizeof(room)))
			err(1, "opening sockets");
	}
	if (setns(home, CLONE_NEWNET) || rtnetlink_open(&kernel))
		err(1, "returning to the router");
}

/* The model has the step, and the router is about to. */
static void begin(void)
{
	u32 which;

	for (which = 0; which < PROBES; which++)
		answer[begun + 1][which] = right_nexthop(which);
	/* Pairs with the second acquire in ask_on(). */
	smp_store_release(&begun, begun + 1);
}

static void end(int failed)
{
	if (failed)
		errx(1, "at moment %u: %s", begun, error.text);
	/* Pairs with the first. */
	smp_store_release(&done, begun);
}

static int command(u8 cmd, const char *table)
{
	return numbered_command(&nl, cmd, table, &error);
}

/* The flapping link takes routes only when it is up, and the kernel's do not outlive that. */
static u32 alter_route(void)
{
	u32 i;

	do
		i = workload_below(&dice, PROBES * LENGTHS);
	while (i % PROBES >= PROBES - 2);
	if (route[i].nh && workload_below(&dice, 4))
		route[i].nh = 0;
	else
		route[i].nh = 2 + workload_below(&dice, FLAPPING_NEXTHOP - 2 +
								(link_is_up &&
								 !follows));
	return i;
}

static void put(u32 i)
{
	numbered_put(&nl, &route[i], width_of(i), FIRST_INDEX + route[i].nh);
}

static int tell_kernel(u32 i)
{
	return rtnetlink_set(&kernel, &route[i], width_of(i),
			     FIRST_INDEX + route[i].nh, &error);
}

static void change(void)
{
	u32 i = alter_route();

	netlink_begin(&nl, STRIDEFIB_CMD_ROUTE_CHANGE, TABLE);
	put(i);
	begin();
	end(follows ? tell_kernel(i) : numbered_send(&nl, &error));
}

static void batch(void)
{
	int changes;

	end(command(STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	netlink_begin(&nl, STRIDEFIB_CMD_BATCH_ADD, NULL);
	for (changes = 0; changes < 8; changes++)
		put(alter_route());
	end(numbered_send(&nl, &error));
	begin();
	end(command(STRIDEFIB_CMD_BATCH_COMMIT, NULL));
}

static void replace_table(void)
{
	u32 i;

	if (follows) {
		begin();
		end(command(STRIDEFIB_CMD_FOLLOW, TABLE));
		return;
	}
	end(command(STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	netlink_begin(&nl, STRIDEFIB_CMD_LOAD_ADD, NULL);
	for (i = 0; i < 8; i++)
		alter_route();
	for (i = 0; i < ROUTES; i++) {
		if (route[i].nh == FLAPPING_NEXTHOP && !link_is_up)
			route[i].nh = 0;
		if (route[i].nh)
			put(i);
	}
	end(numbered_send(&nl, &error));
	begin();
	end(command(STRIDEFIB_CMD_LOAD_COMMIT, NULL));
}

static void change_engine(void)
{
	begin();
	end(numbered_optimize(&nl, TABLE, workload_below(&dice, 4), &error));
}

static void flap(void)
{
	link_is_up = !link_is_up;
	fail(&error, "ip link failed");
	begin();
	end(system(link_is_up ? "ip link set out8 up" : "ip link set out8 down"));
}

static void start_module(void)
{
	end(netlink_open(&nl, &error));
	module_loads++;
	replace_table();
	is_attached = true;
	begin();
	end(command(STRIDEFIB_CMD_ATTACH, TABLE));
}

/* Others use the module too: they may hold it for a moment, or load it first. */
static void reload_module(void)
{
	pthread_rwlock_wrlock(&module_lock);
	netlink_close(&nl);
	is_attached = false;
	fail(&error, "cannot unload and load the module");
	begin();
	end(system(
		"for try in $(seq 5000); do rmmod stridefib && exit; done 2>/dev/null; false"));
	end(system(
		"insmod \"$STRIDEFIB_MODULE\" 2>/dev/null || test -d /sys/module/stridefib"));
	start_module();
	pthread_rwlock_unlock(&module_lock);
}

static void let_askers_ask(void)
{
	u32 rounds[CPUS], i;

	WRITE_ONCE(are_awaited, true);
	for (i = 0; i < CPUS; i++)
		rounds[i] = READ_ONCE(askers[i].rounds);
	for (i = 0; i < CPUS; i++)
		while (READ_ONCE(askers[i].rounds) == rounds[i])
			usleep(100);
	WRITE_ONCE(are_awaited, false);
}

/* The kernel's own lookups are not right at one moment if two changes overlap them. */
static void make_steps(u32 steps)
{
	u32 step;

	for (step = 1; step <= steps; step++) {
		u32 kind = workload_below(&dice, 100);

		if (step % 200 == 100 && getenv("STRIDEFIB_MODULE"))
			reload_module();
		else if (kind < 3)
			flap();
		else if (kind < 7)
			replace_table();
		else if (kind < 15)
			change_engine();
		else if (kind < 19 && !follows)
			batch();
		else
			change();
		if (follows || step % 4 == 0)
			let_askers_ask();
	}
}

/* Pairs of probes share all but the last few bits, yet each has routes of its own lengths. */
static void make_routes(void)
{
	u32 i;

	for (i = 0; i < PROBES; i++)
		probe[i] = (struct net){ { i % 2 ? 0x3f : 100, 64 + i / 4 * 64, 7,
					   1 + i / 2 % 2 * 64 +
						   (i >= PROBES - 2) * 128 },
					 width_of(i) };
	for (i = 0; i < ROUTES; i++) {
		u32 level = i / PROBES, which = i % PROBES;

		route[i].net = net_cut(probe[which],
				       level == LENGTHS - 1 ?
					       width_of(i) :
					       11 + 6 * min(level, 2U) +
						       which / 2 % 2 * 3);
		if (level >= LENGTHS)
			route[i].net = (struct net){ { probe[which].byte[0],
						       64 + i % 4 / 2 * 64,
						       8 + i },
						     24 };
		route[i].nh = level >= LENGTHS - 1 && (level >= LENGTHS ||
						       which >= PROBES - 2) ?
				      2 + i % 5 :
				      0;
		if (follows && route[i].nh)
			end(tell_kernel(i));
	}
}

int main(int argc, char **argv)
{
	struct asker sum = {}, *asker;

	if (argc != 4 || atoi(argv[3]) > MOMENTS_MAX / 2)
		errx(1, "usage: torturer load|follow SINK STEPS");
	follows = !strcmp(argv[1], "follow");
	workload_init(&dice, 0, 32, 1);
	open_sockets(argv[2]);
	make_routes();
	start_module();
	for (asker = askers; asker < askers + CPUS; asker++)
		pthread_create(&asker->thread, NULL, ask_on, asker);
	make_steps(atoi(argv[3]));
	if (!link_is_up)
		flap();
	WRITE_ONCE(ended, true);
	for (asker = askers; asker < askers + CPUS; asker++) {
		pthread_join(asker->thread, NULL);
		sum.rounds += asker->rounds;
		sum.overlaps += asker->overlaps;
		sum.wrong += asker->wrong;
		sum.lost += asker->lost;
	}
	printf("%u answers, %u during a change, %u wrong, %u lost\n",
	       sum.rounds, sum.overlaps, sum.wrong, sum.lost);
	return 0;
}
