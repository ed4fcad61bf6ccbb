// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "words.h"

#define WORD_MAX 24
/* A slash can escape bytes, since no device's name contains one. */
#define ESCAPE '/'

/* Ignores case. */
bool word_is_among(const char *word, const char *list)
{
	const char initials[] = { tolower((u8)*word), toupper((u8)*word), '\0' };
	const char *at;

	for (at = list; (at = strpbrk(at, initials)); at++) {
		size_t size = at == list || at[-1] == ' ' ? strcspn(at, " ") : 0;

		if (size && !strncasecmp(word, at, size) && !word[size])
			return true;
	}
	return false;
}

/* The edit distance: letters added, dropped, changed, or swapped with the next. */
static size_t edits(const char *a, size_t a_size, const char *b, size_t b_size)
{
	size_t cost[WORD_MAX + 1][WORD_MAX + 1], i, j;

	for (i = 0; i <= a_size; i++) {
		for (j = 0; j <= b_size; j++) {
			size_t *here = &cost[i][j];

			*here = i + j;
			if (i && j)
				*here = min(cost[i - 1][j - 1] +
						    (tolower((u8)a[i - 1]) !=
						     b[j - 1]),
					    min(cost[i - 1][j], cost[i][j - 1]) +
						    1);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] &&
			    a[i - 2] == b[j - 1])
				*here = min(*here, cost[i - 2][j - 2] + 1);
		}
	}
	return cost[a_size][b_size];
}

/* "; did you mean 'NEAREST'?", or else nothing. It lasts until the next call. */
const char *word_suggest(const char *word, const char *list)
{
	static _Thread_local char text[WORD_MAX + sizeof("; did you mean ''?")];
	size_t size = strlen(word), least = size > 4 ? 3 : 2;

	*text = '\0';
	for (; size && size <= WORD_MAX && *list; list += *list == ' ') {
		size_t each = strcspn(list, " ");
		size_t cost = size > 1 && !strncmp(word, list, size) ?
				      1 :
				      edits(word, size, list,
					    min(each, (size_t)WORD_MAX));

		if (cost < least) {
			least = cost;
			snprintf(text, sizeof(text), "; did you mean '%.*s'?",
				 (int)each, list);
		}
		list += each;
	}
	return text;
}

/* What a reader would take for a space, a comment, a quote or a line's continuation. */
static bool needs_escape(const char *name, const char *c)
{
	if ((u8)*c <= ' ' || *c == '\x7f' || *c == '"' || *c == ESCAPE)
		return true;
	if (c == name && (strchr("#'", *c) || !strcmp(c, "\\")))
		return true;
	return !strncmp(c, "\xc2\xa0", 2) || !strncmp(c, "\xe2\x80", 2) ||
	       !strncmp(c, "\xef\xbb", 2);
}

/* As one word. An awkward byte becomes a slash and two hex digits. */
void name_print(FILE *out, const char *name)
{
	const char *c;

	for (c = name; *c; c++) {
		if (needs_escape(name, c))
			fprintf(out, "%c%02x", ESCAPE, (u8)*c);
		else
			putc_unlocked(*c, out);
	}
}

/* Returns false unless the name has from 1 to @size - 1 bytes. */
bool name_parse(char *name, size_t size, const char *word)
{
	size_t used;

	for (used = 0; *word && used < size - 1; used++) {
		char digits[3] = {};

		name[used] = *word++;
		if (name[used] != ESCAPE || !isxdigit((u8)word[0]) ||
		    !isxdigit((u8)word[1]) || !strncmp(word, "00", 2))
			continue;
		name[used] = strtoul(memcpy(digits, word, 2), NULL, 16);
		word += 2;
	}
	name[used] = '\0';
	return used && !*word;
}
