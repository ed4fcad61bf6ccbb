// SPDX-License-Identifier: GPL-2.0
/* What all benchmarks share: clocks, tables, addresses and results. */

#include <stdarg.h>
#include <sys/mman.h>
#include <time.h>

#include "bench.h"
#include "kernel/request.h"
#include "walk.h"

#define ADDRESSES (4 << 20)
#define QUICK_ADDRESSES (16 << 10)
#define TRAIN_RANKS 4000
#define ZIPF_RANKS 100000
#define HUGE_PAGE (2UL << 20)

bool quick;

static char **parts;

bool part_named(const char *part)
{
	char **word;

	for (word = parts; *word; word++)
		if (!strcmp(*word, part))
			return true;
	return false;
}

/* Naming none means all. */
bool part_wanted(const char *part)
{
	return !parts[quick] || part_named(part);
}

void choose_parts(char **words)
{
	parts = words;
	quick = part_named("quick");
}

double now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec + time.tv_nsec * 1e-9;
}

static int compare(const void *a, const void *b)
{
	return (*(const double *)a > *(const double *)b) -
	       (*(const double *)a < *(const double *)b);
}

double median(double *value, size_t count)
{
	qsort(value, count, sizeof(*value), compare);
	return value[count / 2];
}

double least(const double *value, size_t count)
{
	double best = value[0];

	while (--count)
		best = min(best, value[count]);
	return best;
}

/* The same sequence in every run. */
u64 random_bits(void)
{
	return (u64)(u32)mrand48() << 32 | (u32)mrand48();
}

struct trie_key random_inside(const struct trie_prefix *prefix, u32 width)
{
	struct trie_key host = key_host_mask(prefix->len), key = prefix->key;

	key.hi |= random_bits() & host.hi;
	key.lo |= random_bits() & host.lo;
	return key_first(key, width);
}

void *allocate(size_t count, size_t size)
{
	size_t bytes = round_up(count * size + 1, HUGE_PAGE);
	void *block = aligned_alloc(HUGE_PAGE, bytes);

	if (!block)
		err(EXIT_FAILURE, "allocating %zu bytes", bytes);
	madvise(block, bytes, MADV_HUGEPAGE);
	return block;
}

/* A line for the script of the same name. */
void report(const char *unit, enum better better, double ours, double peer,
	    const char *peer_name, const char *name, ...)
{
	va_list args;

	fputs("result\t", stdout);
	va_start(args, name);
	vprintf(name, args);
	va_end(args);
	printf("\t%s\t%.4g\t%.4g\t%s\t%.3f\n", unit, ours, peer, peer_name,
	       better == LOWER ? peer / ours : ours / peer);
	fflush(stdout);
}

/* Fills one of @routes for each family. */
void read_table(struct table *table, struct routes *routes, const char *path)
{
	const struct table_part *part;
	struct error error;
	struct walk walk;

	if (table_read(table, path, NULL, &error))
		errx(EXIT_FAILURE, "%s", error.text);
	table_for_each_part(part, table) {
		*routes = (struct routes){
			.family = part->family == AF_INET ? "ipv4" : "ipv6",
			.width = part->trie.width,
			.nexthops = part->nexthops,
			.route = allocate(part->trie.onebit.routes,
					  sizeof(*routes->route)),
		};
		walk_for_each_route(&walk, &part->trie.onebit)
			routes->route[routes->count++] =
				(struct bench_route){ walk.at, walk.nh };
		routes++;
	}
}

/* At random, so that neighbours no longer merge. */
void deal_nexthops(struct routes *routes, u32 nexthops)
{
	u32 i;

	routes->nexthops = nexthops;
	for (i = 0; i < routes->count; i++)
		routes->route[i].nh = 1 + random_below(nexthops);
}

void set_route(struct trie *trie, const struct trie_prefix *prefix, u32 nh)
{
	int code = trie_exchange(trie, prefix, &nh);

	if (code)
		errx(EXIT_FAILURE, "changing a route: %s", strerror(-code));
}

void build_trie(struct trie *trie, const struct routes *routes,
		enum stridefib_engine engine)
{
	struct error error;
	u32 i;

	if (trie_init(trie, routes->width))
		errx(EXIT_FAILURE, "out of memory");
	for (i = 0; i < routes->count; i++)
		set_route(trie, &routes->route[i].prefix, routes->route[i].nh);
	if (plan_build(trie, &(struct plan_request){ engine }, &error))
		errx(EXIT_FAILURE, "%s", error.text);
}

/* One that a router would forward, if a few tries find any. */
static struct trie_key routed_address(const struct routes *routes)
{
	struct trie_key key;
	int tries = 100;
	u8 first;

	do {
		key = random_inside(&routes->route[random_below(routes->count)].prefix,
				    routes->width);
		first = key.hi >> 56;
	} while ((!first || first >= 224 || (routes->width == 32 && first == 127)) &&
		 --tries);
	return key;
}

/* @total[r] is the sum of the shares up to rank r. */
static u32 random_rank(const double *total, u32 ranks)
{
	double at = drand48() * total[ranks - 1];
	u32 low = 0, high = ranks - 1;

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (at < total[middle])
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

static void set_address(struct addresses *addresses, size_t at, struct trie_key key)
{
	if (addresses->v6) {
		address_to_bytes(&(struct address){ AF_INET6, { key } },
				 &addresses->v6[at]);
		return;
	}
	addresses->host4[at] = key.hi >> 32;
	addresses->v4[at].s_addr = htonl(key.hi >> 32);
}

struct addresses make_some_addresses(const struct routes *routes,
				     enum traffic traffic, size_t count)
{
	struct addresses made = { routes->width, count };
	u32 ranks = traffic == ZIPF   ? ZIPF_RANKS :
		    traffic == TRAINS ? TRAIN_RANKS :
					1,
	    rank = 0;
	struct trie_key *ranked = allocate(ranks, sizeof(*ranked));
	double *total = allocate(ranks, sizeof(*total));
	size_t i;

	if (made.width == 32) {
		made.v4 = allocate(made.count, sizeof(*made.v4));
		made.host4 = allocate(made.count, sizeof(*made.host4));
	} else {
		made.v6 = allocate(made.count, sizeof(*made.v6));
	}
	for (i = 0; i < ranks; i++) {
		ranked[i] = routed_address(routes);
		total[i] = (i ? total[i - 1] : 0) + 1.0 / (i + 1);
	}
	for (i = 0; i < made.count; i++) {
		if (traffic == ZIPF || (traffic == TRAINS && i % BENCH_TRAIN == 0))
			rank = random_rank(total, ranks);
		if (traffic == UNIFORM)
			set_address(&made, i,
				    random_inside(&(struct trie_prefix){},
						  made.width));
		else if (traffic == ROUTED)
			set_address(&made, i, routed_address(routes));
		else
			set_address(&made, i, ranked[rank]);
	}
	free(ranked);
	free(total);
	return made;
}

struct addresses make_addresses(const struct routes *routes, enum traffic traffic)
{
	return make_some_addresses(routes, traffic,
				   quick ? QUICK_ADDRESSES : ADDRESSES);
}

void free_addresses(struct addresses *addresses)
{
	free(addresses->v4);
	free(addresses->v6);
	free(addresses->host4);
}
