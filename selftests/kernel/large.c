// SPDX-License-Identifier: GPL-2.0
/*
 * Tables that take gigabytes, for "make test-large": ten times a real one, and
 * one at each limit. The guest's runner looks for lockups and stalls.
 */

#include "numbered.h"
#include "real_table.h"
#include "router.h"
#include "walk.h"

#define SECONDS 3000
#define TABLE "test"
#define COPIES 10

FIXTURE(large)
{
	struct netlink nl;
	struct error error;
	u32 ifindex;
	u8 cmd;
};

FIXTURE_SETUP(large)
{
	enter_router(_metadata, &self->nl);
	self->ifindex = if_nametoindex("out");
	ASSERT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_LOAD_BEGIN,
				      TABLE, &self->error));
	self->cmd = STRIDEFIB_CMD_LOAD_ADD;
	netlink_begin(&self->nl, self->cmd, NULL);
}

FIXTURE_TEARDOWN(large)
{
}

typedef FIXTURE_DATA(large) subject;

static int flush(subject *self)
{
	int err = numbered_send(&self->nl, &self->error);

	netlink_begin(&self->nl, self->cmd, NULL);
	return err;
}

static int load_route(subject *self, struct model_route route, u32 width)
{
	numbered_put(&self->nl, &route, width, self->ifindex);
	return netlink_room(&self->nl) < CLIENT_ROUTE_SIZE ? flush(self) : 0;
}

static int commit(subject *self, u8 cmd)
{
	return flush(self) ?:
			     numbered_command(&self->nl, cmd, NULL, &self->error);
}

static struct model_route host(u32 number, u32 nh)
{
	return (struct model_route){
		{ { 10 + (number >> 24), number >> 16, number >> 8, number }, 32 }, nh
	};
}

static int add(subject *self, struct model_route route)
{
	netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_CHANGE, TABLE);
	numbered_put(&self->nl, &route, 32, self->ifindex);
	return numbered_send(&self->nl, &self->error);
}

static int note_nexthop(const struct route *answer, void *nh, struct error *error)
{
	*(u32 *)nh = real_nexthop(&answer->nh);
	return 0;
}

static u32 nexthop_of(subject *self, struct model_route route)
{
	struct address address = net_address(&route.net, 32);
	u32 nh = 0;

	client_lookup(&self->nl, TABLE, &address, 1, note_nexthop, &nh,
		      &self->error);
	return nh;
}

/* Each copy is under a /4 of its own. */
static int load_copies(subject *self, const struct table_part *part, u32 *routes)
{
	struct walk walk;
	u32 width = family_width(part->family), copy;

	for (copy = 0; copy < COPIES; copy++) {
		walk_for_each_route(&walk, &part->trie.onebit) {
			struct trie_key key = {
				(u64)(copy + 1) << 60 | walk.at.key.hi >> 4,
				walk.at.key.hi << 60 | walk.at.key.lo >> 4
			};
			struct model_route route = { .net.len = walk.at.len + 4,
						     walk.nh };

			if (route.net.len > width)
				continue;
			address_to_bytes(&(struct address){ AF_INET6, { key } },
					 route.net.byte);
			++*routes;
			if (load_route(self, route, width))
				return -1;
		}
	}
	return 0;
}

TEST_F_TIMEOUT(large, ten_times_a_real_table, SECONDS)
{
	static const enum stridefib_engine engines[] = {
		STRIDEFIB_ENGINE_VARIABLE, STRIDEFIB_ENGINE_FIXED,
		STRIDEFIB_ENGINE_ONEBIT, STRIDEFIB_ENGINE_PACKED
	};
	struct table real;
	u32 routes = 0, i;

	ASSERT_EQ(0, table_read(&real, getenv("STRIDEFIB_TABLE") ?: "", NULL,
				&self->error));
	for (i = 0; i < TABLE_PARTS; i++)
		ASSERT_EQ(0, load_copies(self, &real.part[i], &routes));
	TH_LOG("%u routes", routes);
	ASSERT_EQ(0, commit(self, STRIDEFIB_CMD_LOAD_COMMIT));
	for (i = 0; i < ARRAY_SIZE(engines); i++) {
		OR_SAY(ASSERT_EQ(0, numbered_optimize(&self->nl, TABLE,
						      engines[i], &self->error)),
		       "%s", self->error.text);
		ASSERT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_TABLE_GET,
					      TABLE, &self->error));
	}
	ASSERT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_LOAD_BEGIN,
				      TABLE, &self->error));
	self->cmd = STRIDEFIB_CMD_BATCH_ADD;
	netlink_begin(&self->nl, self->cmd, NULL);
	load_route(self, host(0, 1), 32);
	ASSERT_EQ(0, commit(self, STRIDEFIB_CMD_BATCH_COMMIT));
	/* All of them go with their device. */
	ASSERT_EQ(0, system("ip link del out && test -z \"$(stridefib --table " TABLE
			    " route show)\""));
}

TEST_F_TIMEOUT(large, as_many_routes_as_a_table_holds, SECONDS)
{
	u32 i;

	for (i = 0; i < TRIE_MAX_ROUTES; i++)
		ASSERT_EQ(0, load_route(self, host(i, 1 + i % 7), 32));
	OR_SAY(ASSERT_EQ(0, commit(self, STRIDEFIB_CMD_LOAD_COMMIT)), "%s",
	       self->error.text);
	for (i = 0; i < TRIE_MAX_ROUTES; i += 9973)
		ASSERT_EQ(1 + i % 7, nexthop_of(self, host(i, 0)));
	i = TRIE_MAX_ROUTES;
	EXPECT_EQ(E2BIG, add(self, host(i, 1)));
	EXPECT_STREQ("a table holds at most 33554432 routes a family",
		     self->error.text);
	EXPECT_EQ(0, add(self, host(0, 2)));
	EXPECT_EQ(0, add(self, host(0, 0)));
	EXPECT_EQ(0, add(self, host(i, 1)));
	EXPECT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_TABLE_FLUSH,
				      TABLE, &self->error));
}

TEST_F_TIMEOUT(large, as_many_nexthops, SECONDS)
{
	u32 nh;

	for (nh = 1; nh <= 262143; nh++)
		ASSERT_EQ(0, load_route(self, host(nh, nh), 32));
	ASSERT_EQ(0, commit(self, STRIDEFIB_CMD_LOAD_COMMIT));
	EXPECT_EQ(E2BIG, add(self, host(nh, nh)));
	EXPECT_STREQ("a namespace's own routes have at most 262143 next hops a family",
		     self->error.text);
	EXPECT_EQ(0, add(self, host(nh, 1)));
}

/* Each is a route in the kernel, and for IPv6 a table. */
TEST_F_TIMEOUT(large, many_nexthops_in_use, SECONDS)
{
	u32 nh;

	for (nh = 1; nh <= 65535; nh++) {
		struct model_route route6 = { { { 0x3f, 0xff, nh >> 8, nh }, 32 },
					      nh };

		ASSERT_EQ(0, load_route(self, host(nh, nh), 32));
		ASSERT_EQ(0, load_route(self, route6, 128));
	}
	ASSERT_EQ(0, commit(self, STRIDEFIB_CMD_LOAD_COMMIT));
	ASSERT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_ATTACH, TABLE,
				      &self->error));
	EXPECT_EQ(0, system("ip route get 10.0.255.255 | grep -q ' fe80::ffff '"));
	EXPECT_EQ(0, system("ip route get 3fff:fffe::1 | grep -q ' fe80::fffe '"));
	ASSERT_EQ(0, numbered_command(&self->nl, STRIDEFIB_CMD_DETACH, TABLE,
				      &self->error));
	EXPECT_NE(0, system("ip route show table all | grep -q ' via '"));
}

TEST_F_TIMEOUT(large, a_batch_with_no_end, SECONDS)
{
	u32 changes = 0;

	self->cmd = STRIDEFIB_CMD_BATCH_ADD;
	netlink_begin(&self->nl, self->cmd, NULL);
	while (!load_route(self, host(changes, 1), 32))
		ASSERT_LT(++changes, 20000000);
	EXPECT_STREQ("a batch takes at most 512 MiB", self->error.text);
	EXPECT_GT(changes, 9000000);
}

int main(int argc, char **argv)
{
	require_module();
	return test_harness_run(argc, argv);
}
