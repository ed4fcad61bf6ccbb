// SPDX-License-Identifier: GPL-2.0
/* One question about one text or several. With several, each answer names its text. */

#include <ctype.h>
#include <sys/stat.h>
#include <stdlib.h>

#include "patterns.h"
#include "progress.h"
#include "text/text.h"
#include "words.h"
#include "write_file.h"

#define DRAWN_MAX 2000

/**
 * struct job - a question
 * @call: the command line
 * @texts: what it is about
 * @patterns: those of --patterns
 * @index: of @texts
 * @argument: the word after the query, or NULL
 * @number: its value, for a query that takes a number
 * @pattern: the one that is being answered
 * @name: its name, or ""
 */
struct job {
	const struct call *call;
	struct texts texts, patterns;
	struct tries_text *index;
	const char *argument;
	size_t number;
	struct tries_span pattern;
	const char *name;
};

static void print_name(const struct job *job, const struct tries_substring *found)
{
	print_word(job->texts.name[found->text],
		   strlen(job->texts.name[found->text]));
}

static void end_line(const struct job *job, const struct tries_substring *found)
{
	if (job->texts.count > 1) {
		putchar(' ');
		print_name(job, found);
	}
	putchar('\n');
}

static size_t count(const struct job *job)
{
	return tries_text_count(job->index, job->pattern.bytes, job->pattern.size);
}

/* With --patterns each has one line, and says after its first word which it is. */
static void name_pattern(const struct job *job)
{
	if (!job->call->patterns)
		return;
	putchar(' ');
	if (*job->name)
		print_word(job->name, strlen(job->name));
	else
		print_word(job->pattern.bytes, job->pattern.size);
}

static int do_occurs(struct job *job, struct error *error)
{
	fputs(count(job) ? "present" : "absent", stdout);
	name_pattern(job);
	putchar('\n');
	return 0;
}

static int do_count(struct job *job, struct error *error)
{
	printf("%zu", count(job));
	name_pattern(job);
	putchar('\n');
	return 0;
}

static char strand_of(const struct job *job, const struct tries_substring *found)
{
	return text_has_at(job->index,
			   job->index->start[found->text] + found->offset,
			   job->pattern.bytes, job->pattern.size, false) ?
		       '+' :
		       '-';
}

static int print_offset(const struct tries_substring *found, void *context)
{
	const struct job *job = context;

	printf("%zu", found->offset);
	if (job->call->show_strand)
		printf(" %c", strand_of(job, found));
	end_line(job, found);
	return 0;
}

/* As one word: [TEXT:]OFFSET[STRAND]. */
static int append_offset(const struct tries_substring *found, void *context)
{
	const struct job *job = context;

	putchar(' ');
	if (job->texts.count > 1) {
		print_name(job, found);
		putchar(':');
	}
	printf("%zu", found->offset);
	if (job->call->show_strand)
		putchar(strand_of(job, found));
	return 0;
}

static int locate(struct job *job, tries_substring_fn visit, struct error *error)
{
	return fail_with(tries_text_locate(job->index, job->pattern.bytes,
					   job->pattern.size, visit, job),
			 NULL, error);
}

static int do_locate(struct job *job, struct error *error)
{
	int err;

	if (!job->call->patterns)
		return locate(job, print_offset, error);
	printf("%zu", count(job));
	name_pattern(job);
	err = locate(job, append_offset, error);
	putchar('\n');
	return err;
}

static int print_text(const struct tries_substring *found, void *job)
{
	print_name(job, found);
	putchar('\n');
	return 0;
}

static int append_text(const struct tries_substring *found, void *job)
{
	putchar(' ');
	print_name(job, found);
	return 0;
}

static int count_text(const struct tries_substring *found, void *texts)
{
	++*(size_t *)texts;
	return 0;
}

static int visit_texts(const struct job *job, tries_substring_fn visit,
		       void *context, struct error *error)
{
	return fail_with(tries_text_containing(job->index, job->pattern.bytes,
					       job->pattern.size, visit, context),
			 NULL, error);
}

static int do_texts(struct job *job, struct error *error)
{
	size_t texts = 0;
	int err;

	if (!job->call->patterns)
		return visit_texts(job, print_text, job, error);
	if (visit_texts(job, count_text, &texts, error))
		return -1;
	printf("%zu", texts);
	name_pattern(job);
	err = visit_texts(job, append_text, job, error);
	putchar('\n');
	return err;
}

/* Of a question about the whole text. */
static int check(int result, struct error *error)
{
	return fail_with(result,
			 result == -E2BIG ?
				 "on both strands, this query takes less than 1 GiB of text" :
				 NULL,
			 error);
}

/* Of none, too: as 0 0. */
static int answer(const struct job *job, int result, const size_t *figure,
		  const struct tries_substring *found, struct error *error)
{
	if (check(result, error))
		return -1;
	printf("%zu %zu", *figure, found->offset);
	end_line(job, found);
	return 0;
}

static int do_repeat(struct job *job, struct error *error)
{
	struct tries_substring found;

	return answer(job, tries_text_repeat(job->index, job->number, &found),
		      &found.length, &found, error);
}

static int do_common(struct job *job, struct error *error)
{
	struct tries_substring found;

	return answer(job, tries_text_common(job->index, &found), &found.length,
		      &found, error);
}

static int do_frequent(struct job *job, struct error *error)
{
	struct tries_substring found;

	return answer(job, tries_text_frequent(job->index, job->number, &found),
		      &found.count, &found, error);
}

static int print_pair(const struct tries_substring *found, void *job)
{
	printf("%zu %zu", found->offset, found->length);
	end_line(job, found);
	return 0;
}

static int do_identifiers(struct job *job, struct error *error)
{
	return check(tries_text_identifiers(job->index, print_pair, job), error);
}

static int do_suffixes(struct job *job, struct error *error)
{
	return fail_with(tries_text_suffixes(job->index, print_pair, job), NULL,
			 error);
}

static int do_draw(struct job *job, struct error *error)
{
	int err;

	if (tries_text_count(job->index, "", 0) > DRAWN_MAX)
		return fail(error, "only a tree of up to %d suffixes is drawn",
			    DRAWN_MAX);
	err = tries_text_draw(job->index, stdout);
	return fail_with(err,
			 err == -EOPNOTSUPP ?
				 "an array is not drawn; 'suffixes' lists it" :
				 NULL,
			 error);
}

static int save_to(FILE *out, const void *index)
{
	return -tries_text_save(index, out);
}

static int do_save(struct job *job, struct error *error)
{
	return write_file_with(job->argument, save_to, job->index, error);
}

static const struct query {
	const char *name;
	int (*run)(struct job *job, struct error *error);
	const char *argument;
	bool is_number;
	size_t usual;
} queries[] = {
	{ "occurs", do_occurs, "PATTERN" },
	{ "count", do_count, "PATTERN" },
	{ "locate", do_locate, "PATTERN" },
	{ "texts", do_texts, "PATTERN" },
	{ "repeat", do_repeat, "[M]", true, 2 },
	{ "common", do_common },
	{ "frequent", do_frequent, "K", true },
	{ "identifiers", do_identifiers },
	{ "suffixes", do_suffixes },
	{ "draw", do_draw },
	{ "save", do_save, "OUT" },
};

/* It is the first word, after one file at least, that is a query's name. Sets *@at to that. */
static const struct query *find_query(const struct call *call, int *at,
				      struct error *error)
{
	char known[16 * ARRAY_SIZE(queries)], *end = known;
	const char *suggestion = "";
	size_t i;

	for (*at = 2; *at < call->words; ++*at)
		for (i = 0; i < ARRAY_SIZE(queries); i++)
			if (!strcmp(call->word[*at], queries[i].name))
				return &queries[i];
	for (i = 0; i < ARRAY_SIZE(queries); i++)
		end += sprintf(end, "%s ", queries[i].name);
	while (!*suggestion && --*at >= 2)
		suggestion = word_suggest(call->word[*at], known);
	fail(error, "no query given%s",
	     *suggestion ? suggestion : "; try 'tries --help'");
	return NULL;
}

static bool takes_pattern(const struct query *query)
{
	return query->argument && !strcmp(query->argument, "PATTERN");
}

static bool has_option(const struct call *call, const char *option)
{
	int i;

	for (i = 0; i < call->options; i++)
		if (!strcmp(call->option[i], option))
			return true;
	return false;
}

static bool has_both_strands(const struct call *call)
{
	return has_option(call, "both-strands=yes");
}

/* Before anything is read. */
static int check_options(const struct call *call, const struct query *query,
			 struct error *error)
{
	if ((call->index || query->run == do_save) &&
	    strcmp(call->word[0], "suffix-array"))
		return fail(error, "only suffix-array is saved and mapped again");
	if (call->patterns && !takes_pattern(query))
		return fail(error,
			    "'%s' takes no pattern; --patterns is for occurs, count, locate and texts",
			    query->name);
	if (has_both_strands(call) &&
	    (query->run == do_suffixes || query->run == do_draw))
		return fail(error,
			    "'%s' shows an index, which has one strand; leave out --both-strands",
			    query->name);
	if (has_both_strands(call) && has_option(call, "words=yes"))
		return fail(error,
			    "words have no other strand; leave out --words or --both-strands");
	if (call->show_strand &&
	    (!has_both_strands(call) || query->run != do_locate))
		return fail(error,
			    "--show-strand is for 'locate' with --both-strands");
	return 0;
}

static int take_argument(struct job *job, const struct query *query,
			 char **word, int words, struct error *error)
{
	if (job->call->patterns)
		return words ? fail(error,
				    "give a pattern or --patterns, not both") :
			       0;
	if (words > !!query->argument ||
	    (!words && query->argument && !query->usual))
		return fail(error, "usage: tries text NAME FILE... %s %s",
			    query->name, query->argument ?: "");
	job->argument = words ? *word : NULL;
	job->number = query->usual;
	if (!query->is_number || !words)
		return 0;
	if (parse_count(*word, &job->number, error))
		return -1;
	return job->number ?
		       0 :
		       fail(error, "'%s' takes a number from 1", query->name);
}

static int read_patterns(struct job *job, struct error *error)
{
	const struct call *call = job->call;
	enum pattern_kind kind = has_both_strands(call) ? NUCLEOTIDES :
				 call->fasta		? SEQUENCES :
							  ANY_BYTES;

	if (call->patterns)
		return patterns_read(&job->patterns, call->patterns, kind, error);
	job->pattern = (struct tries_span){ job->argument, strlen(job->argument) };
	return pattern_check(&job->pattern, kind, error);
}

/* @path are the words between the index's name and the query. */
static int check_paths(const struct job *job, const struct query *query,
		       char *const *path, int paths, struct error *error)
{
	const char *patterns = job->call->patterns ?: "";

	for (; paths--; path++) {
		if (query->run == do_save && is_same_file(*path, job->argument))
			return fail(error,
				    "%s is the text; save the index under another name",
				    job->argument);
		if (!strcmp(*path, "-") && !strcmp(patterns, "-"))
			return fail(error,
				    "the text and the patterns cannot both come from standard input");
	}
	return 0;
}

/* Prose and proteins are a third such letters. The first of a genome's millions are enough to tell. */
static int check_nucleotides(const struct buffer *text, struct error *error)
{
	size_t letters = 0, bases = 0, i;

	for (i = 0; i < min_t(size_t, text->size, 1 << 20); i++) {
		int c = (u8)text->bytes[i];

		letters += isalpha(c) || c >= 0x80;
		bases += c && strchr("ACGTUN", toupper(c));
	}
	return 2 * bases >= letters ?
		       0 :
		       fail(error,
			    "--both-strands is for DNA or RNA, and most of the text's letters are not A, C, G, T, U or N");
}

static int read_texts(struct job *job, char *const *path, int paths,
		      struct error *error)
{
	for (; paths--; path++)
		if (job->call->fasta ? texts_add_fasta(&job->texts, *path, error) :
				       texts_add_file(&job->texts, *path, error))
			return -1;
	texts_finish(&job->texts);
	return has_both_strands(job->call) ?
		       check_nucleotides(&job->texts.bytes, error) :
		       0;
}

static void show_progress(void *context, unsigned int percent)
{
	progress_at(percent, 100);
}

static int open_index(const struct call *call, struct job *job, struct error *error)
{
	struct tries_text_setup setup = { options_of(call), NULL, show_progress };
	const char *why = NULL;
	int err;

	progress_begin("indexing");
	if (call->index)
		err = tries_text_map(&job->index, call->index, job->texts.span,
				     job->texts.count, &setup, &why);
	else
		err = tries_text_new(&job->index, call->word[0], job->texts.span,
				     job->texts.count, &setup, &why);
	progress_end();
	if (fail_with(err, why, error))
		return fail(error, "%s: %s", call->index ?: call->word[0],
			    error->text);
	return 0;
}

/* A saved index may be of a file's packed bytes, which 0.2.0 took for its text. */
static bool opens_on_bytes(struct job *job, char *const *path, int paths)
{
	struct error ignored;
	struct stat file;

	if (!job->call->index || !job->texts.is_decoded)
		return false;
	texts_free(&job->texts);
	job->texts = (struct texts){};
	for (; paths--; path++)
		if (stat(*path, &file) || !S_ISREG(file.st_mode) ||
		    texts_add_bytes(&job->texts, *path, &ignored))
			return false;
	texts_finish(&job->texts);
	if (open_index(job->call, job, &ignored))
		return false;
	fprintf(stderr,
		"tries: warning: %s is an index of the file's bytes, and not of the text in them; save it again\n",
		job->call->index);
	return true;
}

static int run_query(struct job *job, const struct query *query,
		     struct error *error)
{
	size_t i;

	if (!job->call->patterns)
		return query->run(job, error);
	for (i = 0; i < job->patterns.count; i++) {
		job->pattern = job->patterns.span[i];
		job->name = job->patterns.name[i];
		if (query->run(job, error))
			return -1;
	}
	return 0;
}

int cmd_text(const struct call *call, struct error *error)
{
	const struct query *query;
	struct job job = { call };
	int err, at;

	if (check_name(call->word[0], "text", error))
		return -1;
	query = find_query(call, &at, error);
	if (!query || check_options(call, query, error) ||
	    take_argument(&job, query, call->word + at + 1,
			  call->words - at - 1, error) ||
	    check_paths(&job, query, call->word + 1, at - 1, error))
		return -1;
	err = (takes_pattern(query) && read_patterns(&job, error)) ||
	      read_texts(&job, call->word + 1, at - 1, error) ||
	      (open_index(call, &job, error) &&
	       !opens_on_bytes(&job, call->word + 1, at - 1)) ||
	      run_query(&job, query, error);
	tries_text_free(job.index);
	texts_free(&job.texts);
	texts_free(&job.patterns);
	return -err;
}
