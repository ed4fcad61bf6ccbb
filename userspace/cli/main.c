// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "cli.h"

#define EXIT_REFUSED 2
#define MANY INT_MAX

static const struct command {
	const char *name;
	int (*run)(struct invocation *call, struct error *error);
	int least_words, most_words;
	unsigned int options;
	const char *usage, *help;
} commands[] = {
	{ "plan", cmd_plan, 1, 1, OPTIONS_PLAN | OPTION_FAMILY,
	  "FILE [-4|-6] [ENGINE]",
	  "Show the strides for a file of routes, and what they cost." },
	{ "convert", cmd_convert, 1, 1, OPTION_FAMILY, "FILE [-4|-6]",
	  "Check a file of routes, and print them in order." },
	{ "lookup", cmd_lookup, 0, MANY, OPTIONS_PLAN | OPTION_FILE | OPTION_TABLE,
	  "[--file FILE [ENGINE]] [ADDRESS...]",
	  "Ask the table, or a file, about addresses (default: standard input)." },
	{ "load", cmd_load, 1, 1, OPTIONS_PLAN | OPTION_FAMILY | OPTION_TABLE,
	  "FILE [-4|-6] [ENGINE]",
	  "Create the table, or replace it whole and at once." },
	{ "follow", cmd_follow, 0, 1, OPTIONS_PLAN | OPTION_TABLE,
	  "[KERNEL-TABLE] [ENGINE]",
	  "Keep the table equal to one of the kernel's (default: main)." },
	{ "optimize", cmd_optimize, 0, 0,
	  OPTIONS_PLAN | OPTION_FAMILY | OPTION_TABLE, "[-4|-6] [ENGINE]",
	  "Plan the table anew while it forwards (default: with its own engine)." },
	{ "route", cmd_route, 0, MANY, OPTION_FAMILY | OPTION_TABLE,
	  "add|replace|del ROUTE | get ADDRESS | show [-4|-6] [PREFIX]",
	  "Change one route, find the one for an address, or list them." },
	{ "attach", cmd_attach, 0, MANY, OPTION_TABLE | OPTION_XDP,
	  "[DEVICE...] | --xdp DEVICE...",
	  "Forward by the table what arrives on these devices (default: all).\n"
	  "        With --xdp, do so in the driver, which bypasses the firewall." },
	{ "detach", cmd_detach, 0, MANY, OPTION_TABLE | OPTION_XDP,
	  "[--xdp] [DEVICE...]",
	  "Stop that, or with --xdp only XDP, on these devices (default: all)." },
	{ "show", cmd_show, 0, 0, OPTION_TABLE | OPTION_ALL, "[--all]",
	  "Show the size and counters of the table, or of all tables." },
	{ "flush", cmd_flush, 0, 0, OPTION_TABLE, "",
	  "Delete the table's routes. It stays attached." },
	{ "destroy", cmd_destroy, 0, 0, OPTION_TABLE, "",
	  "Detach the table and delete it." },
};

static const char legend[] =
	"\n"
	"ENGINE  [--engine packed|variable|fixed|onebit] [--levels K | --strides 2,3,2]\n"
	"ROUTE   PREFIX PATH [mtu [lock] BYTES]\n"
	"        PREFIX [mtu [lock] BYTES] nexthop PATH [weight N] nexthop PATH ...\n"
	"        blackhole|unreachable|prohibit PREFIX\n"
	"PATH    [via GATEWAY] [dev DEVICE] [onlink]\n"
	"FILE    a ROUTE on each line, plain or gzipped; - is standard input\n"
	"\n"
	"  --table NAME  the module's table to work on (default: " DEFAULT_TABLE
	")\n"
	"  -j, --json    print JSON\n"
	"  -h, --help    print this\n"
	"\n"
	"Exit status: 0 done, 1 bad arguments or input, 2 refused by the kernel.\n";

static void print_help(FILE *out, const struct command *only)
{
	const struct command *command;

	fputs("Usage:\n", out);
	for (command = commands; command < commands + ARRAY_SIZE(commands);
	     command++)
		if (!only || command == only)
			fprintf(out, "  stridefib %s%s%s\n        %s\n",
				command->name, *command->usage ? " " : "",
				command->usage, command->help);
	fputs(legend, out);
}

static const struct command *find_command(const char *name)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];
	return NULL;
}

static int run(struct invocation *call, struct error *error)
{
	const struct command *command;

	if (call->words && !strcmp(*call->word, "help")) {
		call->given |= OPTION_HELP;
		call->word++;
		call->words--;
	}
	command = call->words ? find_command(*call->word) : NULL;
	if (call->words && !command)
		return fail(error, "no command '%s'; try 'stridefib --help'",
			    *call->word);
	if (call->given & OPTION_HELP) {
		print_help(stdout, command);
		return 0;
	}
	if (!command) {
		print_help(stderr, NULL);
		return fail(error, "no command given");
	}

	call->word++;
	call->words--;
	if (options_check(call, command->options, command->name, error))
		return -1;
	if (call->words < command->least_words || call->words > command->most_words)
		return fail(error, "usage: stridefib %s %s", command->name,
			    command->usage);
	if (!command->run(call, error))
		return 0;
	if (error->refusal == ENOENT && !strcmp(error->text, "no such table")) {
		fail(error,
		     "there is no table '%s'; 'load', 'follow' or 'route add' makes one, and 'show --all' lists them",
		     call->table);
		error->refusal = ENOENT;
	}
	return -1;
}

int main(int argc, char **argv)
{
	struct invocation call;
	struct error error;
	int err = options_parse(&call, argc, argv, &error) ?: run(&call, &error);

	options_free(&call);
	if ((fflush(stdout) || ferror(stdout)) && !err)
		err = fail(&error, "cannot write the output: %m");
	if (!err)
		return EXIT_SUCCESS;
	fprintf(stderr, "%s%s\n", error.located ? "" : "stridefib: ", error.text);
	return error.refusal ? EXIT_REFUSED : EXIT_FAILURE;
}
