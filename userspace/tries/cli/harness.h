/* SPDX-License-Identifier: GPL-2.0 */
/* The tries command. What can fail returns 0 or -1, with the cause in @error. */
#ifndef _TRIES_HARNESS_H
#define _TRIES_HARNESS_H

#include <tries.h>

#include "source.h"

#define OPTIONS_MAX 16

/**
 * struct call - a parsed command line
 * @word: what is no option, after the command's name
 * @words: how many
 * @option: those for the library, as "NAME=VALUE", and then NULL
 * @options: how many
 * @load: --load
 * @format: --format
 * @index: --index
 * @patterns: --patterns
 * @columns: --columns
 * @is_numeric: --bits or --digits
 * @fasta: --fasta
 * @show_strand: --show-strand
 * @is_long: --long
 */
struct call {
	char **word;
	int words;
	char *option[OPTIONS_MAX + 1];
	int options;
	const char *load, *format, *index, *patterns, *columns;
	bool is_numeric, fasta, show_strand, is_long;
};

/* Any bytes, which are followed by a zero. */
struct buffer {
	char *bytes;
	size_t size, room;
};

/**
 * struct lines - a file's lines, of any length
 * @source: the file
 * @stream: the same, with each line end made a line feed
 * @after_cr: a line feed would belong to the last line's end
 * @number: of the last line
 * @line: that, less its end
 */
struct lines {
	struct source *source;
	FILE *stream;
	bool after_cr;
	unsigned long number;
	struct buffer line;
};

/* lines.c */
int buffer_add(struct buffer *buffer, const void *bytes, size_t size,
	       struct error *error);
struct lines *lines_open(const char *path, struct error *error);
int lines_next(struct lines *lines, struct error *error);
void lines_close(struct lines *lines);
int lines_obey(int (*obey)(char *line, size_t size, void *context,
			   struct error *error),
	       void *context, struct error *error);

/* spelling.c */
int take_word(char **text, const char *end, struct tries_span *word,
	      struct error *error);
bool word_is_plain(const void *bytes, size_t size);
void print_word(const void *bytes, size_t size);
int parse_count(const char *text, size_t *count, struct error *error);
int fail_with(int code, const char *why, struct error *error);
int check_name(const char *name, const char *kind, struct error *error);

/* word_list.c */
struct word_list {
	struct buffer bytes;
	struct tries_entry *entry;
	unsigned long *line;
	size_t count;
};

enum word_format {
	FORMAT_UNKNOWN,
	FORMAT_WORDS,
	FORMAT_LIST
};

int word_list_take(struct word_list *list, struct lines *lines,
		   enum word_format format, struct error *error);
int word_list_read(struct word_list *list, const char *path, struct error *error);
void word_list_free(struct word_list *list);

/* dictionary_file.c */
struct weights;

size_t drop_marks(const struct call *call, char *key, size_t size);
int parse_format(const char *name, enum word_format *format, struct error *error);
int dictionary_file_load(struct tries *tries, const char *path,
			 const struct call *call, void **block,
			 struct weights *weights, struct error *error);
int dictionary_file_save(const struct tries *tries, const char *path,
			 struct error *error);

int cmd_run(const struct call *call, struct error *error);
int cmd_text(const struct call *call, struct error *error);
int cmd_points(const struct call *call, struct error *error);

static inline const char *const *options_of(const struct call *call)
{
	return (const char *const *)call->option;
}

#endif
