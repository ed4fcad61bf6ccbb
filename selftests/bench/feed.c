// SPDX-License-Identifier: GPL-2.0
/*
 * From UPDATE bytes to forwarding. This program is the daemon of "stridefib feed", and gives
 * a stock router the same changes by rtnetlink.
 */

#include <signal.h>
#include <sys/wait.h>

#include "jobs.h"

#define HEADER_SIZE 19
#define UPDATE_SIZE 4096
/* Real UPDATEs announce a few prefixes each. One is the most work for the feed. */
#define UPDATE_ROOM 128
#define LONE_CHANGES (quick ? 2 : 100)
/* The guest has one CPU, so asking often would slow the feed. */
#define POLL_MICROSECONDS(changes) ((changes) ? 5000 : 500)

struct daemon {
	struct router *router;
	int session;
	pid_t feed;
	u32 marker[TABLE_PARTS];
};

#define PUT(to, ...) \
	mempcpy(to, (u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ }))

static u8 *put_prefix(u8 *to, const struct trie_prefix *prefix)
{
	*to++ = prefix->len;
	address_to_bytes(&(struct address){ AF_INET6, *prefix }, to);
	return to + DIV_ROUND_UP(prefix->len, CHAR_BIT);
}

/* Into the two bytes before @end. */
static void put_size(u8 *end, u16 size)
{
	memcpy(end - 2, (u8[]){ size >> 8, size }, 2);
}

static u8 *end_message(u8 *start, u8 *end, u8 type)
{
	memset(start, 0xff, HEADER_SIZE - 3);
	put_size(start + HEADER_SIZE - 1, end - start);
	start[HEADER_SIZE - 1] = type;
	return end;
}

static u8 *put_update(u8 *start, u32 width, const struct bench_route *route)
{
	struct address gateway = gateway_of(width, route->nh);
	u8 *attributes = PUT(start + HEADER_SIZE, 0, 0, 0, 0);
	u8 *value = PUT(attributes, 0x40, 1, 1, 0, 0x40, 2, 8, 2, 3, 0, 1, 0, 2,
			0, 3, 0x40, 5, 4, 0, 0, 0, 100, 0x80, 14, 0);
	u8 *at = PUT(value, 0, width == 32 ? 1 : 2, 1, width / CHAR_BIT);

	at += address_to_bytes(&gateway, at);
	at = put_prefix(PUT(at, 0), &route->prefix);
	value[-1] = at - value;
	put_size(attributes, at - attributes);
	return end_message(start, at, 2);
}

/* Withdrawals have no attributes to differ in, so daemons fill each UPDATE with them. */
static u8 *put_withdrawals(u8 *start, const struct routes *changes, u32 *next)
{
	u8 *attributes = PUT(start + HEADER_SIZE, 0, 0, 0, 0);
	u8 *value = PUT(attributes, 0x90, 15, 0, 0);
	u8 *at = PUT(value, 0, changes->width == 32 ? 1 : 2, 1);

	while (*next < changes->count && !changes->route[*next].nh &&
	       at - start < UPDATE_SIZE - UPDATE_ROOM)
		at = put_prefix(at, &changes->route[(*next)++].prefix);
	put_size(value, at - value);
	put_size(attributes, at - attributes);
	return end_message(start, at, 2);
}

static void say(const struct daemon *daemon, const u8 *bytes, const u8 *end)
{
	if (send(daemon->session, bytes, end - bytes, 0) != end - bytes)
		err(EXIT_FAILURE, "sending to the feed");
}

static struct daemon start_daemon(void)
{
	struct sockaddr_in6 own = { AF_INET6, htons(179),
				    .sin6_addr = in6addr_loopback };
	struct daemon daemon = { router_new(false) };
	int listener = socket(AF_INET6, SOCK_STREAM | SOCK_CLOEXEC, 0);
	u8 bytes[UPDATE_ROOM], *end;

	if (bind(listener, (struct sockaddr *)&own, sizeof(own)) ||
	    listen(listener, 1))
		err(EXIT_FAILURE, "listening");
	daemon.feed = fork();
	if (!daemon.feed) {
		execlp("stridefib", "stridefib", "feed", NULL);
		err(EXIT_FAILURE, "stridefib");
	}
	daemon.session = accept(listener, NULL, NULL);
	close(listener);
	end = end_message(bytes,
			  PUT(bytes + HEADER_SIZE, 4, 0, 1, 0, 0, 1, 1, 1, 1,
			      14, 2, 12, 1, 4, 0, 1, 0, 1, 1, 4, 0, 2, 0, 1),
			  1);
	say(&daemon, bytes, end_message(end, end + HEADER_SIZE, 4));
	router_attach(daemon.router);
	return daemon;
}

static int note_gateway(const struct route *route, void *gateway,
			struct error *error)
{
	*(struct address *)gateway = route->nh.gateway;
	return 0;
}

/* The last change is to a host of the highest network, and shows when all have been made. */
static double feed_changes(struct daemon *daemon, const struct routes *changes)
{
	struct address wanted = gateway_of(changes->width,
					   1 + ++daemon->marker[changes->width > 32] %
							   2),
		       gateway = {};
	struct address host = { wanted.family,
				{ { 0xfdfffff0ULL << 32 }, changes->width } };
	u8 *bytes = allocate(changes->count + 1, UPDATE_ROOM), *end = bytes;
	struct error error;
	double start;
	u32 i;

	for (i = 0; i < changes->count;)
		end = changes->route[i].nh ? put_update(end, changes->width,
							&changes->route[i++]) :
					     put_withdrawals(end, changes, &i);
	end = put_update(end, changes->width,
			 &(struct bench_route){
				 host.prefix,
				 1 + daemon->marker[changes->width > 32] % 2 });
	start = now();
	say(daemon, bytes, end);
	while (address_compare(&gateway, &wanted)) {
		usleep(POLL_MICROSECONDS(changes->count));
		if (client_lookup(&daemon->router->nl, "default", &host, 1,
				  note_gateway, &gateway, &error))
			errx(EXIT_FAILURE, "%s", error.text);
	}
	start = now() - start;
	free(bytes);
	return start;
}

static void race(struct daemon *daemon, struct router *stock,
		 const struct routes *changes, double *seconds)
{
	double start = now();

	add_routes(stock, changes);
	seconds[THEIRS] += now() - start;
	seconds[OURS] += feed_changes(daemon, changes);
}

static void race_changes(struct daemon *daemon, struct router *stock,
			 struct routes *routes)
{
	struct routes changes = { .width = routes->width, .count = CHANGES };
	double rate[SIDES][MOST_PASSES], worst = 0;
	int pass, side;

	for (pass = 0; pass < passes(); pass++) {
		double seconds[SIDES] = {};

		changes.route = make_changes(routes, changes.count);
		race(daemon, stock, &changes, seconds);
		for (side = 0; side < SIDES; side++)
			rate[side][pass] = changes.count / seconds[side] / 1e3;
		free(changes.route);
	}
	report("k/s", HIGHER, median(rate[OURS], pass),
	       median(rate[THEIRS], pass), STOCK, "kernel/%s/feed/changes",
	       routes->family);
	for (changes.count = 0, pass = 0; pass < LONE_CHANGES; pass++)
		worst = max(worst, feed_changes(daemon, &changes));
	report("ms", LOWER, worst * 1e3, 50, "the time allowed",
	       "kernel/%s/feed/lone-change", routes->family);
}

/* A daemon sends its table in the order of its own hash. */
static struct routes shuffled(struct routes routes)
{
	const struct bench_route *from = routes.route;
	u32 i;

	routes.route = allocate(routes.count, sizeof(*routes.route));
	for (i = 0; i < routes.count; i++) {
		u32 other = random_below(i + 1);

		routes.route[i] = routes.route[other];
		routes.route[other] = from[i];
	}
	return routes;
}

static void withdraw_all(struct routes *routes)
{
	u32 left = 0, i;

	for (i = 0; i < routes->count; i++)
		if (routes->route[i].nh)
			routes->route[left++] =
				(struct bench_route){ routes->route[i].prefix };
	routes->count = left;
}

static double peak_mib(pid_t pid)
{
	double kib = 0;
	char line[128];
	FILE *status;

	snprintf(line, sizeof(line), "/proc/%d/status", pid);
	status = fopen(line, "r");
	while (status && fgets(line, sizeof(line), status) &&
	       sscanf(line, "VmHWM: %lf", &kib) != 1)
		;
	if (!kib)
		errx(EXIT_FAILURE, "the feed has gone");
	fclose(status);
	return kib / 1024;
}

void bench_feed(const struct routes *family)
{
	double loading[SIDES] = {}, losing[SIDES] = {};
	struct router *stock = router_new(true);
	struct daemon daemon = start_daemon();
	struct routes routes[TABLE_PARTS];
	int i;

	for (i = 0; i < TABLE_PARTS; i++) {
		routes[i] = shuffled(family[i]);
		race(&daemon, stock, &routes[i], loading);
	}
	report("s", LOWER, loading[OURS], loading[THEIRS], STOCK,
	       "kernel/feed/load");
	for (i = 0; i < TABLE_PARTS; i++) {
		struct addresses addresses;

		if (!routes[i].count)
			continue;
		race_changes(&daemon, stock, &routes[i]);
		addresses = make_addresses(&routes[i], ROUTED);
		compare_answers((struct router *[]){ daemon.router, stock },
				BENCH_FIB, &addresses, 0);
		free_addresses(&addresses);
	}
	for (i = 0; i < TABLE_PARTS; i++) {
		withdraw_all(&routes[i]);
		race(&daemon, stock, &routes[i], losing);
		free(routes[i].route);
	}
	report("s", LOWER, losing[OURS], losing[THEIRS], STOCK,
	       "kernel/feed/loss");
	report("MiB", LOWER, peak_mib(daemon.feed), 64, "the memory allowed",
	       "kernel/feed/memory");
	kill(daemon.feed, SIGTERM);
	waitpid(daemon.feed, NULL, 0);
}
