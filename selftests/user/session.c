// SPDX-License-Identifier: GPL-2.0
/* The feed's session, against messages and outcomes that are taken from the RFCs. */

#include <sys/socket.h>

#include "feed/session.h"
#include "harness.h"

#define OPEN_OF(capabilities_size, capabilities) \
	"04 5ba0 005a 01010101 " capabilities_size capabilities
/* AS 4200000000, with both families. */
#define OPEN OPEN_OF("14 0212 ", "0104 00010001 0104 00020001 4104 fa56ea00")
#define BASIC "40010100 400206 0201fa56ea01 "
#define VIA "400304 c0000202 "
#define GLOBAL "20010db8000000000000000000000002 "
#define LINK_LOCAL "fe800000000000000000000000000002 "
#define REACH6 "800e18 000201 10 " GLOBAL "00 103fff "
#define TEN "080a"

FIXTURE(session)
{
	struct session session;
	struct burst burst[TABLE_PARTS];
	int daemon;
	u8 message[U16_MAX];
};

static size_t put_hex(u8 *to, const char *text)
{
	size_t size = 0;
	int used;

	for (; sscanf(text, "%2hhx%n", &to[size], &used) == 1; text += used)
		size++;
	return size;
}

/* The body is in @self->message, behind the room for its header. */
static int give_bytes(FIXTURE_DATA(session) *self, u8 type, size_t size)
{
	struct error error;

	size += 19;
	memset(self->message, 0xff, 16);
	memcpy(self->message + 16, (u8[]){ size >> 8, size, type }, 3);
	return session_take(&self->session,
			    &(struct bytes){ self->message, size }, &error);
}

static int give(FIXTURE_DATA(session) *self, u8 type, const char *body)
{
	return give_bytes(self, type, put_hex(self->message + 19, body));
}

static int give_update(FIXTURE_DATA(session) *self, const char *attributes,
		       const char *prefixes)
{
	u8 *body = self->message + 19;
	size_t size = put_hex(body + 4, attributes);

	memcpy(body, (u8[]){ 0, 0, size >> 8, size }, 4);
	return give_bytes(self, 2, 4 + size + put_hex(body + 4 + size, prefixes));
}

/* All that the feed has sent since the last call, in hex and without the markers. */
static const char *heard(FIXTURE_DATA(session) *self)
{
	static char text[1024];
	u8 bytes[sizeof(text) / 2 - 1];
	ssize_t size = recv(self->daemon, bytes, sizeof(bytes), MSG_DONTWAIT),
		at, i;
	char *end = text;

	*end = '\0';
	for (at = 0; at < size; at += bytes[at + 17])
		for (i = 18; i < bytes[at + 17]; i++)
			end += sprintf(end, "%s%02x", i == 18 && at ? " " : "",
				       bytes[at + i]);
	return text;
}

/* The changes since the last call. */
static const char *changes(FIXTURE_DATA(session) *self)
{
	static char text[1024];
	FILE *out = fmemopen(text, sizeof(text), "w");
	struct burst *burst;
	u32 i;

	*text = '\0';
	for (burst = self->burst; burst < self->burst + TABLE_PARTS; burst++) {
		int family = burst == self->burst ? AF_INET : AF_INET6;

		for (i = 0; i < burst->count; i++) {
			const struct stridefib_feed_change *change =
				burst_change(burst, i);
			struct route route = {};

			address_from_bytes(&route.dst, change->address,
					   family_width(family) / CHAR_BIT);
			route.dst.prefix.len = change->length;
			if (change->nexthop)
				route.nh = burst->nexthops.nh[change->nexthop]->nh;
			route_print(out, &route);
		}
		burst_clear(burst, family);
	}
	fclose(out);
	return text;
}

static void reconnect(FIXTURE_DATA(session) *self)
{
	session_begin(&self->session, self->session.socket, 0, self->burst);
	changes(self);
	heard(self);
}

static void establish(FIXTURE_DATA(session) *self)
{
	reconnect(self);
	give(self, 1, OPEN);
	give(self, 4, "");
	heard(self);
}

FIXTURE_SETUP(session)
{
	int ends[2];

	ASSERT_EQ(0, socketpair(AF_UNIX, SOCK_STREAM, 0, ends));
	self->session.socket = ends[0];
	self->daemon = ends[1];
	reconnect(self);
}

FIXTURE_TEARDOWN(session)
{
	burst_free(&self->burst[0]);
	burst_free(&self->burst[1]);
}

TEST_F(session, mirrors_the_as_and_announces_nothing)
{
	EXPECT_STREQ("", heard(self));
	ASSERT_EQ(0, give(self, 1, OPEN));
	EXPECT_STREQ("01045ba000b4c000000822022001040001000101040002000105060001000100020600400200004104fa56ea00 04",
		     heard(self));
	ASSERT_EQ(0, give(self, 4, ""));
	EXPECT_STREQ("0200000000 0200000006800f03000201", heard(self));
	EXPECT_FALSE(self->session.is_restarting);

	ASSERT_EQ(0, give(self, 2, "0000 0000"));
	EXPECT_FALSE(self->session.awaits[0]);
	EXPECT_TRUE(self->session.awaits[1]);
	ASSERT_EQ(0, give_update(self, "800f03 000201", ""));
	EXPECT_FALSE(self->session.awaits[1]);
}

TEST_F(session, reads_extended_parameters)
{
	ASSERT_EQ(0, give(self, 1, OPEN_OF("ff ff 0007 02 0004 ", "4002 8078")));
	EXPECT_TRUE(self->session.is_restarting);
	EXPECT_EQ(2, self->session.as_size);
}

TEST_F(session, refuses_with_the_right_notification)
{
	static const struct {
		bool is_established;
		u8 type;
		const char *body, *notification;
	} cases[] = {
		{ false, 1, "03 fde8 005a 01010101 00", "0302010004" },
		{ false, 1, "04 fde8 0002 01010101 00", "030206" },
		{ false, 1, OPEN_OF("05 ", "0202 4104"), "030200" },
		{ false, 1, "04", "0301020014" },
		{ false, 4, "", "030501" },
		{ false, 2, "0000 0000", "030501" },
		{ true, 1, OPEN, "030503" },
		{ true, 4, "00", "0301020014" },
		{ true, 9, "", "03010309" },
		{ true, 2, "0009 0000", "030301" },
		{ true, 2, "0000 0009", "030301" },
		{ true, 2, "0002 210a 0000", "030301" },
		{ true, 3, "0602", "" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		(cases[i].is_established ? establish : reconnect)(self);
		OR_SAY(EXPECT_EQ(-1, give(self, cases[i].type, cases[i].body)),
		       "case %zu", i);
		EXPECT_STREQ(cases[i].notification, heard(self));
		EXPECT_EQ(cases[i].type == 3, self->session.was_ceased);
	}
}

#define ROUTE4 "10.0.0.0/8 via 192.0.2.2 recursive\n"
#define ROUTE6 "3fff::/16 via 2001:db8::2 recursive\n"
#define WITHDRAWN4 "10.0.0.0/8\n"
#define RESET NULL

/* The sections are RFC 7606's. */
TEST_F(session, takes_each_kind_of_update)
{
	static const struct {
		const char *attributes, *prefixes, *outcome;
	} cases[] = {
		{ BASIC VIA, TEN, ROUTE4 },
		{ BASIC VIA, "090aff 00",
		  "10.128.0.0/9 via 192.0.2.2 recursive\n0.0.0.0/0 via 192.0.2.2 recursive\n" },
		{ BASIC REACH6, "", ROUTE6 },
		{ REACH6 BASIC VIA, TEN, ROUTE4 ROUTE6 },
		{ BASIC "800e28 000201 20 " GLOBAL LINK_LOCAL "00 103fff", "",
		  ROUTE6 },
		{ BASIC "800e17 000101 10 " GLOBAL "00 " TEN, "",
		  "10.0.0.0/8 via 2001:db8::2 recursive\n" },
		{ BASIC VIA "c00808 00010001 ffff029a", TEN,
		  "blackhole 10.0.0.0/8\n" },
		{ BASIC VIA "c0200c 0000ffff 00000000 00000001", TEN,
		  "10.0.0.0/8 via 192.0.2.2 dev lo\n" },
		{ "800f06 000201 103fff", "", "3fff::/16\n" },
		{ BASIC "800e0b 000102 04 c0000202 00 " TEN, "", "" }, /* multicast */
		{ BASIC VIA "c06302 0102", TEN, ROUTE4 }, /* unknown and optional */
		{ BASIC VIA "406302 0102", TEN, RESET }, /* unknown and well-known */
		{ BASIC "c00304 c0000202", TEN, WITHDRAWN4 }, /* 3 c */
		{ BASIC, TEN, WITHDRAWN4 }, /* 3 d */
		{ "400200 " VIA, TEN, WITHDRAWN4 },
		{ "40010100 " REACH6, "", "3fff::/16\n" },
		{ BASIC VIA "400304 c0000209 400109 000000000000000000", TEN,
		  ROUTE4 }, /* 3 g */
		{ BASIC REACH6 REACH6, "", RESET },
		{ BASIC VIA "c008ff 00", TEN, WITHDRAWN4 }, /* 4 */
		{ BASIC VIA "c0", TEN, WITHDRAWN4 },
		{ REACH6 BASIC "c008ff 00", "", "3fff::/16\n" },
		{ BASIC "c008ff 00", "", RESET }, /* 5.2 */
		{ BASIC VIA, "210a00000000", RESET }, /* 5.3 */
		{ BASIC VIA, "180a", RESET },
		{ "800f02 0002", "", RESET },
		{ "40010103 400200 " VIA, TEN, WITHDRAWN4 }, /* 7.1 */
		{ "40010100 400202 0200 " VIA, TEN, WITHDRAWN4 }, /* 7.2 */
		{ "40010100 400204 0201fde8 " VIA, TEN, WITHDRAWN4 },
		{ "40010100 400206 0901fa56ea01 " VIA, TEN, WITHDRAWN4 },
		{ BASIC "400303 c00002", TEN, WITHDRAWN4 }, /* 7.3 */
		{ BASIC VIA "800403 000000", TEN, WITHDRAWN4 }, /* 7.4 */
		{ BASIC VIA "400500", TEN, WITHDRAWN4 }, /* 7.5 */
		{ BASIC VIA "400601 00 c00701 00", TEN, ROUTE4 }, /* 7.6, 7.7 */
		{ BASIC VIA "c00800", TEN, WITHDRAWN4 }, /* 7.8 */
		{ BASIC VIA "800901 00", TEN, WITHDRAWN4 }, /* 7.9 */
		{ BASIC VIA "800a05 0000000000", TEN, WITHDRAWN4 }, /* 7.10 */
		{ BASIC "800e0c 000201 04 c0000202 00 103fff", "", RESET }, /* 7.11 */
		{ BASIC VIA "c01004 00000000", TEN, WITHDRAWN4 }, /* 7.14 */
		{ BASIC VIA "c02004 00000000", TEN, WITHDRAWN4 }, /* RFC 8092 */
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		establish(self);
		OR_SAY(EXPECT_EQ(cases[i].outcome ? 0 : -1,
				 give_update(self, cases[i].attributes,
					     cases[i].prefixes)),
		       "case %zu", i);
		OR_SAY(EXPECT_STREQ(cases[i].outcome ?: "", changes(self)),
		       "case %zu", i);
		EXPECT_STREQ(cases[i].outcome ? "" : "030301", heard(self));
	}
}

TEST_F(session, takes_the_longest_message)
{
	size_t size, count = 0;

	establish(self);
	size = put_hex(self->message + 19, "0000 0014 " BASIC VIA);
	for (; 19 + size + 4 <= U16_MAX; size += 4, count++)
		memcpy(self->message + 19 + size,
		       (u8[]){ 24, 10, count >> 8, count }, 4);
	ASSERT_EQ(0, give_bytes(self, 2, size));
	EXPECT_EQ(count, self->burst->count);
}

TEST_F(session, keeps_to_the_hold_time)
{
	struct error error;

	establish(self);
	ASSERT_EQ(90000, self->session.hold_ms);
	self->session.sent_at -= 30000;
	ASSERT_EQ(0, session_keep_alive(&self->session, &error));
	EXPECT_STREQ("04", heard(self));
	self->session.heard_at -= 90001;
	ASSERT_EQ(-1, session_keep_alive(&self->session, &error));
	EXPECT_STREQ("030400", heard(self));
}

TEST_HARNESS_MAIN
