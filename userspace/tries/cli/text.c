// SPDX-License-Identifier: GPL-2.0
/* One question about one text or several. With several, each answer names its text. */

#include <stdlib.h>

#include "progress.h"
#include "texts.h"
#include "words.h"
#include "write_file.h"

#define DRAWN_MAX 2000

struct job {
	struct texts texts;
	struct tries_text *index;
	const char *argument;
	size_t number;
};

static void end_line(const struct job *job, const struct tries_substring *found)
{
	if (job->texts.count > 1) {
		putchar(' ');
		print_word(job->texts.name[found->text],
			   strlen(job->texts.name[found->text]));
	}
	putchar('\n');
}

static size_t count(const struct job *job)
{
	return tries_text_count(job->index, job->argument, strlen(job->argument));
}

static int do_occurs(struct job *job, struct error *error)
{
	puts(count(job) ? "present" : "absent");
	return 0;
}

static int do_count(struct job *job, struct error *error)
{
	printf("%zu\n", count(job));
	return 0;
}

static int print_offset(const struct tries_substring *found, void *job)
{
	printf("%zu", found->offset);
	end_line(job, found);
	return 0;
}

static int do_locate(struct job *job, struct error *error)
{
	return fail_with(tries_text_locate(job->index, job->argument,
					   strlen(job->argument), print_offset,
					   job),
			 NULL, error);
}

static int print_name(const struct tries_substring *found, void *context)
{
	const struct job *job = context;

	print_word(job->texts.name[found->text],
		   strlen(job->texts.name[found->text]));
	putchar('\n');
	return 0;
}

static int do_texts(struct job *job, struct error *error)
{
	return fail_with(tries_text_containing(job->index, job->argument,
					       strlen(job->argument),
					       print_name, job),
			 NULL, error);
}

/* Of none, too: as 0 0. */
static int answer(const struct job *job, int result, const size_t *figure,
		  const struct tries_substring *found, struct error *error)
{
	if (fail_with(result, NULL, error))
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
	return fail_with(tries_text_identifiers(job->index, print_pair, job),
			 NULL, error);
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

static int take_argument(struct job *job, const struct query *query,
			 char **word, int words, struct error *error)
{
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

static void show_progress(void *context, unsigned int percent)
{
	progress_at(percent, 100);
}

static int open_index(const struct call *call, struct job *job, struct error *error)
{
	struct tries_text_setup setup = { options_of(call), careful_allocator(),
					  show_progress };
	const char *why = NULL;
	int err;

	texts_finish(&job->texts);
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

int cmd_text(const struct call *call, struct error *error)
{
	const struct query *query;
	struct job job = {};
	int err, at, i;

	if (check_name(call->word[0], "text", error))
		return -1;
	query = find_query(call, &at, error);
	if (!query || take_argument(&job, query, call->word + at + 1,
				    call->words - at - 1, error))
		return -1;
	if ((call->index || query->run == do_save) &&
	    strcmp(call->word[0], "suffix-array"))
		return fail(error, "only suffix-array is saved and mapped again");
	for (err = 0, i = 1; !err && i < at; i++) {
		if (query->run == do_save &&
		    is_same_file(call->word[i], job.argument))
			err = fail(error,
				   "%s is the text; save the index under another name",
				   job.argument);
		else
			err = (call->fasta ? texts_add_fasta :
					     texts_add_file)(&job.texts,
							     call->word[i],
							     error);
	}
	err = err ?: open_index(call, &job, error) ?: query->run(&job, error);
	tries_text_free(job.index);
	texts_free(&job.texts);
	return err;
}
