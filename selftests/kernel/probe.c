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
 *	[s-tag=TCI] [tag=TCI] [trailer=BYTES] [spread] [tcp] [partial] [options]
 *
 * "too-big" is the ICMP error for an echo reply that went the other way, and
 * "corrupt" spoils the IPv4 checksum or the IPv6 length. A flood ends early on
 * SIGTERM or, unless it is paced, after a minute. It prints only its totals,
 * and first "begun" if it is paced.
 * "outer-to" puts a second IP header in front, which "size" does not count.
 * "s-tag" and "tag" are those of 802.1ad and 802.1Q, and a trailer follows the
 * packet in its frame. A flood that is spread goes to one address after another.
 * "partial" leaves the checksum of a plain UDP or TCP packet to the device, and
 * "options" gives IPv6 a header of destination options. "on=tap" writes to the
 * router's device of that name, for which descriptor 3 must be /dev/net/tun as
 * opened there.
 *
 * PROBE_CPU picks the CPU on which it all happens. With PROBE_VERBOSE the
 * frames of tunnels are printed too, and each line ends with the last packet.
 * With PROBE_BYTES a line has the frame's VLAN tags, and ends with all its bytes.
 */

#include <err.h>
#include <linux/if_packet.h>
#include <linux/if_tun.h>
#include <linux/virtio_net.h>
#include <net/ethernet.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/uio.h>
#include <unistd.h>

#include "../lib/frame.h"

#define ETH_P_MARKER ETH_P_802_EX1
#define LOOPBACK_IFINDEX 1
#define PACKET_WORDS_MAX 256
#define FLOOD_SECONDS 60
#define FLOOD_BURST 16
#define TAG_SIZE 4
#define TAP "tap"
#define TAP_FD 3
/* Device crossings in the longest exchange: a packet, ARP twice, an error. */
#define LONGEST_EXCHANGE 8

/* All of the router's devices have this address. */
static const uint8_t router[] = { 2, 0, 0, 0, 0, 1 };
static pid_t self;
static int sender, receiver;
static volatile sig_atomic_t stopped;
static unsigned long received;
static const struct packet *counting;
static bool verbose, with_bytes;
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

/* The kernel takes the outermost tag off before a socket sees the frame. */
struct frame {
	struct sockaddr_ll from;
	struct tpacket_auxdata aux;
	size_t size;
	uint8_t bytes[ETH_HLEN + FRAME_MAX];
};

static bool read_frame(struct frame *frame)
{
	union {
		struct cmsghdr header;
		uint8_t room[CMSG_SPACE(sizeof(frame->aux))];
	} control = {};
	struct msghdr message = {
		.msg_name = &frame->from,
		.msg_namelen = sizeof(frame->from),
		.msg_iov = &(struct iovec){ frame->bytes, sizeof(frame->bytes) },
		.msg_iovlen = 1,
		.msg_control = &control,
		.msg_controllen = sizeof(control),
	};
	ssize_t got = recvmsg(receiver, &message, 0);

	if (got < 0 && errno != EINTR)
		err(1, "receiving");
	if (got < 0)
		return false;
	frame->size = got;
	memcpy(&frame->aux, CMSG_DATA(&control.header), sizeof(frame->aux));
	/* A spoiled frame may end in mid-header. */
	memset(frame->bytes + got, 0, sizeof(frame->bytes) - got);
	return true;
}

static uint16_t word_at(const uint8_t *bytes)
{
	return bytes[0] << 8 | bytes[1];
}

/* The last byte of its address tells a made-up neighbour; see neighbour_commands. */
static void end_line(const struct frame *frame, bool has_inner_tag)
{
	size_t i;

	if (with_bytes && frame->aux.tp_status & TP_STATUS_VLAN_VALID)
		printf(" tag %04x:%04x", frame->aux.tp_vlan_tpid,
		       frame->aux.tp_vlan_tci);
	if (has_inner_tag)
		printf(" tag %04x:%04x", ETH_P_8021Q,
		       word_at(frame->bytes + ETH_HLEN));
	if (!memcmp(frame->bytes, router, ETH_ALEN - 1))
		printf(" for :%02x", frame->bytes[ETH_ALEN - 1]);
	if (verbose)
		printf(" after %s", last_packet);
	for (i = 0; with_bytes && i < frame->size; i++)
		printf("%s%02x", i ? "" : " bytes ", frame->bytes[i]);
	putchar('\n');
}

/* Returns true for a marker, unless it is another probe's. */
static bool receive_frame(void)
{
	static struct frame frame;
	const uint8_t *data = frame.bytes + ETH_HLEN;
	char device[IF_NAMESIZE];
	bool has_inner_tag;
	uint16_t protocol;

	if (!read_frame(&frame))
		return false;
	protocol = ntohs(frame.from.sll_protocol);
	has_inner_tag = with_bytes && protocol == ETH_P_8021Q;
	if (has_inner_tag) {
		data += TAG_SIZE;
		protocol = word_at(data - sizeof(protocol));
	}
	if (protocol == ETH_P_MARKER)
		return !memcmp(data, &self, sizeof(self));
	if (counting) {
		received += frame_is_like(counting, protocol, data);
	} else if (if_indextoname(frame.from.sll_ifindex, device) &&
		   frame_print(device, protocol, data, verbose)) {
		end_line(&frame, has_inner_tag);
		received++;
	}
	return false;
}

/*
 * All happens on one CPU, whose queue of received frames is served in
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

/* Puts a tag in front of @data, and returns the EtherType that the frame then has. */
static uint16_t push_tag(uint8_t **data, uint16_t inner, uint16_t kind, long tci)
{
	uint16_t tag[] = { htons(tci), htons(inner) };

	if (tci < 0)
		return inner;
	*data -= TAG_SIZE;
	memcpy(*data, tag, TAG_SIZE);
	return kind;
}

/* Both kinds of descriptor take a virtio header and a whole frame. */
static int open_offloading(const char *device)
{
	struct ifreq tap = { .ifr_name = TAP,
			     .ifr_flags = IFF_TAP | IFF_NO_PI | IFF_VNET_HDR };
	struct sockaddr_ll link = { AF_PACKET,
				    .sll_ifindex = if_nametoindex(device) };
	int fd, on = 1;

	if (!strcmp(device, TAP)) {
		if (ioctl(TAP_FD, TUNSETIFF, &tap) && errno != EEXIST)
			err(1, "opening the tap");
		return dup(TAP_FD);
	}
	fd = socket(AF_PACKET, SOCK_RAW, 0);
	if (fd < 0 ||
	    setsockopt(fd, SOL_PACKET, PACKET_VNET_HDR, &on, sizeof(on)) ||
	    bind(fd, (struct sockaddr *)&link, sizeof(link)))
		err(1, "opening %s", device);
	return fd;
}

/* The packet ends the @size bytes at @data. */
static void send_offloaded(const struct packet *packet, uint16_t protocol,
			   uint8_t *data, size_t size)
{
	struct ether_header ether = { .ether_type = htons(protocol) };
	struct virtio_net_hdr offloads = {
		.flags = packet->partial ? VIRTIO_NET_HDR_F_NEEDS_CSUM : 0,
		.csum_start = ETH_HLEN + size - packet->size +
			      (packet->family == AF_INET ? sizeof(struct iphdr) :
							   sizeof(struct ip6_hdr)),
		.csum_offset = packet->tcp ? offsetof(struct tcphdr, check) :
					     offsetof(struct udphdr, check),
	};
	struct iovec parts[] = { { &offloads, sizeof(offloads) },
				 { &ether, sizeof(ether) },
				 { data, size } };
	int fd = open_offloading(packet->device);

	memcpy(ether.ether_dhost, router, ETH_ALEN);
	if (writev(fd, parts, sizeof(parts) / sizeof(*parts)) < 0)
		err(1, "sending on %s", packet->device);
	close(fd);
}

static void send_packet(const struct packet *packet, int ifindex)
{
	static const uint8_t everyone[] = { 255, 255, 255, 255, 255, 255 };
	static uint8_t room[2 * TAG_SIZE + FRAME_MAX + UINT8_MAX];
	int family = packet->outer_family ?: packet->family;
	uint16_t protocol = family == AF_INET ? ETH_P_IP : ETH_P_IPV6;
	uint8_t *data = room + 2 * TAG_SIZE;
	uint8_t *end = data + packet_build(packet, data);

	memset(end, 0xee, (uint8_t)packet->trailer);
	end += (uint8_t)packet->trailer;
	protocol = push_tag(&data, protocol, ETH_P_8021Q, packet->tag);
	protocol = push_tag(&data, protocol, ETH_P_8021AD, packet->s_tag);
	if (packet->partial || !strcmp(packet->device, TAP))
		send_offloaded(packet, protocol, data, end - data);
	else
		send_frame(ifindex, protocol,
			   packet->broadcast ? everyone : router, data,
			   end - data);
}

static void next_address(struct packet *packet)
{
	uint8_t *last = &packet->to[packet->family == AF_INET ? 3 : 15];

	if (!++*last)
		last[-1]++;
}

static void run(char *words)
{
	unsigned long sent = 0;
	struct packet packet;

	snprintf(last_packet, sizeof(last_packet), "%.*s",
		 (int)strcspn(words, "\n"), words);
	packet_parse(&packet, words);
	counting = packet.flood ? &packet : NULL;
	received = 0;
	alarm(packet.every ? 0 : FLOOD_SECONDS);
	do {
		send_packet(&packet, if_nametoindex(packet.device));
		if (packet.spread)
			next_address(&packet);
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
	    setsockopt(receiver, SOL_PACKET, PACKET_AUXDATA, &on, sizeof(on)) ||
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
		err(1, "staying on one CPU");
	signal(SIGTERM, stop);
	signal(SIGALRM, stop);
	self = getpid();
	verbose = getenv("PROBE_VERBOSE");
	with_bytes = getenv("PROBE_BYTES");
	open_sockets();

	for (i = 1; i < argc; i++)
		run(argv[i]);
	while (argc == 1 && fgets(line, sizeof(line), stdin))
		run(line);
	return 0;
}
