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

struct listing {
	const struct model *model;
	struct trie_prefix under, last;
	u32 count, faults;
};

static struct trie_prefix prefix_of(const struct stridefib_route *route)
{
	struct address address;

	address_from_bytes(&address, route->address,
			   family_width(route->family) / CHAR_BIT);
	return (struct trie_prefix){ address.prefix.key, route->length };
}

static struct trie_prefix prefix_at(const struct model *model, u32 i)
{
	return net_address(&model->route[i].net, model->width).prefix;
}

static bool is_route(const struct model *model, u32 i,
		     const struct stridefib_route *route)
{
	return key_equal(prefix_at(model, i).key, prefix_of(route).key) &&
	       prefix_at(model, i).len == route->length &&
	       model->route[i].nh == route->hop;
}

static int note_route(const struct stridefib_route *route, void *data)
{
	struct trie_prefix prefix = prefix_of(route);
	struct listing *listing = data;
	u32 i = 0;

	while (i < listing->model->count && !is_route(listing->model, i, route))
		i++;
	listing->faults += i == listing->model->count ||
			   !prefix_covers(&listing->under, &prefix) ||
			   (listing->count++ &&
			    !prefix_less(&listing->last, &prefix));
	listing->last = prefix;
	return 0;
}

static int stop(const struct stridefib_route *route, void *data)
{
	return 7;
}

/* A prefix is a route's, or a shorter or longer one. */
static void check_contents(struct __test_metadata *_metadata,
			   const struct stridefib *table, int family,
			   const struct model *model, struct workload *load)
{
	struct net net =
		workload_inside(load,
				&model->route[workload_below(load, model->count)]
					 .net);
	struct address address = net_address(&net, model->width);
	u32 length = workload_below(load, min(model->width, 56U) + 1),
	    best = model->count, inside = 0, all = 0, i;
	struct listing listing = {
		model, { key_first(address.prefix.key, length), length }
	};
	struct stridefib_route route;
	struct in6_addr bytes;

	address_to_bytes(&address, &bytes);
	for (i = 0; i < model->count; i++) {
		struct trie_prefix each = prefix_at(model, i);

		if (!model->route[i].nh)
			continue;
		all++;
		inside += prefix_covers(&listing.under, &each);
		if (prefix_covers(&each, &listing.under) &&
		    (best == model->count || each.len > prefix_at(model, best).len))
			best = i;
	}
	ASSERT_EQ(best < model->count ? 0 : -ENOENT,
		  stridefib_match(table, family, &bytes, length, &route));
	ASSERT_TRUE(best == model->count || is_route(model, best, &route));
	ASSERT_EQ(0, stridefib_walk(table, family, &bytes, length, note_route,
				    &listing));
	ASSERT_EQ(inside, listing.count);
	ASSERT_EQ(0, listing.faults);
	ASSERT_EQ(inside ? 7 : 0,
		  stridefib_walk(table, family, &bytes, length, stop, NULL));
	ASSERT_EQ(all, stridefib_count(table, family));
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
		for (i = 0; i < 50; i++)
			check_contents(_metadata, table, family, &model, &load);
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

static char problem[200];

static struct stridefib *reopen(FILE *file, const char *option)
{
	struct stridefib *table;
	char path[32];

	fflush(file);
	sprintf(path, "/proc/self/fd/%d", fileno(file));
	table = stridefib_read_with(path, (const char *[]){ option, NULL },
				    problem, sizeof(problem));
	fclose(file);
	return table;
}

static struct stridefib *read_text(const char *text, const char *option)
{
	FILE *file = tmpfile();

	fputs(text, file);
	return reopen(file, option);
}

/* Frees the table. */
static const char *as_text(struct stridefib *table)
{
	static char text[400];
	FILE *out = fmemopen(text, sizeof(text), "w");

	if (!table || stridefib_write(table, out, STRIDEFIB_FORMAT_TEXT))
		fputs(problem, out);
	fclose(out);
	stridefib_free(table);
	return text;
}

TEST(origins)
{
	static const char *const lists[] = {
		"1.0.0.0\t24\t13335\n2001:db8::\t32\t4200000000_7\n",
		"; IP-ASN32-DAT file\n1.0.0.0/24\t13335\n2001:db8::/32\t4200000000\n",
		"AS13335 1.0.0.0/24\nAS4200000000 2001:db8::/32\n",
		"ASN,IP Prefix\r\nAS13335,1.0.0.0/24\r\nAS4200000000,2001:db8::/32\r\n",
		"1.0.0.0/24 AS13335\n2001:db8::/32 AS4200000000\n",
	};
	struct in6_addr host = { .s6_addr = { 0x20, 1, 0xd, 0xb8 } };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(lists); i++) {
		struct stridefib *table = read_text(lists[i], NULL);

		ASSERT_STREQ("", problem);
		EXPECT_EQ(4200000000U,
			  stridefib_origin(table, AF_INET6,
					   stridefib_lookup6(table, &host)));
		EXPECT_EQ(0, stridefib_origin(table, AF_INET6, 0));
		EXPECT_STREQ(lists[4], as_text(table));
	}
}

static u32 length_for(const struct stridefib *table, const char *address,
		      unsigned int length)
{
	struct stridefib_route route = { .length = U32_MAX };
	struct in6_addr bytes;
	int family = strchr(address, ':') ? AF_INET6 : AF_INET;

	inet_pton(family, address, &bytes);
	stridefib_match(table, family, &bytes, length, &route);
	return route.length;
}

TEST(nested_prefixes_of_one_origin)
{
	struct stridefib *table =
		read_text("10.0.0.0/8 AS1\n10.1.0.0/16 AS1\n::/0 AS1\n3fff::1/128 AS1\n",
			  NULL);

	EXPECT_EQ(16, length_for(table, "10.1.2.3", 32));
	EXPECT_EQ(8, length_for(table, "10.1.2.3", 15));
	EXPECT_EQ(8, length_for(table, "10.2.0.0", 32));
	EXPECT_EQ(U32_MAX, length_for(table, "11.0.0.0", 32));
	EXPECT_EQ(128, length_for(table, "3fff::1", 128));
	EXPECT_EQ(0, length_for(table, "3fff::2", 128));
	ASSERT_EQ(0, stridefib_set(table, AF_INET, "\12\1\2", 24, 1));
	EXPECT_EQ(24, length_for(table, "10.1.2.3", 32));
	stridefib_free(table);
}

TEST(lists_and_options)
{
	static const char list[] = "10.0.0.0/8 ; SBL1\n2001:db8::/32\n";

	EXPECT_STREQ("10.0.0.0/8\n2001:db8::/32\n",
		     as_text(read_text(list, NULL)));
	EXPECT_STREQ("2001:db8::/32\n", as_text(read_text(list, "family=6")));
	EXPECT_STREQ("blackhole 10.0.0.0/8\nblackhole 2001:db8::/32\n",
		     as_text(read_text(list, "via=blackhole")));
	EXPECT_TRUE(strstr(as_text(read_text(list, "fast")), "no option 'fast'"));
	EXPECT_TRUE(strstr(as_text(read_text("10.0.0.0/8 via 192.0.2.1\n11.0.0.0/8\n",
					     NULL)),
			   ":2: this route has no gateway"));
}

TEST(a_table_file_is_written)
{
	static const char routes[] =
		"1.0.0.0/8 via 192.0.2.2\n10.0.0.0/8 via 192.0.2.1\n10.0.0.0/8 via 192.0.2.2 metric 9\n";
	struct stridefib *table = read_text(routes, NULL);
	FILE *file = tmpfile();

	ASSERT_EQ(0, stridefib_set(table, AF_INET, "\2\0\0", 8, 99));
	EXPECT_EQ(-EINVAL,
		  stridefib_write(table, file, STRIDEFIB_FORMAT_TABLE_FILE));
	ASSERT_EQ(0, stridefib_set(table, AF_INET, "\2\0\0", 8, 0));
	ASSERT_EQ(0, stridefib_write(table, file, STRIDEFIB_FORMAT_TABLE_FILE));
	stridefib_free(table);
	EXPECT_STREQ(routes, as_text(reopen(file, NULL)));
}

TEST_HARNESS_MAIN
