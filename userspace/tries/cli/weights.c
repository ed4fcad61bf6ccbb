// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "array.h"
#include "weights.h"

#define DIGITS "0123456789"
#define GROUP 3
#define NUMBER_MAX 400

enum comma {
	GROUPS_THOUSANDS = 1,
	IS_DECIMAL = 2,
};

/* A bit for each way in which the commas of a value's first word can be read. */
static unsigned int comma_uses(const char *value)
{
	const char *first = value + !!strspn(value, "+-");
	size_t lead = strspn(first, DIGITS);
	const char *at = first + lead;
	unsigned int uses = 0;

	if (!lead || *at != ',')
		return 0;
	if (isdigit((u8)at[1]) && strchr(" \t", at[1 + strspn(at + 1, DIGITS)]))
		uses = IS_DECIMAL;
	while (*at == ',' && strspn(at + 1, DIGITS) == GROUP)
		at += 1 + GROUP;
	if (lead <= GROUP && *first != '0' && strchr(". \t", *at))
		uses |= GROUPS_THOUSANDS;
	return uses;
}

/* "1,234,567" or "2,5" settles what the "1,500" beside it means. */
void weights_learn(struct weights *weights, const char *value)
{
	unsigned int uses = value ? comma_uses(value) : 0;

	if (uses != (GROUPS_THOUSANDS | IS_DECIMAL))
		weights->commas |= uses;
}

/* As in "1 500", which may be one number or two. */
static bool has_spaced_group(const char *value, size_t size)
{
	return size <= GROUP && strspn(value, DIGITS) == size &&
	       value[size] == ' ' && strspn(value + size + 1, DIGITS) == GROUP;
}

/*
 * NaN for a value whose first word has no digit. One that has, and is no clear number,
 * weighs infinitely much, so that weights_check() finds it at once.
 */
double weights_of(void *value, void *weights)
{
	const char *text = value ?: "";
	size_t size = strcspn(text, " \t"), i;
	unsigned int uses = comma_uses(text);
	char number[NUMBER_MAX + 1], *to = number, *end;
	double weight;

	if (strcspn(text, DIGITS) >= size || isalpha((u8)*text))
		return NAN;
	if (uses == (GROUPS_THOUSANDS | IS_DECIMAL))
		uses = ((const struct weights *)weights)->commas;
	if (size > NUMBER_MAX || strspn(text, DIGITS "+-.,eE") != size ||
	    has_spaced_group(text, size))
		return INFINITY;
	for (i = 0; i < size; i++)
		if (text[i] != ',' || uses != GROUPS_THOUSANDS)
			*to++ = text[i] == ',' && uses == IS_DECIMAL ? '.' :
								       text[i];
	*to = '\0';
	weight = strtod(number, &end);
	return *end ? INFINITY : weight;
}

static bool ends_in_number(const struct tries_entry *entry)
{
	const char *key = entry->key;
	size_t at = entry->size;

	while (at && strchr(DIGITS ".", key[at - 1]))
		at--;
	return at > 1 && at < entry->size && strchr(",;:=| ", key[at - 1]);
}

/* Remember the line of an entry that 'top' may have to refuse. */
int weights_note(struct weights *weights, const struct tries_entry *entry,
		 const char *file, unsigned long line, struct error *error)
{
	struct value_place *place;

	if (!entry->value && !weights->joined.file && ends_in_number(entry)) {
		place = &weights->joined;
	} else if (weights_of(entry->value, weights) == INFINITY) {
		if (!grow_array(&weights->place, weights->places, sizeof(*place)))
			return fail_memory(error);
		place = &weights->place[weights->places++];
	} else {
		return 0;
	}
	*place = (struct value_place){ entry->value, strdup(file), line };
	return place->file ? 0 : fail_memory(error);
}

static int note_value(const struct tries_entry *entry, void *value)
{
	*(void **)value = entry->value;
	return 0;
}

/* Fails if a ranking of the keys under @prefix would leave out what was meant as a number. */
int weights_check(const struct weights *weights, const struct tries *tries,
		  struct tries_span prefix, struct error *error)
{
	const struct value_place *place;
	void *heaviest = NULL;
	size_t i;

	if (weights->joined.file &&
	    !tries_top(tries, "", 0, 1, note_value, &heaviest) && !heaviest) {
		fail(error,
		     "no key has a number, since this line is all one key; put a tab before its value");
		return fail_at(error, weights->joined.file, weights->joined.line);
	}
	heaviest = NULL;
	tries_top(tries, prefix.bytes, prefix.size, 1, note_value, &heaviest);
	if (weights_of(heaviest, (void *)weights) != INFINITY)
		return 0;
	fail(error,
	     "the value '%.80s' is no clear number; write it as 1500 or 1.5",
	     (char *)heaviest);
	for (i = 0; i < weights->places; i++) {
		place = &weights->place[i];
		if (place->value == heaviest)
			return fail_at(error, place->file, place->line);
	}
	return -1;
}

void weights_free(struct weights *weights)
{
	while (weights->places)
		free(weights->place[--weights->places].file);
	free(weights->place);
	free(weights->joined.file);
}
