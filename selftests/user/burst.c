// SPDX-License-Identifier: GPL-2.0
/* The feed's requests, which have to end as the burst does when it is taken in order. */

#include "feed/burst.h"
#include "harness.h"

#define PREFIXES 5000
#define CHANGES 60000
#define NEXTHOPS 300

/* By a prefix's number: the metric that tells its nexthop, or 0. */
static u32 received[PREFIXES];
static size_t requests, largest;

/* Every eighth is short enough to span the sort's buckets. */
static struct address prefix_of(int family, u32 number)
{
	return (struct address){
		family, { key_from_u32(number << 19), number % 8 ? 32 : 13 }
	};
}

static u32 metric_in(const struct nlattr *route)
{
	const struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];

	netlink_parse_nest(route, attrs, STRIDEFIB_A_ROUTE_MAX);
	return netlink_number(attrs[STRIDEFIB_A_ROUTE_METRIC]);
}

static void take_changes(const struct nlattr *array, size_t size, const u32 *metric)
{
	const u8 *at = mnl_attr_get_payload(array);
	const u8 *end = at + mnl_attr_get_payload_len(array);

	for (; at < end; at += size) {
		const struct stridefib_feed_change *change = (const void *)at;

		received[change->address[0] << 5 | change->address[1] >> 3] =
			metric[change->nexthop];
	}
}

/* The linker puts this in place of the module. */
int __wrap_netlink_send(struct netlink *nl, netlink_reply_fn each, void *data,
			struct error *error);

int __wrap_netlink_send(struct netlink *nl, netlink_reply_fn each, void *data,
			struct error *error)
{
	u32 metric[NEXTHOPS + 1] = {}, nexthops = 0;
	const struct nlattr *attr;
	size_t size = 0;

	mnl_attr_for_each(attr, nl->request, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_FAMILY)
			size = mnl_attr_get_u8(attr) == AF_INET ? 8 : 20;
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_ROUTE)
			metric[++nexthops] = metric_in(attr);
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_FEED_CHANGES)
			take_changes(attr, size, metric);
	}
	requests++;
	largest = max_t(size_t, largest, nl->request->nlmsg_len);
	return 0;
}

FIXTURE(burst){};

FIXTURE_VARIANT(burst)
{
	int family;
	size_t request_size;
};

FIXTURE_VARIANT_ADD(burst, ipv4){ AF_INET, BURST_REQUEST_SIZE };
FIXTURE_VARIANT_ADD(burst, ipv6){ AF_INET6, BURST_REQUEST_SIZE };
/* As in a container, where the socket's buffer cannot be enlarged. */
FIXTURE_VARIANT_ADD(burst, ipv4_in_parts){ AF_INET, 100000 };
FIXTURE_VARIANT_ADD(burst, ipv6_in_parts){ AF_INET6, 5000 };

FIXTURE_SETUP(burst)
{
}

FIXTURE_TEARDOWN(burst)
{
}

TEST_F(burst, ends_as_in_its_own_order)
{
	struct netlink nl = { .request = calloc(1, variant->request_size) };
	struct burst burst = { { variant->family } };
	u32 expected[PREFIXES] = {}, i;
	struct error error;

	for (i = 0; i < CHANGES; i++) {
		u32 number = random() % PREFIXES;
		struct address dst = prefix_of(variant->family, number);
		struct nexthop nh = { .type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE,
				      .metric = 1 + random() % NEXTHOPS };

		expected[number] = random() % 3 ? nh.metric : 0;
		ASSERT_EQ(0, burst_add(&burst, &dst,
				       expected[number] ?
					       table_intern(&burst.nexthops,
							    &nh, 0, &error) :
					       0,
				       &error));
	}
	ASSERT_EQ(0, burst_send(&burst, &nl, variant->request_size, "default",
				&error));
	EXPECT_EQ(0, memcmp(expected, received, sizeof(expected)));
	EXPECT_LE(largest, variant->request_size);
	EXPECT_EQ(variant->request_size == BURST_REQUEST_SIZE, requests == 1);
	burst_free(&burst);
	free(nl.request);
}

TEST_HARNESS_MAIN
