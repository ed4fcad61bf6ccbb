// SPDX-License-Identifier: GPL-2.0
/* The netlink contract, as a program other than our own command meets it. */

#include <sys/socket.h>

#include "router.h"

#define TABLE "test"
#define NOBODY 65534

FIXTURE(api)
{
	struct netlink nl;
	struct error error;
};

FIXTURE_SETUP(api)
{
	enter_router(_metadata, &self->nl);
}

FIXTURE_TEARDOWN(api)
{
	netlink_close(&self->nl);
}

typedef FIXTURE_DATA(api) client;

/* Returns the kernel's errno. */
static int send_request(client *self)
{
	return netlink_send(&self->nl, NULL, NULL, &self->error) ?
		       self->error.refusal :
		       0;
}

static int command(client *self, u8 cmd, const char *table)
{
	netlink_begin(&self->nl, cmd, table);
	return send_request(self);
}

/* A blackhole for 10.@net.0/24. Returns where in the request it is. */
static u32 put_net(client *self, enum stridefib_route_op op, u32 net)
{
	struct address dst = { AF_INET,
			       { key_from_u32(10 << 24 | net << 8), 24 } };
	u32 offset = self->nl.request->nlmsg_len;

	client_put_route(self->nl.request, op, &dst,
			 &(struct nexthop){ STRIDEFIB_ROUTE_TYPE_BLACKHOLE }, 0);
	return offset;
}

static int send_nets(client *self, u8 cmd, u32 first, u32 count)
{
	netlink_begin(&self->nl, cmd,
		      cmd == STRIDEFIB_CMD_LOAD_ADD ? NULL : TABLE);
	while (count--)
		put_net(self, STRIDEFIB_ROUTE_OP_ADD, first++);
	return send_request(self);
}

#define add_nets(self, first, count) \
	send_nets(self, STRIDEFIB_CMD_ROUTE_CHANGE, first, count)
#define stage_nets(self, first, count) \
	send_nets(self, STRIDEFIB_CMD_LOAD_ADD, first, count)

struct tally {
	int routes;
	client *meddler;
};

static int count_route(const struct route *route, void *data, struct error *error)
{
	struct tally *tally = data;

	if (!tally->routes++ && tally->meddler)
		add_nets(tally->meddler, 60000, 1);
	return 0;
}

/* Returns the table's routes, or a negative errno. */
static int dump(client *self, client *meddler)
{
	struct tally tally = { 0, meddler };

	netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_GET, TABLE)->nlmsg_flags |=
		NLM_F_DUMP;
	if (client_read_routes(&self->nl, count_route, &tally, &self->error))
		return -self->error.refusal;
	return tally.routes;
}

TEST_F(api, a_batch_stops_at_the_change_that_the_error_points_at)
{
	u32 offset;

	netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_CHANGE, TABLE);
	put_net(self, STRIDEFIB_ROUTE_OP_ADD, 1);
	put_net(self, STRIDEFIB_ROUTE_OP_REPLACE, 2);
	put_net(self, STRIDEFIB_ROUTE_OP_ADD, 3);
	put_net(self, STRIDEFIB_ROUTE_OP_DEL, 3);
	offset = put_net(self, STRIDEFIB_ROUTE_OP_ADD, 1);
	put_net(self, STRIDEFIB_ROUTE_OP_ADD, 4);
	EXPECT_EQ(EEXIST, send_request(self));
	EXPECT_STREQ("the prefix has a route already", self->error.text);
	EXPECT_EQ(offset, self->nl.bad_offset);
	EXPECT_EQ(2, dump(self, NULL));
}

struct attribute {
	u16 type, size;
	const char *bytes;
};

#define ATTR(name, bytes)                                          \
	{                                                          \
		STRIDEFIB_A_ROUTE_##name, sizeof(bytes) - 1, bytes \
	}
#define TEN ATTR(DST, "\x0a\0\0\0"), ATTR(DST_LEN, "\x08")
#define DROP ATTR(TYPE, "\1")

TEST_F(api, malformed_routes_are_refused_with_a_reason)
{
	static const struct {
		int code;
		struct attribute attr[5];
	} cases[] = {
		{ EINVAL, { DROP } },
		{ EINVAL, { ATTR(DST, "\x0a\0\0\0"), DROP } },
		{ EINVAL, { ATTR(DST, "\x0a\0\0"), ATTR(DST_LEN, "\x08"), DROP } },
		{ EINVAL,
		  { ATTR(DST, "\x0a\0\0\0\0"), ATTR(DST_LEN, "\x08"), DROP } },
		{ EINVAL,
		  { ATTR(DST, "\x0a\0\0\1"), ATTR(DST_LEN, "\x1f"), DROP } },
		{ EINVAL,
		  { ATTR(DST, "\x0a\0\0\0"), ATTR(DST_LEN, "\x21"), DROP } },
		{ ERANGE,
		  { ATTR(DST, "\x0a\0\0\0"), ATTR(DST_LEN, "\x81"), DROP } },
		{ EINVAL, { TEN } },
		{ ERANGE, { TEN, ATTR(TYPE, "\4") } },
		{ ERANGE, { TEN, DROP, ATTR(OP, "\4") } },
		{ EINVAL, { TEN, DROP, ATTR(GATEWAY, "\xc0\0\2\1") } },
		{ EINVAL, { TEN, ATTR(GATEWAY, "\xe0\0\0\1") } },
		{ EINVAL, { TEN, ATTR(GATEWAY, "\xc0\0\2\1"), ATTR(ONLINK, "") } },
		{ ENETUNREACH, { TEN, ATTR(GATEWAY, "\xc0\0\3\1") } },
		{ ERANGE, { TEN, ATTR(IFINDEX, "\0\0\0\0") } },
		{ ENODEV, { TEN, ATTR(IFINDEX, "\x7f\x7f\x7f\x7f") } },
		{ EINVAL, { TEN, DROP, { STRIDEFIB_A_ROUTE_MAX + 100, 0, "" } } },
		{ ESRCH, { TEN, ATTR(OP, "\2") } },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		struct nlmsghdr *request =
			netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_CHANGE,
				      TABLE);
		struct nlattr *nest = mnl_attr_nest_start(request,
							  STRIDEFIB_A_ROUTE);
		const struct attribute *attr;

		for (attr = cases[i].attr; attr->type; attr++)
			mnl_attr_put(request, attr->type, attr->size, attr->bytes);
		mnl_attr_nest_end(request, nest);
		OR_SAY(EXPECT_EQ(cases[i].code, send_request(self)),
		       "case %zu: %s", i, self->error.text);
		EXPECT_NE(0, strcasecmp(strerror(cases[i].code), self->error.text) ||
				     cases[i].code == ENODEV);
		EXPECT_NE(0, self->nl.bad_offset);
	}
	EXPECT_EQ(-ENOENT, dump(self, NULL));
}

TEST_F(api, every_command_refuses_attributes_that_are_not_its_own)
{
	int cmd;

	ASSERT_EQ(0, add_nets(self, 0, 1));
	for (cmd = 1; cmd <= STRIDEFIB_CMD_MAX; cmd++) {
		if (cmd == STRIDEFIB_CMD_EVENT || cmd == STRIDEFIB_CMD_NEXTHOP_GET)
			continue; /* these have no "do" */
		mnl_attr_put_u32(netlink_begin(&self->nl, cmd, NULL),
				 STRIDEFIB_A_FAILED, 0);
		EXPECT_EQ(EINVAL, send_request(self));
		OR_SAY(EXPECT_NE(0, self->nl.bad_offset), "command %d", cmd);
	}
	EXPECT_EQ(EOPNOTSUPP, command(self, STRIDEFIB_CMD_MAX + 100, NULL));
}

TEST_F(api, table_names)
{
	EXPECT_EQ(EINVAL, command(self, STRIDEFIB_CMD_ROUTE_CHANGE, NULL));
	EXPECT_EQ(EINVAL, command(self, STRIDEFIB_CMD_ROUTE_CHANGE, ""));
	EXPECT_EQ(EINVAL, command(self, STRIDEFIB_CMD_ROUTE_CHANGE, "two\nlines"));
	EXPECT_EQ(EINVAL, command(self, STRIDEFIB_CMD_ROUTE_CHANGE,
				  "12345678901234567890123456789012"));
	EXPECT_EQ(0, command(self, STRIDEFIB_CMD_ROUTE_CHANGE,
			     "1234567890123456789012345678901"));
	EXPECT_EQ(ENOENT, command(self, STRIDEFIB_CMD_TABLE_GET,
				  "123456789012345678901234567890"));
}

static int count_message(const struct nlmsghdr *reply, void *count,
			 struct error *error)
{
	++*(int *)count;
	return 0;
}

TEST_F(api, a_namespace_holds_1024_tables)
{
	char name[16];
	int i, listed = 0;

	for (i = 0; i <= 1024; i++) {
		snprintf(name, sizeof(name), "%d", i);
		ASSERT_EQ(i < 1024 ? 0 : E2BIG,
			  command(self, STRIDEFIB_CMD_ROUTE_CHANGE, name));
	}
	netlink_begin(&self->nl, STRIDEFIB_CMD_TABLE_GET, NULL)->nlmsg_flags |=
		NLM_F_DUMP;
	ASSERT_EQ(0,
		  netlink_send(&self->nl, count_message, &listed, &self->error));
	EXPECT_EQ(1024, listed);
}

TEST_F(api, a_lookup_takes_256_addresses)
{
	struct address address[STRIDEFIB_LOOKUP_MAX + 1];
	struct tally tally = {};
	size_t i;

	ASSERT_EQ(0, add_nets(self, 0, 1));
	for (i = 0; i < ARRAY_SIZE(address); i++)
		address[i] = (struct address){ AF_INET6 };
	EXPECT_EQ(-1, client_lookup(&self->nl, TABLE, address, i, count_route,
				    &tally, &self->error));
	EXPECT_EQ(E2BIG, self->error.refusal);
	EXPECT_EQ(0, client_lookup(&self->nl, TABLE, address, i - 1,
				   count_route, &tally, &self->error));
	EXPECT_EQ(256, tally.routes);
}

TEST_F(api, a_dump_is_whole_or_says_that_it_is_not)
{
	client other;
	u32 i;

	for (i = 0; i < 10; i++)
		ASSERT_EQ(0, add_nets(self, i * 1000, 1000));
	EXPECT_EQ(10000, dump(self, NULL));
	ASSERT_EQ(0, netlink_open(&other.nl, &other.error));
	EXPECT_EQ(-EINTR, dump(self, &other));
	EXPECT_EQ(10001, dump(self, NULL));
}

TEST_F(api, a_load_shows_only_at_its_commit)
{
	ASSERT_EQ(0, add_nets(self, 0, 3));
	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	ASSERT_EQ(0, stage_nets(self, 100, 5));
	ASSERT_EQ(0, stage_nets(self, 200, 5));
	EXPECT_EQ(3, dump(self, NULL));
	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
	EXPECT_EQ(10, dump(self, NULL));
	EXPECT_EQ(ENOENT, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
}

TEST_F(api, a_load_that_failed_or_was_aborted_cannot_be_committed)
{
	ASSERT_EQ(0, add_nets(self, 0, 3));
	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	ASSERT_EQ(0, stage_nets(self, 100, 5));
	EXPECT_EQ(EEXIST, stage_nets(self, 104, 5));
	EXPECT_EQ(ENOENT, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));

	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	EXPECT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_ABORT, NULL));
	EXPECT_EQ(ENOENT, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
	EXPECT_EQ(3, dump(self, NULL));
}

static int load_with_stride(client *self, u8 stride)
{
	struct nlmsghdr *request;
	struct nlattr *nest;

	command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE);
	request = netlink_begin(&self->nl, STRIDEFIB_CMD_LOAD_ADD, NULL);
	put_net(self, STRIDEFIB_ROUTE_OP_ADD, 0);
	nest = mnl_attr_nest_start(request, STRIDEFIB_A_PLAN);
	mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_FAMILY, AF_INET);
	mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_ENGINE,
			STRIDEFIB_ENGINE_VARIABLE);
	mnl_attr_put(request, STRIDEFIB_A_PLAN_STRIDES, 2, (u8[]){ 12, stride });
	mnl_attr_nest_end(request, nest);
	return send_request(self) ?:
		       command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL);
}

TEST_F(api, the_kernel_checks_plans)
{
	ASSERT_EQ(0, add_nets(self, 0, 3));
	EXPECT_EQ(EINVAL, load_with_stride(self, 0));
	EXPECT_EQ(EINVAL, load_with_stride(self, 11));
	EXPECT_EQ(EINVAL, load_with_stride(self, 21));
	EXPECT_EQ(E2BIG, load_with_stride(self, 255));
	EXPECT_EQ(3, dump(self, NULL));
	EXPECT_EQ(0, load_with_stride(self, 12));
	EXPECT_EQ(1, dump(self, NULL));
}

TEST_F(api, two_loads_do_not_mix)
{
	client other;

	ASSERT_EQ(0, netlink_open(&other.nl, &other.error));
	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	EXPECT_EQ(ENOENT, stage_nets(&other, 0, 1));
	ASSERT_EQ(0, command(&other, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	ASSERT_EQ(0, stage_nets(self, 0, 5));
	ASSERT_EQ(0, stage_nets(&other, 0, 7));
	ASSERT_EQ(0, command(&other, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
	EXPECT_EQ(7, dump(self, NULL));
	ASSERT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
	EXPECT_EQ(5, dump(self, NULL));
}

TEST_F(api, a_namespace_has_64_loads_at_once)
{
	static client others[65];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(others); i++) {
		ASSERT_EQ(0, netlink_open(&others[i].nl, &others[i].error));
		ASSERT_EQ(i < 64 ? 0 : EBUSY,
			  command(&others[i], STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
	}
	EXPECT_STREQ("a namespace has at most 64 loads at once",
		     others[64].error.text);
	netlink_close(&others[0].nl);
	EXPECT_EQ(0, command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE));
}

TEST_F(api, a_load_dies_with_its_sender)
{
	int status;
	u32 portid;
	pid_t child;

	ASSERT_EQ(0, add_nets(self, 0, 3));
	netlink_close(&self->nl);
	child = fork();
	if (!child) {
		if (netlink_open(&self->nl, &self->error) ||
		    mnl_socket_get_portid(self->nl.socket) != (u32)getpid() ||
		    command(self, STRIDEFIB_CMD_LOAD_BEGIN, TABLE) ||
		    stage_nets(self, 0, 9))
			_exit(1);
		raise(SIGKILL);
	}
	ASSERT_EQ(child, waitpid(child, &status, 0));
	ASSERT_TRUE(WIFSIGNALED(status));

	/* Take the dead sender's address, and try to finish its work. */
	portid = child;
	ASSERT_EQ(0, netlink_open(&self->nl, &self->error));
	mnl_socket_close(self->nl.socket);
	self->nl.socket = mnl_socket_open(NETLINK_GENERIC);
	ASSERT_EQ(0, mnl_socket_setsockopt(self->nl.socket, NETLINK_CAP_ACK,
					   &(int){ 1 }, sizeof(int)));
	ASSERT_EQ(0, mnl_socket_bind(self->nl.socket, 0, portid));
	EXPECT_EQ(ENOENT, command(self, STRIDEFIB_CMD_LOAD_COMMIT, NULL));
	EXPECT_EQ(3, dump(self, NULL));
}

static bool only_reads(int cmd)
{
	return cmd == STRIDEFIB_CMD_TABLE_GET ||
	       cmd == STRIDEFIB_CMD_ROUTE_GET || cmd == STRIDEFIB_CMD_LOOKUP;
}

static void expect_read_only(struct __test_metadata *_metadata, client *self)
{
	int cmd;

	for (cmd = 1; cmd < STRIDEFIB_CMD_EVENT; cmd++)
		if (!only_reads(cmd))
			EXPECT_EQ(EPERM, command(self, cmd, NULL));
	EXPECT_EQ(0, command(self, STRIDEFIB_CMD_TABLE_GET, TABLE));
	EXPECT_EQ(3, dump(self, NULL));
}

TEST_F(api, an_ordinary_user_can_only_read)
{
	ASSERT_EQ(0, add_nets(self, 0, 3));
	ASSERT_EQ(0, setuid(NOBODY));
	expect_read_only(_metadata, self);
}

TEST_F(api, root_in_a_user_namespace_rules_only_its_own_network)
{
	client inner;

	ASSERT_EQ(0, add_nets(self, 0, 3));
	if (unshare(CLONE_NEWUSER | CLONE_NEWNET))
		SKIP(return, "cannot make a user namespace: %m");
	ASSERT_EQ(0, netlink_open(&inner.nl, &inner.error));
	EXPECT_EQ(-ENOENT, dump(&inner, NULL));
	EXPECT_EQ(0, add_nets(&inner, 0, 5));
	EXPECT_EQ(5, dump(&inner, NULL));
	expect_read_only(_metadata, self);
}

int main(int argc, char **argv)
{
	require_module();
	return test_harness_run(argc, argv);
}
