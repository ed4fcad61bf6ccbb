// SPDX-License-Identifier: GPL-2.0
/*
 * probe PACKET...
 *
 * In the sink namespace: send each packet to the router, and print a line for
 * each frame that comes back on any device. With no arguments the packets are
 * lines of standard input. A PACKET is words:
 *
 *	to=ADDRESS [from=ADDRESS] [on=DEVICE] [ttl=N] [tos=N] [size=BYTES] [df]
 *	[sport=N] [dport=N] [icmp=TYPE] [record-route] [broadcast]
 *	[wait=MILLISECONDS] [flood=COUNT]
 *
 * A flood ends early on SIGTERM or after a minute, and prints only its totals.
 */

#include <err.h>
#include <linux/if_packet.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/frame.h"

#define ETH_P_MARKER ETH_P_802_EX1
#define FLOOD_SECONDS 60
#define FLOOD_BURST 16
/* Device crossings in the longest exchange: a packet, ARP twice, an error. */
#define LONGEST_EXCHANGE 8

static int raw;
static volatile sig_atomic_t stopped;
static unsigned long received;
static bool counting;

static void stop(int signal)
{
	stopped = true;
}

static void send_frame(const char *device, uint16_t protocol,
		       const uint8_t *mac, const void *data, size_t size)
{
	struct sockaddr_ll to = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(protocol),
		.sll_ifindex = if_nametoindex(device),
		.sll_halen = ETH_ALEN,
	};

	memcpy(to.sll_addr, mac, ETH_ALEN);
	/* The router's end of the link may be down on purpose. */
	if (sendto(raw, data, size, 0, (struct sockaddr *)&to, sizeof(to)) < 0 &&
	    !counting && errno != ENOBUFS)
		err(1, "sending on %s", device);
}

/* Returns the frame's protocol. */
static uint16_t receive_frame(void)
{
	static uint8_t data[FRAME_MAX];
	struct sockaddr_ll from;
	socklen_t size = sizeof(from);
	char device[IF_NAMESIZE];
	ssize_t got = recvfrom(raw, data, sizeof(data), 0,
			       (struct sockaddr *)&from, &size);
	uint16_t protocol = ntohs(from.sll_protocol);

	if (got < 0 && errno != EINTR)
		err(1, "receiving");
	if (got < 0)
		return 0;
	if (counting)
		received += frame_is_udp(protocol, data);
	else if (if_indextoname(from.sll_ifindex, device))
		frame_print(device, protocol, data);
	return protocol;
}

/*
 * All happens on one processor, whose queue of received frames is served in
 * order. So when a marker has come round, each exchange has gone a step on.
 */
static void settle(void)
{
	int step;

	for (step = 0; step < LONGEST_EXCHANGE; step++) {
		send_frame("lo", ETH_P_MARKER, (uint8_t[ETH_ALEN]){}, "marker", 6);
		while (receive_frame() != ETH_P_MARKER)
			;
	}
}

static void run(char *words)
{
	/* All of the router's devices have this address. */
	static const uint8_t router[] = { 2, 0, 0, 0, 0, 1 },
			     everyone[] = { 255, 255, 255, 255, 255, 255 };
	static uint8_t data[FRAME_MAX];
	unsigned long sent = 0;
	struct packet packet;
	size_t size;

	packet_parse(&packet, words);
	size = packet_build(&packet, data);
	counting = packet.flood;
	received = 0;
	alarm(FLOOD_SECONDS);
	do {
		send_frame(packet.device,
			   packet.family == AF_INET ? ETH_P_IP : ETH_P_IPV6,
			   packet.broadcast ? everyone : router, data, size);
		if (++sent % FLOOD_BURST == 1)
			settle();
	} while (sent < packet.flood && !stopped);

	if (packet.wait &&
	    poll(&(struct pollfd){ raw, POLLIN }, 1, packet.wait) < 0)
		err(1, "waiting");
	if (packet.wait || packet.flood)
		settle();
	if (packet.flood)
		printf("sent %lu lost %ld\n", sent, sent - received);
}

/* Receive what is sent to the usual port, so that the sink does not complain. */
static void open_sockets(void)
{
	struct sockaddr_in6 any = { AF_INET6, htons(PACKET_DPORT) };
	int udp = socket(AF_INET6, SOCK_DGRAM, 0), on = 1, room = 4 << 20;

	raw = socket(AF_PACKET, SOCK_DGRAM, htons(ETH_P_ALL));
	if (raw < 0 || udp < 0 || bind(udp, (struct sockaddr *)&any, sizeof(any)) ||
	    setsockopt(raw, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on, sizeof(on)) ||
	    setsockopt(raw, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)))
		err(1, "opening sockets");
}

int main(int argc, char **argv)
{
	char line[256];
	cpu_set_t cpu;
	int i;

	CPU_ZERO(&cpu);
	CPU_SET(sched_getcpu(), &cpu);
	if (sched_setaffinity(0, sizeof(cpu), &cpu))
		err(1, "staying on one processor");
	signal(SIGTERM, stop);
	signal(SIGALRM, stop);
	open_sockets();

	for (i = 1; i < argc; i++)
		run(argv[i]);
	while (argc == 1 && fgets(line, sizeof(line), stdin))
		run(line);
	return 0;
}
