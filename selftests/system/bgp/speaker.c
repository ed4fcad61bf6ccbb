// SPDX-License-Identifier: GPL-2.0
/*
 * speaker DEVICE OWN-IPV4 OWN-IPV6 AS ROUTER-IPV4
 * speaker started|restarting PORT
 *
 * One BGP session (RFC 4271, 4760), which says what standard input tells it to:
 *
 *	A PREFIX LENGTH		announce, with an AS path that long
 *	W PREFIX		withdraw
 *	4 ADDRESS, 6 ADDRESS	the next hop of that family's prefixes from now on
 *	T HEX			their further attributes
 *	E			End-of-RIB for both families
 *	M HEX			a message: its type, and its body
 *
 * The first form dials a router, as its peer. The second is a daemon, which waits for a
 * feed and prints the NOTIFICATION that ends it. It asks for no keepalives. The session
 * ends with the input.
 */

#include <arpa/inet.h>
#include <err.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PORT 179
#define CONNECT_TRIES 600
#define HEADER_SIZE 19
#define PREFIXES_ROOM 3600
#define LONGEST_PATH 40

enum {
	OPEN = 1,
	UPDATE = 2,
	NOTIFICATION = 3,
	KEEPALIVE = 4
};
enum {
	ORIGIN = 1,
	AS_PATH,
	NEXT_HOP,
	MP_REACH = 14,
	MP_UNREACH
};

struct bytes {
	size_t size;
	uint8_t byte[4096];
};

/* Prefixes in a row that can share a message. A @length of 0 withdraws them. */
static struct {
	bool ipv6;
	int length;
	struct bytes prefixes;
} pending;

/* For IPv4's prefixes and for IPv6's. */
static struct bytes nexthop[2], further;
static struct in_addr own4;
static int own_as, session;

static void put(struct bytes *to, const void *data, size_t size)
{
	memcpy(to->byte + to->size, data, size);
	to->size += size;
}

#define PUT(to, ...) \
	put(to, (uint8_t[]){ __VA_ARGS__ }, sizeof((uint8_t[]){ __VA_ARGS__ }))

static void put_with_size(struct bytes *to, const struct bytes *part)
{
	PUT(to, part->size >> 8, part->size);
	put(to, part->byte, part->size);
}

static bool send_message(uint8_t type, const struct bytes *body)
{
	struct bytes message = { 16 };
	size_t size = HEADER_SIZE + body->size;

	memset(message.byte, 0xff, message.size);
	PUT(&message, size >> 8, size, type);
	put(&message, body->byte, body->size);
	return send(session, message.byte, size, MSG_NOSIGNAL) == size;
}

static void put_multiprotocol(struct bytes *attributes)
{
	struct bytes value = {};

	PUT(&value, 0, 1 + pending.ipv6, 1);
	if (pending.length) {
		PUT(&value, nexthop[pending.ipv6].size);
		put(&value, nexthop[pending.ipv6].byte,
		    nexthop[pending.ipv6].size);
		PUT(&value, 0);
	}
	put(&value, pending.prefixes.byte, pending.prefixes.size);
	PUT(attributes, 0x90, pending.length ? MP_REACH : MP_UNREACH);
	put_with_size(attributes, &value);
}

static void flush(void)
{
	struct bytes body = {}, attributes = {}, none = {};
	bool plain = nexthop[pending.ipv6].size == sizeof(own4);
	int i;

	if (!pending.prefixes.size)
		return;
	if (pending.length) {
		PUT(&attributes, 0x40, ORIGIN, 1, 0);
		PUT(&attributes, 0x40, AS_PATH, 2 + 2 * pending.length, 2,
		    pending.length);
	}
	for (i = 0; i < pending.length; i++)
		PUT(&attributes, own_as >> 8, own_as);
	if (pending.length && plain) {
		PUT(&attributes, 0x40, NEXT_HOP, sizeof(own4));
		put(&attributes, nexthop->byte, sizeof(own4));
	}
	if (pending.length)
		put(&attributes, further.byte, further.size);
	if (!plain)
		put_multiprotocol(&attributes);

	put_with_size(&body, plain && !pending.length ? &pending.prefixes : &none);
	put_with_size(&body, &attributes);
	if (plain && pending.length)
		put(&body, pending.prefixes.byte, pending.prefixes.size);
	if (!send_message(UPDATE, &body))
		err(1, "sending an update");
	pending.prefixes.size = 0;
}

/* A link-local address comes behind an empty global one. */
static void set_nexthop(struct bytes *to, const char *text)
{
	bool ipv6 = strchr(text, ':');

	*to = (struct bytes){ strncmp(text, "fe80:", 5) ? 0 : 16 };
	if (inet_pton(ipv6 ? AF_INET6 : AF_INET, text, to->byte + to->size) != 1)
		errx(1, "bad next hop: %s", text);
	to->size += ipv6 ? 16 : 4;
}

static void read_hex(struct bytes *to, const char *text)
{
	int used;

	for (to->size = 0;
	     sscanf(text, "%2hhx%n", &to->byte[to->size], &used) == 1;
	     text += used)
		to->size++;
}

static void take_setting(char *line)
{
	struct bytes body = {};

	flush();
	line[strcspn(line, "\n")] = '\0';
	if (*line == '4' || *line == '6')
		set_nexthop(&nexthop[*line == '6'], line + 2);
	if (*line == 'T')
		read_hex(&further, line + 1);
	if (*line == 'M') {
		read_hex(&body, line + 4);
		send_message(strtoul(line + 2, NULL, 16), &body);
	}
	if (*line == 'E') {
		send_message(UPDATE, &(struct bytes){ 4 });
		PUT(&body, 0, 0, 0, 6, 0x80, MP_UNREACH, 3, 0, 2, 1);
		send_message(UPDATE, &body);
	}
}

/* Any other line, even an empty one, sends what has been held back. */
static void take_line(char *line)
{
	char verb, text[INET6_ADDRSTRLEN];
	int bits, length = 0;
	uint8_t address[16];
	bool ipv6 = strchr(line, ':');

	if (*line != 'A' && *line != 'W')
		return take_setting(line);
	if (sscanf(line, "%c %45[^/]/%d %d", &verb, text, &bits, &length) !=
		    3 + (verb == 'A') ||
	    inet_pton(ipv6 ? AF_INET6 : AF_INET, text, address) != 1 || bits > 128)
		errx(1, "bad line: %s", line);
	length = length < LONGEST_PATH ? length : LONGEST_PATH;
	if (ipv6 != pending.ipv6 || length != pending.length ||
	    pending.prefixes.size > PREFIXES_ROOM)
		flush();
	pending.ipv6 = ipv6;
	pending.length = length;
	PUT(&pending.prefixes, bits);
	put(&pending.prefixes, address, (bits + 7) / 8);
}

/* Returns the type of the next message, or 0 if none comes. */
static int receive_message(void)
{
	uint8_t message[4096];
	ssize_t size;

	if (poll(&(struct pollfd){ session, POLLIN }, 1, 30000) != 1 ||
	    recv(session, message, HEADER_SIZE, MSG_WAITALL) != HEADER_SIZE)
		return 0;
	size = (message[16] << 8 | message[17]) % sizeof(message) - HEADER_SIZE;
	if (size > 0 &&
	    recv(session, message + HEADER_SIZE, size, MSG_WAITALL) != size)
		return 0;
	if (message[HEADER_SIZE - 1] == NOTIFICATION)
		printf("notification %d/%d\n", message[HEADER_SIZE],
		       message[HEADER_SIZE + 1]);
	return message[HEADER_SIZE - 1];
}

static bool exchange_opens(bool is_restarting)
{
	struct bytes open = {};

	PUT(&open, 4, own_as >> 8, own_as, 0, 0);
	put(&open, &own4, sizeof(own4));
	PUT(&open, 26, 2, 24);
	PUT(&open, 1, 4, 0, 1, 0, 1, 1, 4, 0, 2, 0, 1); /* both families */
	PUT(&open, 5, 6, 0, 1, 0, 1, 0, 2); /* IPv4 over IPv6 */
	PUT(&open, 64, 2, is_restarting << 7, 0); /* End-of-RIB */
	return send_message(OPEN, &open) && receive_message() == OPEN &&
	       send_message(KEEPALIVE, &(struct bytes){}) &&
	       receive_message() == KEEPALIVE;
}

static bool dial(const char *device, const struct sockaddr_in *router)
{
	struct sockaddr_in own = { AF_INET, 0, own4 };

	session = socket(AF_INET, SOCK_STREAM, 0);
	if (setsockopt(session, SOL_SOCKET, SO_BINDTODEVICE, device,
		       strlen(device)) ||
	    bind(session, (struct sockaddr *)&own, sizeof(own)))
		err(1, "binding");
	if (!connect(session, (const struct sockaddr *)router, sizeof(*router)) &&
	    exchange_opens(false))
		return true;
	close(session);
	return false;
}

static void be_peer(char **argv)
{
	struct sockaddr_in router = { AF_INET, htons(PORT) };
	int tries = CONNECT_TRIES;

	if (inet_pton(AF_INET, argv[2], &own4) != 1 ||
	    inet_pton(AF_INET, argv[5], &router.sin_addr) != 1)
		errx(1, "a bad address");
	set_nexthop(&nexthop[0], argv[2]);
	set_nexthop(&nexthop[1], argv[3]);
	own_as = atoi(argv[4]);
	while (!dial(argv[1], &router)) {
		if (!--tries)
			errx(1, "the router takes no session");
		usleep(200000);
	}
}

static void be_daemon(bool is_restarting, int port)
{
	struct sockaddr_in6 own = { AF_INET6, htons(port),
				    .sin6_addr = in6addr_loopback };
	int listener = socket(AF_INET6, SOCK_STREAM, 0);

	own_as = 65000;
	own4.s_addr = htonl(1);
	if (setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 },
		       sizeof(int)) ||
	    bind(listener, (struct sockaddr *)&own, sizeof(own)) ||
	    listen(listener, 1))
		err(1, "listening");
	session = accept(listener, NULL, NULL);
	close(listener);
	if (!exchange_opens(is_restarting))
		errx(1, "the feed opens no session");
}

int main(int argc, char **argv)
{
	char line[256];

	if (argc == 6)
		be_peer(argv);
	else if (argc == 3)
		be_daemon(!strcmp(argv[1], "restarting"), atoi(argv[2]));
	else
		errx(1,
		     "usage: speaker DEVICE OWN-IPV4 OWN-IPV6 AS ROUTER-IPV4 | started|restarting PORT");
	while (fgets(line, sizeof(line), stdin))
		take_line(line);
	shutdown(session, SHUT_WR);
	while (argc == 3 && receive_message())
		;
	return 0;
}
