// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "optimize.h"
#include "options.h"
#include "output.h"
#include "progress.h"
#include "words.h"

#define EXIT_REFUSED 2
#define MANY INT_MAX

static const struct command {
	const char *name;
	int (*run)(struct invocation *call, struct error *error);
	int least_words, most_words;
	unsigned int options;
	const char *usage, *help;
} commands[] = {
	{ "plan", cmd_plan, 1, 1, OPTIONS_READ | OPTIONS_FILE_PLAN, "FILE [ENGINE]",
	  "Show the strides for a file of routes, and what each number of levels costs." },
	{ "compile", cmd_compile, 1, 1,
	  OPTIONS_READ | OPTIONS_FILE_PLAN | OPTION_OUTPUT, "FILE [ENGINE] -o OUT",
	  "Write routes and strides as a table file, which loads with no planning." },
	{ "convert", cmd_convert, 1, 1, OPTIONS_READ, "FILE",
	  "Check a file of routes, and print them in order." },
	{ "draw", cmd_draw, 1, 2, OPTIONS_READ | OPTIONS_FILE_PLAN,
	  "FILE [PREFIX] [ENGINE]",
	  "Draw a small trie, or the part under a prefix, for Graphviz." },
	{ "lookup", cmd_lookup, 0, MANY,
	  OPTIONS_READ | OPTIONS_FILE_PLAN | OPTION_FILE | OPTION_TABLE,
	  "[--file FILE [ENGINE]] [ADDRESS...]",
	  "Ask the table, or a file, about addresses (default: standard input)." },
	{ "load", cmd_load, 1, 1,
	  OPTIONS_READ | OPTIONS_FILE_PLAN | OPTION_TABLE | OPTION_MIN_ROUTES |
		  OPTION_FORCE | OPTION_ALLOW | OPTION_DRY_RUN,
	  "FILE [ENGINE] [--force | --min-routes N] [--allow FILE] [--dry-run]",
	  "Replace the table's own routes at once; with -4 or -6, only that family.\n"
	  "        To empty a family, or halve a large one, takes --force or --min-routes.\n"
	  "        With --via blackhole, unreachable or prohibit, make a block list, whose\n"
	  "        exceptions --allow names. With --dry-run, only print the changes." },
	{ "batch", cmd_batch, 1, 1, OPTIONS_READ | OPTION_TABLE, "FILE",
	  "Make all of a file's changes at once, or none of them." },
	{ "follow", cmd_follow, 0, 1, OPTIONS_PLAN | OPTION_TABLE,
	  "[all | KERNEL-TABLE] [ENGINE]",
	  "Keep copies of all of the kernel's tables, or of one (default: main)." },
	{ "feed", cmd_feed, 0, 1,
	  OPTION_TABLE | OPTION_PORT | OPTION_METRIC | OPTION_STALE_TIME,
	  "[ADDRESS | -] [--port N] [--metric N] [--stale-time SECONDS]",
	  "Take the best routes of a BGP daemon (default: ::1, port 179), until stopped.\n"
	  "        With -, make each line of 'ip -batch' or 'ip monitor route' as it comes." },
	{ "optimize", cmd_optimize, 0, 0,
	  OPTIONS_PLAN | OPTION_FAMILY | OPTION_TABLE, "[-4|-6] [ENGINE]",
	  "Plan the table anew while it forwards (default: with its own engine)." },
	{ "route", cmd_route, 0, MANY, OPTIONS_READ | OPTION_FILE | OPTION_TABLE,
	  "add|replace|change|del ROUTE | show|flush [-4|-6] SELECTOR\n"
	  "                  | get ADDRESS [from ADDRESS] [iif DEVICE] [mark N]",
	  "Change one route, list or delete many, or say what a packet would get.\n"
	  "        'route get --file FILE ADDRESS...' asks a file, and needs no module." },
	{ "attach", cmd_attach, 0, MANY,
	  OPTION_TABLE | OPTION_XDP | OPTION_BYPASS_FIREWALL | OPTION_SHADOW |
		  OPTION_MATCH,
	  "[--match destination|source|both]\n"
	  "                   [--shadow] [DEVICE...] | --xdp [--bypass-firewall] DEVICE...",
	  "Route by the table what arrives on these devices; by default, what\n"
	  "        arrives on any, and the router's own packets.\n"
	  "        With --xdp, do so in the driver, while no firewall or shaper is in\n"
	  "        the way; with --bypass-firewall, even then.\n"
	  "        With --shadow, let the kernel route, and only compare the answers.\n"
	  "        A block list drops packets, by the address that --match names." },
	{ "detach", cmd_detach, 0, MANY, OPTION_TABLE | OPTION_XDP | OPTION_ALL,
	  "[--xdp] [--all | DEVICE...]",
	  "Stop that, or with --xdp only XDP, on these devices (default: all).\n"
	  "        With --all, do so for every table." },
	{ "show", cmd_show, 0, 0,
	  OPTION_TABLE | OPTION_ALL | OPTION_PROMETHEUS | OPTION_OUTPUT,
	  "[--all] [--prometheus [-o OUT]]",
	  "Show the size and counters of the table, or of all tables." },
	{ "nexthops", cmd_nexthops, 0, 0, OPTION_TABLE | OPTION_ALL, "[--all]",
	  "List the next hops, with their routes, state and traffic." },
	{ "monitor", cmd_monitor, 0, 0, OPTION_TABLE | OPTION_ALL, "[--all]",
	  "Print each change to the table, or to any table, as it happens." },
	{ "save", cmd_save, 0, 0, OPTION_TABLE | OPTION_OUTPUT, "[-o OUT]",
	  "Print the table, with its engines and devices, for load or restore." },
	{ "restore", cmd_restore, 0, MANY, 0, "[FILE...]",
	  "Load saved tables (default: /etc/stridefib/*.conf), attached just as saved." },
	{ "flush", cmd_flush, 0, 0, OPTION_TABLE, "",
	  "Delete the table's own routes. It stays attached." },
	{ "destroy", cmd_destroy, 0, 0, OPTION_TABLE, "",
	  "Detach the table and delete it." },
};

static const char legend[] =
	"\n"
	"ENGINE  [--engine packed|variable|fixed|onebit]\n"
	"        [--levels K | --strides 2,3,2 | --max-memory 8M]\n"
	"ROUTE   PREFIX [OPTIONS] PATH | PREFIX [OPTIONS] nhid ID\n"
	"        PREFIX [OPTIONS] nexthop PATH [weight N] nexthop PATH ...\n"
	"        blackhole|unreachable|prohibit|throw PREFIX [metric N]\n"
	"OPTIONS [metric N] [src ADDRESS] [mtu [lock] BYTES]\n"
	"PATH    [via GATEWAY] [dev DEVICE] [onlink] | via GATEWAY recursive\n"
	"SELECTOR  [[root|match] PREFIX] [via GATEWAY] [dev DEVICE] [type TYPE] | all\n"
	"FILE    from ip route, route -n, BIRD, FRR or bgpdump -m; a batch for ip;\n"
	"        columns; a list of prefixes; MRT; or from compile or save.\n"
	"        It may be compressed; - is standard input\n"
	"\n"
	"  -4, -6             take only one family of a FILE\n"
	"  --peer ADDRESS     take one peer's view of an MRT file\n"
	"  --via GATEWAY,...  put these gateways in place of the file's, or\n"
	"                     blackhole, unreachable or prohibit\n"
	"  --columns NAME,... say what the columns are, as in prefix,length,-\n"
	"  --skip-bad         pass over damaged MRT records, and count them\n"
	"  --partial          take what there is of a file that is cut off\n"
	"  --table NAME       the module's table to work on (default: " DEFAULT_TABLE
	")\n"
	"  -n, --netns NAME   work in that network namespace\n"
	"  -j, --json         print JSON\n"
	"  -h, --help         print this\n"
	"  --version          print the version\n"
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

static int unknown_command(const char *name, struct error *error)
{
	char known[16 * ARRAY_SIZE(commands)], *end = known;
	const char *suggestion;
	size_t i;

	if (word_is_among(name, "add replace change del delete get"))
		return fail(error, "no command '%s'; did you mean 'route %s'?",
			    name, name);
	for (i = 0; i < ARRAY_SIZE(commands); i++)
		end += sprintf(end, "%s ", commands[i].name);
	suggestion = word_suggest(name, known);
	return fail(error, "no command '%s'%s", name,
		    *suggestion ? suggestion : "; try 'stridefib --help'");
}

static int run(struct invocation *call, struct error *error)
{
	const struct command *command;
	int err;

	if (call->words && !strcmp(*call->word, "help")) {
		call->given |= OPTION_HELP;
		call->word++;
		call->words--;
	}
	command = call->words ? find_command(*call->word) : NULL;
	if (call->words && !command)
		return unknown_command(*call->word, error);
	if (call->given & OPTION_VERSION) {
		puts("stridefib " STRIDEFIB_RELEASE);
		return 0;
	}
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
	if (call->netns && enter_netns(call->netns, error))
		return -1;
	err = command->run(call, error);
	report_creation(call);
	if (!err)
		return 0;
	if (error->refusal == EPROTOTYPE) {
		bool located = error->located;

		fail(error, "%s; name another than '%s' with --table",
		     error->text, call->table);
		error->refusal = EPROTOTYPE;
		error->located = located;
	}
	if (error->no_table) {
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
	int err;

	progress_allow();
	err = options_parse(&call, argc, argv, &error) ?: run(&call, &error);
	progress_end();
	options_free(&call);
	if ((fflush(stdout) || ferror(stdout)) && !err)
		err = fail(&error, "cannot write the output: %m");
	if (!err)
		return EXIT_SUCCESS;
	print_error(&error);
	return error.refusal ? EXIT_REFUSED : EXIT_FAILURE;
}
