// SPDX-License-Identifier: GPL-2.0
/* What others wait for while routes and links keep changing, or a table is built. */

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "jobs.h"

#define NAMESPACES (quick ? 4 : 60)

#define LINK_COMMANDS "ip link add spare up type dummy; ip link del spare\n"
#define DEFAULT_ROUTES                                                \
	"printf 'route replace default via %s\\n' 240.0.0.1 fd00::1 " \
	"240.0.0.2 fd00::2"

/* Each runs under a shell, in a router that has the full table. */
static const struct storm {
	const char *name, *commands;
} storms[] = {
	{ "default-route", "for n in $(seq 300); do " DEFAULT_ROUTES
			   "; done | ip -batch -\n" LINK_COMMANDS },
	{ "other-link",
	  "ip link add other type dummy\n"
	  "for n in $(seq 10); do\n"
	  "	ip link set other up; sleep 0.1; ip link set other down; sleep 0.1\n"
	  "done\n"
	  "ip link del other\n" },
	/* The stock router has no table to build, and so only runs the link commands. */
	{ "build",
	  "if stridefib show >/dev/null 2>&1; then\n"
	  "	for n in $(seq 3); do stridefib follow all; stridefib optimize; done &\n"
	  "fi\n"
	  "for n in $(seq 20); do sleep 0.2; " LINK_COMMANDS "done; wait\n" },
};

/* Whoever asks for RTNL waits for at most its longest hold, the kernel's own work included. */
static void race_storm(struct router **router, const struct storm *storm)
{
	double hold[SIDES][MOST_PASSES];
	int pass, side;

	for (pass = 0; pass < passes(); pass++) {
		for (side = 0; side < SIDES; side++) {
			watch_locks(router[side], BENCH_WATCH_LOCKS);
			router_run(router[side], "%s", storm->commands);
			hold[side][pass] =
				watch_locks(router[side], BENCH_END_WATCH).rtnl /
				1e6;
		}
	}
	report("ms", LOWER, median(hold[OURS], pass), median(hold[THEIRS], pass),
	       STOCK, "kernel/storms/%s/rtnl", storm->name);
}

/* Both routers get ten changes a second, for as long as they race. */
static void race_under_changes(struct router **router, const struct routes *family)
{
	pid_t changer[SIDES];
	int side;

	for (side = 0; side < SIDES; side++) {
		changer[side] = fork();
		if (changer[side] < 0)
			err(EXIT_FAILURE, "fork");
		if (changer[side])
			continue;
		setpgid(0, 0);
		router_run(router[side], "%s",
			   "for n in $(seq 3000); do " DEFAULT_ROUTES
			   "; sleep 0.2; done | ip -batch -\n");
		_exit(0);
	}
	race_forwarding(router, family, ROUTED, STOCK,
			"storms/default-route/forward");
	for (side = 0; side < SIDES; side++) {
		kill(-changer[side], SIGKILL);
		waitpid(changer[side], NULL, 0);
	}
}

/* Returns a new namespace, with a link to @home whose end there is named by @number. */
static int new_tenant(const struct router *home, int number, bool follows)
{
	if (unshare(CLONE_NEWNET))
		err(EXIT_FAILURE, "unshare");
	router_run(NULL,
		   "ip link add eth0 up type veth peer name tenant%d netns /proc/%d/fd/%d\n%s",
		   number, getpid(), home->namespace,
		   follows ? "stridefib follow all; stridefib attach\n" : "");
	return open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
}

static void await_end(int number)
{
	double deadline = now() + 600;
	char name[IF_NAMESIZE];

	snprintf(name, sizeof(name), "tenant%hd", number);
	while (if_nametoindex(name)) {
		if (now() > deadline)
			errx(EXIT_FAILURE, "a namespace is never deleted");
		usleep(1000);
	}
}

/* The kernel deletes one batch at a time, so one more namespace shows when they are gone. */
static double time_deleting(const struct router *home, bool follow)
{
	int count = NAMESPACES, *tenant = allocate(count + 1, sizeof(*tenant)), i;
	double start;

	for (i = 0; i <= count; i++)
		tenant[i] = new_tenant(home, i, follow && i < count);
	router_enter(home);
	sleep(1);
	start = now();
	for (i = 0; i < count; i++)
		close(tenant[i]);
	for (i = 0; i < count; i++)
		await_end(i);
	close(tenant[count]);
	await_end(count);
	free(tenant);
	return now() - start;
}

static void race_namespaces(void)
{
	struct router *home = router_new(true);
	double seconds[SIDES][MOST_PASSES];
	int pass, side;

	for (pass = 0; pass < passes(); pass++)
		for (side = 0; side < SIDES; side++)
			seconds[side][pass] = time_deleting(home, side == OURS);
	report("s", LOWER, median(seconds[OURS], pass),
	       median(seconds[THEIRS], pass), "the same without followers",
	       "kernel/storms/namespaces");
}

void bench_storms(const struct routes *family)
{
	struct router *router[SIDES];
	size_t i;

	race_namespaces();
	for (i = 0; i < SIDES; i++) {
		router[i] = router_new(true);
		add_families(router[i], family);
	}
	router_follow(router[OURS], true);
	router_attach(router[OURS]);
	for (i = 0; i < ARRAY_SIZE(storms); i++)
		race_storm(router, &storms[i]);
	race_under_changes(router, family);
}
