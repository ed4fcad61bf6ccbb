// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <net/ethernet.h>
#include <netinet/icmp6.h>
#include <netinet/if_ether.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/ip_icmp.h>
#include <netinet/tcp.h>
#include <netinet/udp.h>
#include <stddef.h>
#include <stdlib.h>

#include "frame.h"

#define VXLAN_PORT 4789
#define VXLAN_HEADER_SIZE 8

/* An IPv6 header of destination options that has only padding. */
#define OPTIONS_SIZE 8

/* Room for one address, and padding. */
static const uint8_t record_route[8] = { IPOPT_RR, 7, IPOPT_MINOFF };

static bool take_number(const char *name, const char *value, const char *want,
			long *to)
{
	if (strcmp(name, want) || !value)
		return false;
	*to = strtol(value, NULL, 0);
	return true;
}

/* Returns their family. */
static int parse_addresses(const char *from, const char *to, uint8_t *source,
			   uint8_t *destination)
{
	int family = strchr(to, ':') ? AF_INET6 : AF_INET;

	if (!from)
		from = family == AF_INET ? "198.51.100.2" : "2001:db8:f::2";
	if (inet_pton(family, to, destination) != 1 ||
	    inet_pton(family, from, source) != 1)
		errx(1, "bad addresses in the packet to '%s'", to);
	return family;
}

static size_t outer_size(const struct packet *packet)
{
	if (!packet->outer_family)
		return 0;
	return packet->outer_family == AF_INET ? sizeof(struct iphdr) :
						 sizeof(struct ip6_hdr);
}

void packet_parse(struct packet *packet, char *words)
{
	const char *from = NULL, *to = "", *outer_from = NULL, *outer_to = NULL;
	long flood = 0;
	char *value, *rest;

	*packet = (struct packet){ "in",
				   .ttl = 64,
				   .size = 100,
				   .sport = 4000,
				   .dport = PACKET_DPORT,
				   .icmp = -1,
				   .s_tag = -1,
				   .tag = -1 };
	for (value = strtok_r(words, "\n ", &rest); value;
	     value = strtok_r(NULL, "\n ", &rest)) {
		const char *name = strsep(&value, "=");

		if (!strcmp(name, "to") && value)
			to = value;
		else if (!strcmp(name, "from"))
			from = value;
		else if (!strcmp(name, "outer-to"))
			outer_to = value;
		else if (!strcmp(name, "outer-from"))
			outer_from = value;
		else if (!strcmp(name, "on") && value)
			packet->device = value;
		else if (!strcmp(name, "df"))
			packet->df = true;
		else if (!strcmp(name, "record-route"))
			packet->record_route = true;
		else if (!strcmp(name, "broadcast"))
			packet->broadcast = true;
		else if (!strcmp(name, "corrupt"))
			packet->corrupt = true;
		else if (!strcmp(name, "spread"))
			packet->spread = true;
		else if (!strcmp(name, "tcp"))
			packet->tcp = true;
		else if (!strcmp(name, "partial"))
			packet->partial = true;
		else if (!strcmp(name, "options"))
			packet->options = true;
		else if (!take_number(name, value, "too-big", &packet->too_big) &&
			 !take_number(name, value, "s-tag", &packet->s_tag) &&
			 !take_number(name, value, "tag", &packet->tag) &&
			 !take_number(name, value, "trailer", &packet->trailer) &&
			 !take_number(name, value, "every", &packet->every) &&
			 !take_number(name, value, "mangle", &packet->mangle) &&
			 !take_number(name, value, "ttl", &packet->ttl) &&
			 !take_number(name, value, "tos", &packet->tos) &&
			 !take_number(name, value, "label", &packet->label) &&
			 !take_number(name, value, "size", &packet->size) &&
			 !take_number(name, value, "sport", &packet->sport) &&
			 !take_number(name, value, "dport", &packet->dport) &&
			 !take_number(name, value, "icmp", &packet->icmp) &&
			 !take_number(name, value, "wait", &packet->wait) &&
			 !take_number(name, value, "flood", &flood))
			errx(1, "no word '%s'", name);
	}

	packet->flood = flood;
	packet->family = parse_addresses(from, to, packet->from, packet->to);
	if (outer_to)
		packet->outer_family = parse_addresses(outer_from, outer_to,
						       packet->outer_from,
						       packet->outer_to);
	if (packet->too_big)
		packet->icmp = packet->family == AF_INET ? ICMP_DEST_UNREACH :
							   ICMP6_PACKET_TOO_BIG;
	if (packet->size < 64 || packet->size + outer_size(packet) > FRAME_MAX)
		errx(1, "bad size in the packet to '%s'", to);
}

static uint32_t sum(uint32_t total, const void *data, size_t size)
{
	const uint8_t *byte = data;
	size_t i;

	for (i = 0; i < size; i++)
		total += byte[i] << (i % 2 ? 0 : 8);
	return total;
}

static uint16_t checksum(uint32_t total)
{
	while (total >> 16)
		total = (total & 0xffff) + (total >> 16);
	return htons(~total);
}

static size_t build_ipv4(const struct packet *packet, uint8_t protocol,
			 struct iphdr *ip)
{
	size_t size = sizeof(*ip) +
		      (packet->record_route ? sizeof(record_route) : 0);

	*ip = (struct iphdr){
		.version = 4,
		.ihl = size / 4,
		.tos = packet->tos,
		.tot_len = htons(packet->size),
		.frag_off = htons(packet->df ? IP_DF : 0),
		.ttl = packet->ttl,
		.protocol = protocol,
	};
	memcpy(&ip->saddr, packet->from, sizeof(ip->saddr));
	memcpy(&ip->daddr, packet->to, sizeof(ip->daddr));
	memcpy(ip + 1, record_route, size - sizeof(*ip));
	ip->check = checksum(sum(packet->corrupt, ip, size));
	return size;
}

static size_t build_ipv6(const struct packet *packet, uint8_t protocol,
			 struct ip6_hdr *ip)
{
	ip->ip6_flow = htonl(6 << 28 | packet->tos << 20 | packet->label);
	ip->ip6_plen = htons(packet->size - sizeof(*ip) + packet->corrupt);
	ip->ip6_nxt = protocol;
	ip->ip6_hlim = packet->ttl;
	memcpy(&ip->ip6_src, packet->from, sizeof(ip->ip6_src));
	memcpy(&ip->ip6_dst, packet->to, sizeof(ip->ip6_dst));
	if (!packet->options)
		return sizeof(*ip);
	ip->ip6_nxt = IPPROTO_DSTOPTS;
	memcpy(ip + 1, (uint8_t[OPTIONS_SIZE]){ protocol, 0, IP6OPT_PADN, 4 },
	       OPTIONS_SIZE);
	return sizeof(*ip) + OPTIONS_SIZE;
}

static void quote_echo_reply(const struct packet *error, struct icmphdr *icmp)
{
	struct packet reply = { .ttl = 64, .size = error->too_big + 1, .df = true };
	uint8_t *quoted = (uint8_t *)(icmp + 1);

	memcpy(reply.from, error->to, sizeof(reply.from));
	memcpy(reply.to, error->from, sizeof(reply.to));
	icmp->un.gateway = htonl(error->too_big);
	if (error->family == AF_INET) {
		icmp->code = ICMP_FRAG_NEEDED;
		quoted[build_ipv4(&reply, IPPROTO_ICMP, (void *)quoted)] =
			ICMP_ECHOREPLY;
	} else {
		quoted[build_ipv6(&reply, IPPROTO_ICMPV6, (void *)quoted)] =
			ICMP6_ECHO_REPLY;
	}
}

/* A few bytes of its headers, and perhaps its end. Returns its size. */
static size_t mangle(const struct packet *packet, uint8_t *data)
{
	static const uint8_t telling[] = { 0,	 1,   4,   5,	6,  41,
					   43,	 44,  47,  58,	60, 0x46,
					   0x4f, 127, 131, 224, 255 };
	unsigned int seed = packet->mangle * 2654435761U,
		     count = 1 + rand_r(&seed) % 4;
	size_t reach = packet->family == AF_INET ? 32 : 52;
	struct iphdr *ip = (void *)data;

	while (count--) {
		size_t at = rand_r(&seed) % (rand_r(&seed) % 2 ? reach : 10);

		data[at] = rand_r(&seed) % 2 ?
				   telling[rand_r(&seed) % sizeof(telling)] :
				   rand_r(&seed);
	}
	if (packet->family == AF_INET) {
		ip->check = 0;
		ip->check = checksum(sum(0, ip, ip->ihl * 4));
	}
	return rand_r(&seed) % 8 ? (size_t)packet->size :
				   1 + rand_r(&seed) % reach;
}

/* A partial one covers only the pseudo-header, and a device is to add the rest. */
static uint16_t transport_checksum(const struct packet *packet, uint32_t pseudo,
				   const void *data, size_t size)
{
	return packet->partial ? ~checksum(pseudo) :
				 checksum(sum(pseudo, data, size));
}

static size_t build_inner(const struct packet *packet, uint8_t *data)
{
	bool ipv4 = packet->family == AF_INET;
	uint8_t protocol = packet->tcp	    ? IPPROTO_TCP :
			   packet->icmp < 0 ? IPPROTO_UDP :
			   ipv4		    ? IPPROTO_ICMP :
					      IPPROTO_ICMPV6;
	size_t header, size;
	uint32_t pseudo;

	memset(data, 0, packet->size);
	header = ipv4 ? build_ipv4(packet, protocol, (void *)data) :
			build_ipv6(packet, protocol, (void *)data);
	size = packet->size - header;
	data += header;
	pseudo = sum(sum(protocol + size, packet->from, 16), packet->to, 16);

	if (protocol == IPPROTO_UDP) {
		struct udphdr *udp = (void *)data;

		udp->source = htons(packet->sport);
		udp->dest = htons(packet->dport);
		udp->len = htons(size);
		udp->check = transport_checksum(packet, pseudo, udp, size) ?:
				     0xffff;
	} else if (protocol == IPPROTO_TCP) {
		struct tcphdr *tcp = (void *)data;

		tcp->source = htons(packet->sport);
		tcp->dest = htons(packet->dport);
		tcp->doff = sizeof(*tcp) / 4;
		tcp->rst = 1; /* which gets no answer */
		tcp->check = transport_checksum(packet, pseudo, tcp, size);
	} else {
		struct icmphdr *icmp = (void *)data;

		icmp->type = packet->icmp;
		if (packet->too_big)
			quote_echo_reply(packet, icmp);
		icmp->checksum = checksum(sum(ipv4 ? 0 : pseudo, icmp, size));
	}
	return packet->mangle ? mangle(packet, data - header) :
				(size_t)packet->size;
}

size_t packet_build(const struct packet *packet, uint8_t *data)
{
	uint8_t protocol = packet->family == AF_INET ? IPPROTO_IPIP :
						       IPPROTO_IPV6;
	struct packet outer = { .ttl = 64, .size = outer_size(packet) };

	outer.size += build_inner(packet, data + outer.size);
	memcpy(outer.from, packet->outer_from, sizeof(outer.from));
	memcpy(outer.to, packet->outer_to, sizeof(outer.to));
	if (packet->outer_family == AF_INET)
		build_ipv4(&outer, protocol, (void *)data);
	else if (packet->outer_family == AF_INET6)
		build_ipv6(&outer, protocol, (void *)data);
	return outer.size;
}

/* Is it UDP, to the same address? */
bool frame_is_like(const struct packet *packet, uint16_t protocol,
		   const uint8_t *data)
{
	const struct ip6_hdr *ip6 = (const void *)data;
	const struct iphdr *ip = (const void *)data;

	if (protocol == ETH_P_IP)
		return ip->protocol == IPPROTO_UDP &&
		       !memcmp(&ip->daddr, packet->to, 4);
	return protocol == ETH_P_IPV6 && ip6->ip6_nxt == IPPROTO_UDP &&
	       !memcmp(&ip6->ip6_dst, packet->to, 16);
}

static void print_address(const char *before, int family, const void *address)
{
	char text[INET6_ADDRSTRLEN];

	printf("%s%s", before, inet_ntop(family, address, text, sizeof(text)));
}

/* Or NULL. IPv6 fragments are here because a router makes them only for tunnels. */
static const char *tunnel_name(uint8_t protocol)
{
	static const char *const names[UINT8_MAX + 1] = {
		[IPPROTO_IPIP] = "ipv4",	 [IPPROTO_IPV6] = "ipv6",
		[IPPROTO_GRE] = "gre",		 [IPPROTO_ESP] = "esp",
		[IPPROTO_ROUTING] = "segments",	 [IPPROTO_DSTOPTS] = "options",
		[IPPROTO_FRAGMENT] = "fragment",
	};

	return names[protocol];
}

static void print_payload(int family, uint8_t protocol, const uint8_t *data)
{
	const struct icmphdr *icmp = (const void *)data;
	const struct udphdr *udp = (const void *)data;

	if (protocol == IPPROTO_UDP) {
		printf(" udp %u > %u", ntohs(udp->source), ntohs(udp->dest));
		return;
	}
	if (protocol == IPPROTO_TCP) {
		printf(" tcp %u > %u", ntohs(udp->source), ntohs(udp->dest));
		return;
	}
	if (tunnel_name(protocol)) {
		printf(" %s", tunnel_name(protocol));
		return;
	}
	printf(" icmp %u/%u", icmp->type, icmp->code);
	if (family == AF_INET && icmp->type == ICMP_REDIRECT)
		print_address(" use ", family, &icmp->un.gateway);
	else if (family == AF_INET6 && icmp->type == ND_REDIRECT)
		print_address(" use ", family, icmp + 1);
	else if (icmp->un.gateway)
		printf(" mtu %u", ntohl(icmp->un.gateway));
}

/* MLD reports come at random times, so they are no answer, inside a VXLAN either. */
static bool is_mld_in_vxlan(uint8_t protocol, const uint8_t *data)
{
	const uint8_t *inner = data + sizeof(struct udphdr) + VXLAN_HEADER_SIZE;
	const struct ether_header *ether = (const void *)inner;
	const struct udphdr *udp = (const void *)data;

	return protocol == IPPROTO_UDP && udp->dest == htons(VXLAN_PORT) &&
	       ether->ether_type == htons(ETH_P_IPV6) &&
	       inner[ETH_HLEN + offsetof(struct ip6_hdr, ip6_nxt)] ==
		       IPPROTO_HOPOPTS;
}

/* Of TCP, only what "probe" sends. */
static bool is_udp_or_ours(uint8_t protocol, const uint8_t *data)
{
	const struct tcphdr *tcp = (const void *)data;

	return protocol == IPPROTO_UDP ||
	       (protocol == IPPROTO_TCP && tcp->dest == htons(PACKET_DPORT) &&
		tcp->rst);
}

static bool print_ipv4(const char *device, const struct iphdr *ip, bool tunnels)
{
	const uint8_t *payload = (const uint8_t *)ip + ip->ihl * 4;
	uint16_t fragment = ntohs(ip->frag_off);

	if (!(fragment & IP_OFFMASK) && is_mld_in_vxlan(ip->protocol, payload))
		return false;
	if (!is_udp_or_ours(ip->protocol, payload) &&
	    ip->protocol != IPPROTO_ICMP &&
	    !(tunnels && tunnel_name(ip->protocol)))
		return false;
	printf("%s:", device);
	print_address(" ", AF_INET, &ip->saddr);
	print_address(" > ", AF_INET, &ip->daddr);
	if (fragment & IP_OFFMASK)
		printf(" fragment at %u", (fragment & IP_OFFMASK) * 8);
	else
		print_payload(AF_INET, ip->protocol, payload);
	printf(" ttl %u tos %u size %u", ip->ttl, ip->tos, ntohs(ip->tot_len));
	if (ip->ihl * 4U > sizeof(*ip))
		print_address(" recorded ", AF_INET,
			      (const uint8_t *)(ip + 1) + 3);
	if (checksum(sum(0, ip, ip->ihl * 4)))
		printf(" bad checksum");
	return true;
}

/* Of neighbour discovery only the router's questions about next hops matter. */
static bool print_ipv6(const char *device, const struct ip6_hdr *ip, bool tunnels)
{
	const struct nd_neighbor_solicit *question = (const void *)(ip + 1);
	uint8_t type = question->nd_ns_type;

	if (ip->ip6_nxt == IPPROTO_ICMPV6 && type == ND_NEIGHBOR_SOLICIT &&
	    IN6_IS_ADDR_MULTICAST(&ip->ip6_dst) &&
	    !IN6_IS_ADDR_UNSPECIFIED(&ip->ip6_src)) {
		printf("%s:", device);
		print_address(" who has ", AF_INET6, &question->nd_ns_target);
		return true;
	}
	if (is_mld_in_vxlan(ip->ip6_nxt, (const uint8_t *)(ip + 1)))
		return false;
	if (!is_udp_or_ours(ip->ip6_nxt, (const uint8_t *)(ip + 1)) &&
	    !(tunnels && tunnel_name(ip->ip6_nxt)) &&
	    (ip->ip6_nxt != IPPROTO_ICMPV6 ||
	     (type > ICMP6_ECHO_REPLY && type != ND_REDIRECT)))
		return false;
	printf("%s:", device);
	print_address(" ", AF_INET6, &ip->ip6_src);
	print_address(" > ", AF_INET6, &ip->ip6_dst);
	print_payload(AF_INET6, ip->ip6_nxt, (const uint8_t *)(ip + 1));
	printf(" ttl %u tos %u size %zu", ip->ip6_hlim,
	       ntohl(ip->ip6_flow) >> 20 & 0xff,
	       ntohs(ip->ip6_plen) + sizeof(*ip));
	return true;
}

/* Returns true if it has begun a line. */
bool frame_print(const char *device, uint16_t protocol, const uint8_t *data,
		 bool tunnels)
{
	const struct ether_arp *arp = (const void *)data;

	if (!strcmp(device, "lo"))
		return false;
	if (protocol == ETH_P_IP)
		return print_ipv4(device, (const void *)data, tunnels);
	if (protocol == ETH_P_IPV6)
		return print_ipv6(device, (const void *)data, tunnels);
	if (protocol != ETH_P_ARP || arp->arp_op != htons(ARPOP_REQUEST))
		return false;
	printf("%s:", device);
	print_address(" who has ", AF_INET, arp->arp_tpa);
	return true;
}
