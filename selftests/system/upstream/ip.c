// SPDX-License-Identifier: GPL-2.0
/*
 * Stands in for ip(8), and has the module follow all tables in each namespace
 * that is made. The tests run it many thousand times, hence C and a static link.
 *
 * It works in the folder that guest sets up. There "ip" and "stridefib" are the
 * real commands, and "counters", "so-far" and "errors" get what the second one prints.
 */

#include <fcntl.h>
#include <limits.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define FOLDER "/run/upstream/"
#define WORDS(...) ((const char *[]){ __VA_ARGS__, NULL })
#define SHOW WORDS("stridefib", "show", "--all", "--json")

/* ip takes any beginning of a keyword. */
static bool abbreviates(const char *word, const char *keyword)
{
	return word && *word && !strncmp(word, keyword, strlen(word));
}

static int exit_status(pid_t child)
{
	int status;

	if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
		return 255;
	return WEXITSTATUS(status);
}

static int open_log(const char *path)
{
	return open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
}

/* In the namespace @netns, or with NULL in this one. */
static void stridefib(const char *netns, const char *log, const char **argv)
{
	char path[PATH_MAX];
	pid_t child;
	int fd = -1;

	if (netns) {
		snprintf(path, sizeof(path), "/run/netns/%s", netns);
		fd = open(path, O_RDONLY | O_CLOEXEC);
		/* Tests also delete namespaces that they never made. */
		if (fd < 0)
			return;
	}
	child = fork();
	if (!child) {
		dup2(open_log(log), STDOUT_FILENO);
		dup2(open_log(FOLDER "errors"), STDERR_FILENO);
		if (!netns || !setns(fd, CLONE_NEWNET))
			execv(FOLDER "stridefib", (char **)argv);
		_exit(127);
	}
	if (exit_status(child))
		dprintf(open_log(FOLDER "errors"), "stridefib %s failed in %s\n",
			argv[1], netns ?: "the test's namespace");
}

static int real_ip(char **argv)
{
	execv(FOLDER "ip", argv);
	perror(FOLDER "ip");
	return 127;
}

static int call_real_ip(char **argv)
{
	pid_t child = fork();

	if (!child)
		_exit(real_ip(argv));
	return exit_status(child);
}

static int add_namespace(char **argv, const char *netns)
{
	int status = call_real_ip(argv);

	if (status)
		return status;
	stridefib(netns, FOLDER "counters", WORDS("stridefib", "follow", "all"));
	stridefib(netns, FOLDER "counters", WORDS("stridefib", "attach"));
	return 0;
}

int main(int argc, char **argv)
{
	const char *netns = NULL;
	char **word = argv + 1;

	for (; *word && **word == '-'; word++)
		if (word[1] && abbreviates(*word + 1, "netns"))
			netns = *++word;
	if (argv + argc - word < 3)
		return real_ip(argv);

	if (strlen(*word) > 2 && abbreviates(*word, "netns")) {
		if (abbreviates(word[1], "add"))
			return add_namespace(argv, word[2]);
		if (abbreviates(word[1], "delete"))
			stridefib(word[2], FOLDER "counters", SHOW);
	} else if (abbreviates(*word, "link") && abbreviates(word[1], "delete")) {
		/* It may be a VRF, whose table's counters go with it. */
		stridefib(netns, FOLDER "so-far", SHOW);
	}
	return real_ip(argv);
}
