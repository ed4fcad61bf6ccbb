// SPDX-License-Identifier: GPL-2.0

#include <getopt.h>
#include <stdlib.h>

#include "harness.h"
#include "progress.h"
#include "words.h"

#define FOR_RUN \
	"alphabet radix form sampling seed levels root balanced load format bits digits"
#define FOR_TEXT \
	"words fasta index patterns ignore-case both-strands show-strand"
#define BEFORE_PATTERN "occurs count locate texts"

static const char usage[] =
	"Usage:\n"
	"  tries list [--long]\n"
	"  tries run NAME [--load FILE] [--bits | --digits | --alphabet BYTES] [--radix R]\n"
	"        [--form array|chain|tree|bits|hash] [--sampling left|right|ends|random|3,1,2]\n"
	"        [--seed N] [--levels L] [--root 0|1|2] [--balanced] [--format words|list]\n"
	"      Commands on standard input, one a line:\n"
	"        insert KEY [VALUE]   find KEY     delete KEY       count\n"
	"        list                 scan         select RANK      rank KEY\n"
	"        prefix KEY           longest KEY  complete KEY     match PAT?ERN\n"
	"        near KEY [DISTANCE]  load FILE    join FILE        stats    draw\n"
	"        similar KEY [D] [transpose] [distances]\n"
	"        top PREFIX K         save FILE\n"
	"  tries text NAME FILE... QUERY [--words] [--fasta] [--index SAVED]\n"
	"        [--ignore-case] [--both-strands [--show-strand]]\n"
	"        occurs PATTERN   count PATTERN   locate PATTERN   texts PATTERN\n"
	"        repeat [M]       common          frequent K       identifiers\n"
	"        suffixes         draw            save OUT\n"
	"      With --patterns FILE in place of a PATTERN, a line for each of its lines.\n"
	"  tries points FILE [COMMAND] [--columns X,Y] [--bucket N]\n"
	"      Without a COMMAND, one on each line of standard input:\n"
	"        nearest X,Y [K]   range X,Y X,Y   insert X,Y [LABEL]   delete X,Y\n"
	"        within X,Y R      count           draw                 code X,Y [BITS]\n";

static int cmd_list(const struct call *call, struct error *error)
{
	const struct tries_structure *each;
	size_t i;

	for (i = 0; (each = tries_structure(i)); i++) {
		if (call->is_long)
			printf("%-23s %-11s %s\n", each->name, each->kind,
			       each->summary);
		else
			printf("%s %s\n", each->name, each->kind);
	}
	return 0;
}

static const struct command {
	const char *name;
	int (*run)(const struct call *call, struct error *error);
	int least_words, most_words;
	const char *options;
} commands[] = {
	{ "list", cmd_list, 0, 0, "long" },
	{ "run", cmd_run, 1, 1, FOR_RUN },
	{ "text", cmd_text, 3, INT_MAX, FOR_TEXT },
	{ "points", cmd_points, 1, INT_MAX, "columns bucket" },
};

static int pass_on(struct call *call, const char *name, const char *value,
		   struct error *error)
{
	char *option;

	if (call->options == OPTIONS_MAX)
		return fail(error, "there are too many options");
	if (asprintf(&option, "%s=%s", name, value) < 0)
		return fail_memory(error);
	call->option[call->options++] = option;
	return 0;
}

/* Those that have no letter are the library's. */
static const struct option options[] = {
	{ "load", required_argument, NULL, 'l' },
	{ "format", required_argument, NULL, 'f' },
	{ "index", required_argument, NULL, 'i' },
	{ "patterns", required_argument, NULL, 'p' },
	{ "columns", required_argument, NULL, 'c' },
	{ "bits", no_argument, NULL, 'b' },
	{ "digits", no_argument, NULL, 'd' },
	{ "fasta", no_argument, NULL, 'F' },
	{ "show-strand", no_argument, NULL, 's' },
	{ "long", no_argument, NULL, 'L' },
	{ "help", no_argument, NULL, 'h' },
	{ "alphabet", required_argument },
	{ "radix", required_argument },
	{ "form", required_argument },
	{ "sampling", required_argument },
	{ "seed", required_argument },
	{ "levels", required_argument },
	{ "root", required_argument },
	{ "bucket", required_argument },
	{ "balanced" },
	{ "words" },
	{ "ignore-case" },
	{ "both-strands" },
	{}
};

static int take_option(struct call *call, const struct option *option,
		       struct error *error)
{
	switch (option->val) {
	case 'l':
		call->load = optarg;
		return 0;
	case 'f':
		call->format = optarg;
		return 0;
	case 'i':
		call->index = optarg;
		return 0;
	case 'p':
		call->patterns = optarg;
		return 0;
	case 'c':
		call->columns = optarg;
		return 0;
	case 'F':
		call->fasta = true;
		return 0;
	case 's':
		call->show_strand = true;
		return 0;
	case 'L':
		call->is_long = true;
		return 0;
	case 'b':
	case 'd':
		call->is_numeric = true;
		return pass_on(call, "alphabet",
			       option->val == 'b' ? "01" : "0123456789", error);
	default:
		return pass_on(call, option->name, optarg ?: "yes", error);
	}
}

static bool gives_patterns(const char *word)
{
	return !strncmp(word, "--patterns=", strlen("--patterns="));
}

/* What follows a query is its pattern, whatever it looks like, unless another comes after it. */
static bool is_pattern(const struct call *call, const struct command *command,
		       char *const *next)
{
	if (command->run != cmd_text || call->words < 3 || call->patterns ||
	    !word_is_among(call->word[call->words - 1], BEFORE_PATTERN) ||
	    gives_patterns(*next))
		return false;
	while (*++next) {
		if (strncmp(*next, "--", 2) || gives_patterns(*next) ||
		    (!strcmp(*next, "--") && next[1]))
			return false;
		next += !strcmp(*next, "--index") && next[1];
	}
	return true;
}

/* @argv begins with the command's name. Returns 1 for --help. */
static int parse(struct call *call, const struct command *command, int argc,
		 char **argv, struct error *error)
{
	call->word = argv + 1;
	while (optind < argc && (strcmp(argv[optind], "--") ||
				 is_pattern(call, command, argv + optind))) {
		char *word = argv[optind], *name;
		int index, letter;

		/* A coordinate may be negative, and there are no short options. */
		if (strncmp(word, "--", 2) ||
		    is_pattern(call, command, argv + optind)) {
			call->word[call->words++] = argv[optind++];
			continue;
		}
		name = strndupa(word + 2, strcspn(word + 2, "="));
		letter = getopt_long(argc, argv, "+:", options, &index);
		if (letter == 'h')
			return 1;
		if (!word_is_among(name, command->options))
			return fail(error, "'%s' has no option --%s%s",
				    command->name, name,
				    word_suggest(name, command->options));
		if (letter == '?' || letter == ':')
			return fail(error, "--%s %s value", name,
				    letter == '?' ? "takes no" : "needs a");
		if (take_option(call, &options[index], error))
			return -1;
	}
	while (++optind < argc)
		call->word[call->words++] = argv[optind];
	return 0;
}

static int dispatch(struct call *call, int argc, char **argv, struct error *error)
{
	const struct command *command = commands;
	int parsed = 1;

	if (!*argv) {
		fputs(usage, stderr);
		return fail(error, "no command given");
	}
	if (!strcmp(*argv, "--version")) {
		puts("tries " STRIDEFIB_RELEASE);
		return 0;
	}
	while (command < commands + ARRAY_SIZE(commands) &&
	       strcmp(*argv, command->name))
		command++;
	if (command < commands + ARRAY_SIZE(commands))
		parsed = parse(call, command, argc, argv, error);
	else if (!word_is_among(*argv, "help --help -h"))
		return fail(error, "no command '%s'%s", *argv,
			    word_suggest(*argv, "list run text points help"));
	if (parsed > 0)
		fputs(usage, stdout);
	if (parsed)
		return min(parsed, 0);
	if (call->words < command->least_words || call->words > command->most_words)
		return fail(error, "'%s' has too %s arguments; try 'tries --help'",
			    command->name,
			    call->words < command->least_words ? "few" : "many");
	return command->run(call, error);
}

int main(int argc, char **argv)
{
	struct call call = {};
	struct error error;
	int err;

	progress_allow();
	err = dispatch(&call, argc - 1, argv + 1, &error);
	progress_end();
	while (call.options)
		free(call.option[--call.options]);
	if ((fflush(stdout) || ferror(stdout)) && !err)
		err = fail(&error, "cannot write the output: %m");
	if (err && *error.text)
		fprintf(stderr, "%s%s\n",
			error.located ? "" : "tries: ", error.text);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
