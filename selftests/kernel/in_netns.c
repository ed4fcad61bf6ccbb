// SPDX-License-Identifier: GPL-2.0
/*
 * in_netns NAME COMMAND...
 *
 * Run a command in that network namespace of ip-netns(8). The tests do so thousands
 * of times, and under emulation nsenter takes as long to load its libraries as most
 * commands take to run. This is linked statically.
 */

#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	char path[PATH_MAX];
	int netns;

	if (argc < 3)
		errx(1, "usage: in_netns NAME COMMAND...");
	snprintf(path, sizeof(path), "/run/netns/%s", argv[1]);
	netns = open(path, O_RDONLY | O_CLOEXEC);
	if (netns < 0 || setns(netns, CLONE_NEWNET))
		err(1, "%s", path);
	execvp(argv[2], argv + 2);
	err(127, "%s", argv[2]);
}
