/* SPDX-License-Identifier: GPL-2.0 */
/* The values of a dictionary, as the numbers by which 'top' ranks its keys. */
#ifndef _TRIES_WEIGHTS_H
#define _TRIES_WEIGHTS_H

#include "error.h"
#include "tries.h"

/* Where a value that may be refused was read. */
struct value_place {
	const void *value;
	char *file;
	unsigned long line;
};

/**
 * struct weights - what the values so far have shown
 * @commas: a bit for each use of a comma that some value is sure to have
 * @place: of the values that were doubtful when they were read
 * @places: how many
 * @joined: the first line that has no value, and ends as "apple,12" does
 */
struct weights {
	unsigned int commas;
	struct value_place *place;
	size_t places;
	struct value_place joined;
};

void weights_learn(struct weights *weights, const char *value);
int weights_note(struct weights *weights, const struct tries_entry *entry,
		 const char *file, unsigned long line, struct error *error);
double weights_of(void *value, void *weights);
int weights_check(const struct weights *weights, const struct tries *tries,
		  struct tries_span prefix, struct error *error);
void weights_free(struct weights *weights);

#endif
