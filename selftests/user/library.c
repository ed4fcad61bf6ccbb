// SPDX-License-Identifier: GPL-2.0
/* What libstridefib exports, against brute force. */

#include <arpa/inet.h>
#include <stridefib.h>

#include "env.h"
#include "harness.h"
#include "workload.h"

#define CHANGES 3000
/* No multiple of a batch. */
#define QUESTIONS 700

static void check_answers(struct __test_metadata *_metadata,
			  const struct stridefib *table,
			  const struct model *model, struct workload *load)
{
	u32 wanted[QUESTIONS], got[QUESTIONS], i;
	struct in6_addr v6[QUESTIONS];
	struct in_addr v4[QUESTIONS];

	for (i = 0; i < QUESTIONS; i++) {
		struct net net = workload_inside(
			load,
			&model->route[workload_below(load, model->count)].net);
		struct address address = net_address(&net, model->width);

		address_to_bytes(&address,
				 model->width == 32 ? (void *)&v4[i] : &v6[i]);
		wanted[i] = model_lookup(model, &net);
		ASSERT_EQ(wanted[i], model->width == 32 ?
					     stridefib_lookup4(table, v4[i]) :
					     stridefib_lookup6(table, &v6[i]));
	}
	if (model->width == 32)
		stridefib_batch4(table, v4, got, QUESTIONS);
	else
		stridefib_batch6(table, v6, got, QUESTIONS);
	ASSERT_EQ(0, memcmp(wanted, got, sizeof(got)));
}

static void check_family(struct __test_metadata *_metadata, int family)
{
	struct stridefib *table = stridefib_new();
	struct workload load;
	struct model model;
	int engine, i;

	model_init(&model, family_width(family));
	workload_init(&load, SHAPE_INTERNET, model.width, 200);
	for (engine = STRIDEFIB_ENGINE_ONEBIT; engine >= 0; engine--) {
		ASSERT_EQ(0, stridefib_build(table, family, engine, 0));
		for (i = 0; i < CHANGES; i++) {
			struct model_route change = workload_change(&load,
								    &model, 30);
			struct address dst = net_address(&change.net, model.width);
			struct in6_addr bytes;

			address_to_bytes(&dst, &bytes);
			ASSERT_EQ(0, stridefib_set(table, family, &bytes,
						   dst.prefix.len, change.nh));
			model_set(&model, &change.net, change.nh);
		}
		check_answers(_metadata, table, &model, &load);
	}
	if (family == AF_INET6)
		EXPECT_EQ(-E2BIG, stridefib_build(table, family,
						  STRIDEFIB_ENGINE_FIXED, 1));
	check_answers(_metadata, table, &model, &load);
	model_free(&model);
	stridefib_free(table);
}

TEST(ipv4_on_every_engine)
{
	check_family(_metadata, AF_INET);
}

TEST(ipv6_on_every_engine)
{
	check_family(_metadata, AF_INET6);
}

TEST(bad_arguments)
{
	struct in_addr host = { inet_addr("10.0.0.1") };
	struct stridefib *table = stridefib_new();

	EXPECT_EQ(-EINVAL, stridefib_set(table, AF_INET, &host, 8, 1));
	EXPECT_EQ(-EINVAL, stridefib_set(table, AF_INET, &host, 33, 1));
	EXPECT_EQ(-EINVAL, stridefib_set(table, AF_UNIX, &host, 32, 1));
	EXPECT_EQ(-EINVAL, stridefib_set(table, AF_INET, &host, 32,
					 STRIDEFIB_HOP_MAX + 1));
	EXPECT_EQ(-EINVAL, stridefib_build(table, AF_INET, 9, 0));
	EXPECT_EQ(0, stridefib_lookup4(table, host));
	EXPECT_EQ(0, stridefib_set(table, AF_INET, &host, 32, STRIDEFIB_HOP_MAX));
	EXPECT_EQ(STRIDEFIB_HOP_MAX, stridefib_lookup4(table, host));
	stridefib_free(table);
}

TEST(a_file)
{
	struct in_addr host = { inet_addr("10.3.0.1") };
	struct stridefib_path path;
	struct stridefib *table;
	char message[80];
	u32 nh;

	EXPECT_EQ(NULL, stridefib_read("absent", message, sizeof(message)));
	EXPECT_STREQ("absent: No such file or directory", message);
	table = stridefib_read("selftests/user/fixtures/v1-variable.sfib",
			       message, sizeof(message));
	ASSERT_STREQ("", message);

	nh = stridefib_lookup4(table, host);
	ASSERT_EQ(0, stridefib_path(table, AF_INET, nh, 0, &path));
	EXPECT_EQ(0, memcmp(path.gateway, "\xc0\0\2\2", 4));
	EXPECT_EQ(300, path.weight);
	EXPECT_EQ(576, path.mtu);
	ASSERT_EQ(0, stridefib_path(table, AF_INET, nh, 1, &path));
	EXPECT_EQ(AF_INET6, path.gateway_family);
	EXPECT_STREQ("eth1", path.device);
	EXPECT_EQ(-ENOENT, stridefib_path(table, AF_INET, nh, 2, &path));
	EXPECT_EQ(-ENOENT, stridefib_path(table, AF_INET, 7, 0, &path));
	stridefib_free(table);
}

TEST_HARNESS_MAIN
