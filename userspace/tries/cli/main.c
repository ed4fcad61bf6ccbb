// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "harness.h"
#include "progress.h"
#include "words.h"

#define FOR_RUN \
	"alphabet radix form sampling seed levels root balanced load format bits digits"
#define FOR_TEXT \
	"words fasta index patterns ignore-case both-strands show-strand"
#define FLAGS \
	"bits digits balanced words fasta ignore-case both-strands show-strand quick long"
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
	"        within X,Y R      count           draw                 code X,Y [BITS]\n"
	"  tries bench [integers | words | tables | text | points] [--file FILE] [--quick]\n";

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
	{ "bench", cmd_bench, 0, 1, "file quick" },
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

static int take_option(struct call *call, const char *name, const char *value,
		       struct error *error)
{
	if (word_is_among(name, "bits digits")) {
		call->is_numeric = true;
		return pass_on(call, "alphabet",
			       strcmp(name, "bits") ? "0123456789" : "01", error);
	}
	if (!strcmp(name, "load"))
		call->load = value;
	else if (!strcmp(name, "format"))
		call->format = value;
	else if (!strcmp(name, "index"))
		call->index = value;
	else if (!strcmp(name, "patterns"))
		call->patterns = value;
	else if (!strcmp(name, "show-strand"))
		call->show_strand = true;
	else if (!strcmp(name, "columns"))
		call->columns = value;
	else if (!strcmp(name, "file"))
		call->file = value;
	else if (!strcmp(name, "fasta"))
		call->fasta = true;
	else if (!strcmp(name, "quick"))
		call->quick = true;
	else if (!strcmp(name, "long"))
		call->is_long = true;
	else
		return pass_on(call, name, value ?: "yes", error);
	return 0;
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

/* Returns 1 for --help. */
static int parse(struct call *call, const struct command *command, char **next,
		 struct error *error)
{
	bool has_options = true;

	for (call->word = next; *next; next++) {
		char *name = *next + 2, *value;

		if (!has_options || strncmp(*next, "--", 2) ||
		    is_pattern(call, command, next)) {
			call->word[call->words++] = *next;
			continue;
		}
		has_options = *name;
		if (!*name)
			continue;
		value = name;
		strsep(&value, "=");
		if (!strcmp(name, "help"))
			return 1;
		if (!word_is_among(name, command->options))
			return fail(error, "'%s' has no option --%s%s",
				    command->name, name,
				    word_suggest(name, command->options));
		if (word_is_among(name, FLAGS) ? !!value : !value && !next[1])
			return fail(error, "--%s %s value", name,
				    value ? "takes no" : "needs a");
		if (!value && !word_is_among(name, FLAGS))
			value = *++next;
		if (take_option(call, name, value, error))
			return -1;
	}
	return 0;
}

static int dispatch(struct call *call, char **argv, struct error *error)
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
		parsed = parse(call, command, argv + 1, error);
	else if (!word_is_among(*argv, "help --help -h"))
		return fail(error, "no command '%s'%s", *argv,
			    word_suggest(*argv,
					 "list run text points bench help"));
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
	err = dispatch(&call, argv + 1, &error);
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
