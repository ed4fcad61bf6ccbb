// SPDX-License-Identifier: GPL-2.0
/*
 * Good requests, spoiled at random. Each must be answered, none may touch a table
 * that it does not name, and no answer or event may show the kernel's memory.
 */

#include <sys/socket.h>
#include <uapi/linux/stridefib_structs.h>

#include "numbered.h"
#include "router.h"
#include "workload.h"

#define SECONDS 900
#define REQUESTS 4000

static struct workload dice;

static u32 below(u32 bound)
{
	return workload_below(&dice, bound);
}

/* A kernel's address, or what a debug kernel leaves in stacks and in new and freed blocks. */
static bool shows_memory(const u8 *bytes, size_t size)
{
	size_t at;
	u64 word;

	for (at = 0; at + 4 <= size; at++)
		if (!memcmp(bytes + at, bytes + at + 1, 3) &&
		    strchr("\xfe\x5a\x6b", bytes[at] ?: 1))
			return true;
	for (at = 0; at + sizeof(word) <= size; at += 4) {
		memcpy(&word, bytes + at, sizeof(word));
		if (word >> 47 == 0x1ffff)
			return true;
	}
	return false;
}

/* Attributes fill it exactly, with zeros between them. */
static bool is_clean(const u8 *bytes, size_t size)
{
	while (size) {
		const struct nlattr *attr = (const void *)bytes;
		size_t length = mnl_attr_get_payload_len(attr),
		       step = MNL_ALIGN(attr->nla_len);

		if (!mnl_attr_ok(attr, size) || step > size ||
		    memcmp(bytes + attr->nla_len, "\0\0\0", step - attr->nla_len))
			return false;
		if (attr->nla_type & NLA_F_NESTED ?
			    !is_clean(bytes + sizeof(*attr), length) :
			    shows_memory(bytes + sizeof(*attr), length))
			return false;
		bytes += step;
		size -= step;
	}
	return true;
}

struct scrutiny {
	u32 messages, unclean;
};

static int scrutinize(const struct nlmsghdr *message, void *data,
		      struct error *error)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	struct scrutiny *scrutiny = data;

	scrutiny->messages++;
	scrutiny->unclean += header->reserved ||
			     !is_clean((const u8 *)(header + 1),
				       mnl_nlmsg_get_payload_len(message) -
					       sizeof(*header));
	return 0;
}

TEST(a_leak_would_be_seen)
{
	struct {
		struct nlattr header;
		u32 value[2];
	} attr = { { sizeof(attr), 1 }, { 1, 2 } };

	EXPECT_TRUE(is_clean((u8 *)&attr, sizeof(attr)));
	memcpy(attr.value, &(u64){ 0xffff888012345678 }, sizeof(u64));
	EXPECT_FALSE(is_clean((u8 *)&attr, sizeof(attr)));
	attr.header.nla_len--;
	EXPECT_FALSE(is_clean((u8 *)&attr, sizeof(attr)));
	memset(attr.value, 0xfe, sizeof(attr.value));
	attr.header.nla_len++;
	EXPECT_FALSE(is_clean((u8 *)&attr, sizeof(attr)));
}

static struct address some_prefix(void)
{
	u32 width = below(2) ? 32 : 128;

	return net_address(&(struct net){ { 10, below(4) },
					  16 + below(2) * (width - 16) },
			   width);
}

static void put_route(struct nlmsghdr *request, u32 ifindex)
{
	struct nexthop path = {
		.gateway = { AF_INET6, { { 0xfe80ULL << 48, 1 + below(3) } } },
		.weight = 1,
		.ifindex = ifindex
	};
	struct nexthop paths[] = { path, path }, nh = path;
	struct address dst = some_prefix();

	paths[1].gateway.prefix.key.lo = 9;
	if (!below(3))
		nh = (struct nexthop){ .paths = 2, .path = paths };
	nh.mtu = below(4) ? 0 : 1400;
	if (!below(6))
		nh = (struct nexthop){ 1 + below(3) };
	client_put_route(request, below(3), &dst, &nh,
			 nh.gateway.family ? ifindex : 0);
}

static void put_plan(struct nlmsghdr *request)
{
	struct stridefib_plan_node nodes[] = { { {}, 0, 8 }, { { 10 }, 8, 4 } };
	struct nlattr *nest = mnl_attr_nest_start(request, STRIDEFIB_A_PLAN);
	u8 engine = below(4);

	mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_FAMILY,
			below(2) ? AF_INET : AF_INET6);
	mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_ENGINE, engine);
	mnl_attr_put_u32(request, STRIDEFIB_A_PLAN_READS, below(9));
	if (engine == STRIDEFIB_ENGINE_FIXED || !below(8))
		mnl_attr_put(request, STRIDEFIB_A_PLAN_STRIDES, 4,
			     "\x08\x08\x08\x08");
	if (engine == STRIDEFIB_ENGINE_VARIABLE)
		mnl_attr_put(request, STRIDEFIB_A_PLAN_NODES, sizeof(nodes),
			     nodes);
	mnl_attr_nest_end(request, nest);
}

/* Loads come in their order often enough to be committed. */
static u8 next_command(u8 last)
{
	static const u8 usual[] = { STRIDEFIB_CMD_ROUTE_CHANGE,
				    STRIDEFIB_CMD_ROUTE_GET, STRIDEFIB_CMD_LOOKUP,
				    STRIDEFIB_CMD_ROUTE_CHANGE,
				    STRIDEFIB_CMD_TABLE_GET };

	if (last == STRIDEFIB_CMD_LOAD_BEGIN)
		return below(3) ? STRIDEFIB_CMD_LOAD_ADD :
				  STRIDEFIB_CMD_BATCH_ADD;
	if (last == STRIDEFIB_CMD_LOAD_ADD)
		return (u8[]){ last, STRIDEFIB_CMD_LOAD_COMMIT,
			       STRIDEFIB_CMD_LOAD_OPTIMIZE }[below(3)];
	if (last == STRIDEFIB_CMD_BATCH_ADD)
		return last + below(2);
	if (!below(6))
		return STRIDEFIB_CMD_LOAD_BEGIN;
	return below(4) ? usual[below(ARRAY_SIZE(usual))] :
			  1 + below(STRIDEFIB_CMD_MAX);
}

static void make_request(struct netlink *nl, u8 cmd, u32 ifindex)
{
	bool pending = (cmd >= STRIDEFIB_CMD_LOAD_ADD &&
			cmd <= STRIDEFIB_CMD_LOAD_ABORT) ||
		       cmd >= STRIDEFIB_CMD_LOAD_OPTIMIZE;
	bool dumps = (cmd == STRIDEFIB_CMD_TABLE_GET ||
		      cmd == STRIDEFIB_CMD_ROUTE_GET) &&
		     !below(3);
	const char *table = cmd == STRIDEFIB_CMD_FOLLOW || !below(4) ?
				    "follower" :
				    "loaded";
	struct nlmsghdr *request =
		netlink_begin(nl, cmd,
			      pending || (dumps && cmd == STRIDEFIB_CMD_TABLE_GET) ?
				      NULL :
				      table);
	struct address address = some_prefix();

	request->nlmsg_flags |= dumps ? NLM_F_DUMP : 0;
	if (cmd == STRIDEFIB_CMD_LOAD_ADD && below(2))
		put_plan(request);
	else if (cmd == STRIDEFIB_CMD_ROUTE_CHANGE ||
		 cmd == STRIDEFIB_CMD_LOAD_ADD || cmd == STRIDEFIB_CMD_BATCH_ADD)
		put_route(request, ifindex);
	else if (cmd == STRIDEFIB_CMD_LOOKUP ||
		 (cmd == STRIDEFIB_CMD_ROUTE_GET && !dumps))
		client_put_address(request, STRIDEFIB_A_ADDRESS, &address);
	else if (cmd == STRIDEFIB_CMD_ATTACH || cmd == STRIDEFIB_CMD_DETACH)
		mnl_attr_put_u32(request, STRIDEFIB_A_IFINDEX, ifindex);
}

/* All but what netlink needs to answer at all. */
static void spoil(struct nlmsghdr *request)
{
	u8 *body = mnl_nlmsg_get_payload(request);
	size_t size = mnl_nlmsg_get_payload_len(request), at = below(size + 1),
	       from = below(size + 1) & ~3;

	switch (below(6)) {
	case 0:
		request->nlmsg_len -= size - at;
		break;
	case 1:
		memcpy(body + size, body + from, size - from);
		request->nlmsg_len += size - from;
		break;
	case 2:
		body[at & ~1] += below(9) - 4;
		break;
	case 3:
		body[at] ^= 1 << below(8);
		break;
	default:
		body[at] = below(2) ? below(256) : below(40);
	}
}

FIXTURE(module)
{
	struct netlink nl, monitor;
	struct error error;
	struct model witness;
};

/* The kernel has a route of each kind that a follower keeps in its own way. */
FIXTURE_SETUP(module)
{
	struct model_route route = { { { 10 }, 8 }, 7 };

	enter_router(_metadata, &self->nl);
	ASSERT_EQ(0,
		  system("set -e\n"
			 "ip nexthop add id 1 via fe80::1 dev out\n"
			 "ip nexthop add id 2 via 192.0.2.1 dev out\n"
			 "ip nexthop add id 3 group 1/2\n"
			 "ip route add 10.0.0.0/16 nhid 3\n"
			 "ip route add 10.1.0.0/16 nexthop via 192.0.2.1 nexthop dev out\n"
			 "ip route add blackhole 10.2.0.0/16\n"
			 "ip route add a00::/16 nhid 1\n"
			 "ip route add a01::/16 nexthop via fe80::1 dev out nexthop via fe80::2 dev out\n"));
	ASSERT_EQ(0, netlink_open(&self->monitor, &self->error) ?:
			     netlink_subscribe(&self->monitor, &self->error));
	model_init(&self->witness, 32);
	model_set(&self->witness, &route.net, route.nh);
	netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_CHANGE, "witness");
	numbered_put(&self->nl, &route, 32, if_nametoindex("out"));
	ASSERT_EQ(0, numbered_send(&self->nl, &self->error));
}

FIXTURE_TEARDOWN(module)
{
}

TEST_F_TIMEOUT(module, survives_them_and_shows_no_memory, SECONDS)
{
	int events_fd = mnl_socket_get_fd(self->monitor.socket);
	u32 ifindex = if_nametoindex("out"), refused = 0, i, spoils;
	struct scrutiny answers = {}, events = {};
	u8 cmd = 0;

	workload_init(&dice, 0, 32, 1);
	for (i = 0; i < REQUESTS; i++) {
		cmd = next_command(cmd);
		make_request(&self->nl, cmd, ifindex);
		for (spoils = below(2) * (1 + below(3)); spoils; spoils--)
			spoil(self->nl.request);
		refused += !!netlink_send(&self->nl, scrutinize, &answers,
					  &self->error);
		while (recv(events_fd, NULL, 0, MSG_PEEK | MSG_DONTWAIT) >= 0)
			netlink_listen(&self->monitor, scrutinize, &events,
				       &self->error);
	}
	TH_LOG("%u refused, %u answers, %u events", refused, answers.messages,
	       events.messages);
	EXPECT_EQ(0, answers.unclean + events.unclean);
	EXPECT_EQ(0, numbered_count_wrong(&self->nl, "witness", &self->witness,
					  &self->error));
	EXPECT_GT(refused, REQUESTS / 4);
	EXPECT_GT(answers.messages, REQUESTS / 20);
	EXPECT_GT(events.messages, REQUESTS / 50);
}

int main(int argc, char **argv)
{
	require_module();
	return test_harness_run(argc, argv);
}
