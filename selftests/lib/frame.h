/* SPDX-License-Identifier: GPL-2.0 */
/* Test packets from words, and received ones as words. See probe.c. */
#ifndef _SELFTESTS_FRAME_H
#define _SELFTESTS_FRAME_H

#include <arpa/inet.h>
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#define FRAME_MAX 9216
#define PACKET_DPORT 9

/* @icmp is negative for UDP, as is a tag that it lacks. @outer_family may be zero. */
struct packet {
	const char *device;
	int family, outer_family;
	uint8_t from[16], to[16], outer_from[16], outer_to[16];
	long ttl, tos, label, size, sport, dport, icmp, too_big, wait, every,
		mangle, s_tag, tag, trailer;
	unsigned long flood;
	bool df, record_route, broadcast, corrupt, spread, tcp, partial, options;
};

void packet_parse(struct packet *packet, char *words);
size_t packet_build(const struct packet *packet, uint8_t *data);
bool frame_is_like(const struct packet *packet, uint16_t protocol,
		   const uint8_t *data);
bool frame_print(const char *device, uint16_t protocol, const uint8_t *data,
		 bool tunnels);

#endif
