/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TEXTFILE_H
#define _STRIDEFIB_TEXTFILE_H

#include "source.h"

/* Enough for a route with all the paths that it may have. */
#define TEXTFILE_LINE_MAX 32768
#define TEXTFILE_WORDS_MAX 4096
/* A comment that begins so is kept, for save's directives. */
#define TEXTFILE_DIRECTIVE "#stridefib "

/**
 * struct textfile - a source, as lines of UTF-8
 * @source: not owned
 * @after_cr: a line feed would belong to the last line's end
 * @unended: the last line had no line end
 * @number: of the last line
 * @comment: where in @text its comment began, or NULL. The '#' is now a NUL
 * @text: the last line, less its comment
 */
struct textfile {
	struct source *source;
	bool after_cr, unended;
	unsigned long number;
	char *comment;
	char text[TEXTFILE_LINE_MAX + 1];
};

/* The words of a line, valid until the next is read. */
struct line {
	char *word[TEXTFILE_WORDS_MAX];
	int count;
	unsigned long number;
};

void textfile_init(struct textfile *file, struct source *source);
int textfile_line(struct textfile *file, struct error *error);
int textfile_split(char *text, struct line *line, struct error *error);
int textfile_words(struct textfile *file, struct line *line, struct error *error);
bool textfile_is_drained(const struct textfile *file);

#endif
