/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lines of a text that are not routes. They are expected at its top and after
 * a prompt or a fence. Elsewhere they are errors, unless a header follows them.
 */
#ifndef _STRIDEFIB_TITLES_H
#define _STRIDEFIB_TITLES_H

#include "foreign.h"
#include "reader.h"

/**
 * struct titles - the state of reading
 * @reader: the text's
 * @are_expected: no route or header has come since the listing began
 * @are_output: it began at a prompt
 * @were_ended: a route or a header has come at all
 * @first: the line of the first title since the last of those, or 0
 * @foreign: a format that a title was a sign of, or NULL
 * @complaint: about @first, if it was not expected
 */
struct titles {
	struct reader *reader;
	bool are_expected, are_output, were_ended;
	u32 first;
	const struct foreign *foreign;
	struct error complaint;
};

int titles_begin(struct titles *titles, bool at_prompt, struct error *error);
int titles_take_command(struct titles *titles, const char *text,
			const struct line *words, u32 line, struct error *error);
int titles_take(struct titles *titles, const char *text, u32 line,
		struct error *error);
int titles_end_at_header(struct titles *titles, const char *text, u32 line,
			 struct error *error);
int titles_end_at_route(struct titles *titles, struct error *error);
int titles_end(struct titles *titles, struct error *error);
int titles_blame(struct titles *titles, const char *text, u32 line,
		 struct error *error);

#endif
