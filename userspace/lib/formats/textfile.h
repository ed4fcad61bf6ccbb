/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TEXTFILE_H
#define _STRIDEFIB_TEXTFILE_H

#include "error.h"

/* Enough for a route with all the paths that it may have. */
#define TEXTFILE_LINE_MAX 32768
#define TEXTFILE_WORDS_MAX 4096

struct textfile;

/* The words of a line, valid until the next is read. */
struct line {
	char *word[TEXTFILE_WORDS_MAX];
	int count;
	unsigned long number;
};

struct textfile *textfile_open(const char *path, struct error *error);
void textfile_close(struct textfile *file);
int textfile_read(struct textfile *file, struct line *line, struct error *error);
bool textfile_is_drained(const struct textfile *file);
const char *textfile_name(const char *path);

#endif
