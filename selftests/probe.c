// SPDX-License-Identifier: GPL-2.0
/*
 * probe PACKET...
 *
 * In the sink namespace: send each packet to the router, and print a line for
 * each frame that comes back on any device. With no arguments the packets are
 * lines of standard input. A PACKET is words:
 *
 *	to=ADDRESS [from=ADDRESS] [on=DEVICE] [ttl=N] [tos=N] [size=BYTES] [df]
 *	[sport=N] [dport=N] [icmp=TYPE] [record-route] [broadcast] [corrupt]
 *	[label=N] [too-big=MTU] [mangle=SEED] [wait=MILLISECONDS]
 *	[outer-to=ADDRESS [outer-from=ADDRESS]] [flood=COUNT [every=MILLISECONDS]]
 *
 * "too-big" is the ICMP error for an echo reply that went the other way, and
 * "corrupt" spoils the IPv4 checksum or the IPv6 length. A flood ends early on
 * SIGTERM or, unless it is paced, after a minute. It prints only its totals,
 * and first "begun" if it is paced.
 * "outer-to" puts a second IP header in front, which "size" does not count.
 *
 * PROBE_CPU picks the processor on which it all happens. With PROBE_VERBOSE the
 * frames of tunnels are printed too, and each line ends with the last packet.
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
#define LOOPBACK_IFINDEX 1
#define PACKET_WORDS_MAX 256
#define FLOOD_SECONDS 60
#define FLOOD_BURST 16
/* Device crossings in the longest exchange: a packet, ARP twice, an error. */
#define LONGEST_EXCHANGE 8

/* All of the router's devices have this address. */
static const uint8_t router[] = { 2, 0, 0, 0, 0, 1 };
static pid_t self;
static int sender, receiver;
static volatile sig_atomic_t stopped;
static unsigned long received;
static const struct packet *counting;
static bool verbose;
static char last_packet[PACKET_WORDS_MAX];

static void stop(int signal)
{
	stopped = true;
}

static void send_frame(int ifindex, uint16_t protocol, const uint8_t *mac,
		       const void *data, size_t size)
{
	struct sockaddr_ll to = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(protocol),
		.sll_ifindex = ifindex,
		.sll_halen = ETH_ALEN,
	};

	memcpy(to.sll_addr, mac, ETH_ALEN);
	/* The router's end of the link may be down on purpose. */
	if (sendto(sender, data, size, 0, (struct sockaddr *)&to, sizeof(to)) < 0 &&
	    !counting && errno != ENOBUFS)
		err(1, "sending on device %d", ifindex);
}

/* The last byte tells a made-up neighbour; see neighbour_commands. */
static void end_line(const uint8_t *mac)
{
	if (!memcmp(mac, router, ETH_ALEN - 1))
		printf(" for :%02x", mac[ETH_ALEN - 1]);
	if (verbose)
		printf(" after %s", last_packet);
	putchar('\n');
}

/* Returns true for a marker, unless it is another probe's. */
static bool receive_frame(void)
{
	static uint8_t frame[ETH_HLEN + FRAME_MAX];
	const uint8_t *data = frame + ETH_HLEN;
	struct sockaddr_ll from;
	socklen_t size = sizeof(from);
	char device[IF_NAMESIZE];
	ssize_t got = recvfrom(receiver, frame, sizeof(frame), 0,
			       (struct sockaddr *)&from, &size);
	uint16_t protocol = ntohs(from.sll_protocol);

	if (got < 0 && errno != EINTR)
		err(1, "receiving");
	if (got < 0)
		return false;
	/* A spoiled frame may end in mid-header. */
	memset(frame + got, 0, sizeof(frame) - got);
	if (protocol == ETH_P_MARKER)
		return !memcmp(data, &self, sizeof(self));
	if (counting) {
		received += frame_is_like(counting, protocol, data);
	} else if (if_indextoname(from.sll_ifindex, device) &&
		   frame_print(device, protocol, data, verbose)) {
		end_line(frame);
		received++;
	}
	return false;
}

/*
 * All happens on one processor, whose queue of received frames is served in
 * order. So when a marker has come round, each exchange has gone a step on.
 */
static void settle(void)
{
	int step;

	for (step = 0; step < LONGEST_EXCHANGE; step++) {
		send_frame(LOOPBACK_IFINDEX, ETH_P_MARKER,
			   (uint8_t[ETH_ALEN]){}, &self, sizeof(self));
		while (!receive_frame())
			;
	}
}

static void run(char *words)
{
	static const uint8_t everyone[] = { 255, 255, 255, 255, 255, 255 };
	static uint8_t data[FRAME_MAX];
	unsigned long sent = 0;
	struct packet packet;
	size_t size;
	int family;

	snprintf(last_packet, sizeof(last_packet), "%.*s",
		 (int)strcspn(words, "\n"), words);
	packet_parse(&packet, words);
	family = packet.outer_family ?: packet.family;
	size = packet_build(&packet, data);
	counting = packet.flood ? &packet : NULL;
	received = 0;
	alarm(packet.every ? 0 : FLOOD_SECONDS);
	do {
		send_frame(if_nametoindex(packet.device),
			   family == AF_INET ? ETH_P_IP : ETH_P_IPV6,
			   packet.broadcast ? everyone : router, data, size);
		if (++sent % FLOOD_BURST == 1)
			settle();
		if (packet.every && sent == 1)
			fputs("begun\n", stderr);
		if (packet.every)
			usleep(packet.every * 1000);
	} while (sent < packet.flood && !stopped);

	if (packet.wait && !received &&
	    poll(&(struct pollfd){ receiver, POLLIN }, 1, packet.wait) < 0)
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

	sender = socket(AF_PACKET, SOCK_DGRAM, 0);
	receiver = socket(AF_PACKET, SOCK_RAW, htons(ETH_P_ALL));
	if (sender < 0 || receiver < 0 || udp < 0 ||
	    setsockopt(udp, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on)) ||
	    bind(udp, (struct sockaddr *)&any, sizeof(any)) ||
	    setsockopt(receiver, SOL_PACKET, PACKET_IGNORE_OUTGOING, &on,
		       sizeof(on)) ||
	    setsockopt(receiver, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)))
		err(1, "opening sockets");
}

int main(int argc, char **argv)
{
	const char *chosen = getenv("PROBE_CPU");
	char line[PACKET_WORDS_MAX];
	cpu_set_t cpu;
	int i;

	CPU_ZERO(&cpu);
	CPU_SET(chosen ? atoi(chosen) : sched_getcpu(), &cpu);
	if (sched_setaffinity(0, sizeof(cpu), &cpu))
		err(1, "staying on one processor");
	signal(SIGTERM, stop);
	signal(SIGALRM, stop);
	self = getpid();
	verbose = getenv("PROBE_VERBOSE");
	open_sockets();

	for (i = 1; i < argc; i++)
		run(argv[i]);
	while (argc == 1 && fgets(line, sizeof(line), stdin))
		run(line);
	return 0;
}
