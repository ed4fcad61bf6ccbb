// SPDX-License-Identifier: GPL-2.0
/* The engines inside the kernel against brute force. */

#include "real_table.h"
#include "router.h"
#include "workload.h"

#define TABLE "test"
#define CHANGES_PER_BATCH (STRIDEFIB_LOOKUP_MAX / NET_EDGES)

static struct real_table real;

FIXTURE(kernel)
{
	struct netlink nl;
	struct error error;
};

EVERY_ENGINE_AND_FAMILY(kernel);

FIXTURE_SETUP(kernel)
{
	enter_router(_metadata, &self->nl);
}

FIXTURE_TEARDOWN(kernel)
{
	netlink_close(&self->nl);
}

#define SUBJECT struct __test_metadata *_metadata, FIXTURE_DATA(kernel) *self
#define ASSERT_DONE(call) OR_SAY(ASSERT_EQ(0, call), "%s", self->error.text)

static int compare_answer(const struct route *answer, void *data,
			  struct error *error)
{
	const struct edge **next = data, *want = (*next)++;
	char text[PREFIX_TEXT_SIZE];

	if (key_equal(want->address.prefix.key, answer->dst.prefix.key) &&
	    want->nh == real_nexthop(&answer->nh))
		return 0;
	return fail(error, "%s has nexthop %u, not %u",
		    address_format(&want->address, text),
		    real_nexthop(&answer->nh), want->nh);
}

static void check(SUBJECT, const struct edge *edge, size_t count)
{
	const struct edge *end = edge + count;

	while (edge < end) {
		size_t batch = min(end - edge, STRIDEFIB_LOOKUP_MAX), i;
		struct address address[STRIDEFIB_LOOKUP_MAX];
		const struct edge *next = edge;

		for (i = 0; i < batch; i++)
			address[i] = edge++->address;
		ASSERT_DONE(client_lookup(&self->nl, TABLE, address, batch,
					  compare_answer, &next, &self->error));
		ASSERT_EQ(edge, next);
	}
}

static void check_routes(SUBJECT, const struct model *model,
			 const struct model_route *route, u32 count)
{
	struct edge *edge = calloc(count * NET_EDGES, sizeof(*edge));
	struct net net[NET_EDGES];
	u32 i;

	for (i = 0; i < count * NET_EDGES; i++) {
		if (i % NET_EDGES == 0)
			net_edges(&route[i / NET_EDGES].net, model->width, net);
		edge[i].address = net_address(&net[i % NET_EDGES], model->width);
		edge[i].nh = model_lookup(model, &net[i % NET_EDGES]);
	}
	check(_metadata, self, edge, i);
	free(edge);
}

static void load(SUBJECT, struct table *table, enum stridefib_engine engine)
{
	struct plan_request request = { engine };
	struct plan plans[TABLE_PARTS];
	int i;

	for (i = 0; i < TABLE_PARTS; i++)
		ASSERT_DONE(plan_make(&plans[i], &table->part[i].trie, &request,
				      &self->error));
	ASSERT_DONE(client_load(&self->nl, TABLE, table, plans, &self->error));
	plan_free_both(plans);
}

static void load_nothing(SUBJECT, enum stridefib_engine engine)
{
	struct table table;

	ASSERT_DONE(table_read(&table, "/dev/null", NULL, &self->error));
	load(_metadata, self, &table, engine);
	table_free(&table);
}

/* Nexthop n is the gateway fe80::n, which serves both families. */
static void put_change(struct netlink *nl, struct model *model,
		       struct model_route change, u32 ifindex)
{
	struct nexthop nh = { .gateway = { AF_INET6,
					   { { 0xfe80ULL << 48, change.nh } } } };
	struct address dst = net_address(&change.net, model->width);
	u32 old = model_set(model, &change.net, change.nh);

	if (change.nh)
		client_put_route(nl->request,
				 old ? STRIDEFIB_ROUTE_OP_REPLACE :
				       STRIDEFIB_ROUTE_OP_ADD,
				 &dst, &nh, ifindex);
	else if (old)
		client_put_route(nl->request, STRIDEFIB_ROUTE_OP_DEL, &dst,
				 &(struct nexthop){}, 0);
}

TEST_F(kernel, random_changes)
{
	u32 ifindex = if_nametoindex("out"), shape, batch, i;

	for (shape = 0; shape < SHAPES; shape++) {
		struct model_route change[CHANGES_PER_BATCH];
		struct workload workload;
		struct model model;

		workload_init(&workload, shape, variant->width,
			      shape % 2 ? 3000 : 20);
		model_init(&model, variant->width);
		load_nothing(_metadata, self, variant->engine);
		for (batch = 0; batch < 24; batch++) {
			netlink_begin(&self->nl, STRIDEFIB_CMD_ROUTE_CHANGE,
				      TABLE);
			for (i = 0; i < CHANGES_PER_BATCH; i++) {
				change[i] = workload_change(&workload, &model,
							    batch < 16 ? 10 : 70);
				put_change(&self->nl, &model, change[i], ifindex);
			}
			ASSERT_DONE(netlink_send(&self->nl, NULL, NULL,
						 &self->error));
			check_routes(_metadata, self, &model, change, i);
		}
		check_routes(_metadata, self, &model, model.route, model.count);
		model_free(&model);
	}
}

TEST_F(kernel, edges_of_a_whole_table)
{
	int part = variant->width == 128;
	struct table one_family = real.table;

	if (!real.path)
		SKIP(return, "neither STRIDEFIB_FULL_TABLE nor STRIDEFIB_LOCATION_TABLE names a file");
	ASSERT_EQ(0, trie_init(&one_family.part[!part].trie,
			       32 + 128 - variant->width));
	load(_metadata, self, &one_family, variant->engine);
	ASSERT_GT(real.edges[part], 10000);
	check(_metadata, self, real.edge[part], real.edges[part]);
}

FIXTURE(nexthops)
{
	FIXTURE_DATA(kernel) router;
};

FIXTURE_SETUP(nexthops)
{
	enter_router(_metadata, &self->router.nl);
}

FIXTURE_TEARDOWN(nexthops)
{
}

TEST_F(nexthops, a_table_holds_65535)
{
	struct netlink *nl = &self->router.nl;
	u32 ifindex = if_nametoindex("out"), nh;
	struct model model;

	model_init(&model, 32);
	netlink_begin(nl, STRIDEFIB_CMD_ROUTE_CHANGE, TABLE);
	for (nh = 1; nh <= 65535; nh++) {
		put_change(nl, &model,
			   (struct model_route){ { { nh >> 8, nh, 7 }, 24 }, nh },
			   ifindex);
		if (nh % 257)
			continue;
		ASSERT_EQ(0, netlink_send(nl, NULL, NULL, &self->router.error));
		netlink_begin(nl, STRIDEFIB_CMD_ROUTE_CHANGE, TABLE);
	}
	check_routes(_metadata, &self->router, &model, model.route, model.count);
}

int main(int argc, char **argv)
{
	require_module();
	real_table_read(&real, "STRIDEFIB_FULL_TABLE");
	if (!real.path)
		real_table_read(&real, "STRIDEFIB_LOCATION_TABLE");
	return test_harness_run(argc, argv);
}
