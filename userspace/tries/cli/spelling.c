// SPDX-License-Identifier: GPL-2.0
/* How keys, numbers, names and errors are spelled. */

#include <ctype.h>
#include <stdlib.h>

#include "harness.h"
#include "utf8.h"
#include "words.h"

static const char escaped[] = "\n\r\t\\\"", escapes[] = "nrt\\\"";

static int take_escape(char **from, char *to, struct error *error)
{
	const char *known = **from ? strchr(escapes, **from) : NULL;
	char digits[3] = {};

	if (known) {
		*to = escaped[known - escapes];
		++*from;
		return 0;
	}
	if (**from != 'x' || !isxdigit((u8)(*from)[1]) ||
	    !isxdigit((u8)(*from)[2]))
		return fail(error,
			    "in quotes a backslash begins \\xHH, \\n, \\r, \\t, \\\\ or \\\"");
	*to = strtoul(memcpy(digits, *from + 1, 2), NULL, 16);
	*from += 3;
	return 0;
}

/*
 * The next word of *@text, which is changed in place and ends with a zero at @end.
 * One in quotes may be any bytes. Returns 1, 0 if there is none, or -1.
 */
int take_word(char **text, const char *end, struct tries_span *word,
	      struct error *error)
{
	char *start = *text + strspn(*text, " \t"), *from = start, *to = start;

	if (start == end)
		return 0;
	if (*start != '"') {
		while (from < end && !isblank((u8)*from))
			from++;
		to = from;
	} else {
		for (from++; from < end && *from != '"'; to++) {
			*to = *from++;
			if (*to == '\\' && take_escape(&from, to, error))
				return -1;
		}
		if (from == end || (++from < end && !isblank((u8)*from)))
			return fail(error,
				    "a word that begins with a quote must end with one");
	}
	*word = (struct tries_span){ start, to - start };
	*text = from + (from < end);
	*to = '\0';
	return 1;
}

static size_t plain_length(const u8 *c, size_t left)
{
	return *c <= ' ' || *c == 0x7f ? 0 : utf8_length(c, left);
}

/* Whether it needs no quotes. */
bool word_is_plain(const void *bytes, size_t size)
{
	const u8 *c = bytes, *end = c + size;
	size_t length;

	while (c < end && (length = plain_length(c, end - c)))
		c += length;
	return size && c == end && *(const u8 *)bytes != '"';
}

/* As take_word() would read it. */
void print_word(const void *bytes, size_t size)
{
	const u8 *c = bytes, *end = c + size;
	size_t length;

	if (word_is_plain(bytes, size)) {
		fwrite(bytes, 1, size, stdout);
		return;
	}
	putchar('"');
	for (; c < end; c += length ?: 1) {
		const char *known = *c ? strchr(escaped, *c) : NULL;

		length = *c == ' ' ? 1 : plain_length(c, end - c);
		if (known)
			printf("\\%c", escapes[known - escaped]);
		else if (length)
			fwrite(c, 1, length, stdout);
		else
			printf("\\x%02x", *c);
	}
	putchar('"');
}

int parse_count(const char *text, size_t *count, struct error *error)
{
	char *end;

	*count = min(strtoull(text, &end, 10), 0ULL + SIZE_MAX);
	return isdigit((u8)*text) && !*end ?
		       0 :
		       fail(error, "'%.80s' is not a whole number", text);
}

/* @code is the library's. Returns 0 for one that is no failure. */
int fail_with(int code, const char *why, struct error *error)
{
	if (code >= 0)
		return 0;
	if (code == -ENOMEM)
		return fail(error, "there is not enough memory");
	if (!why && code == -EILSEQ)
		why = "a key has a byte that is not in the alphabet";
	if (!why && code == -E2BIG)
		why = "a key has at most 128 MiB";
	return fail(error, "%s", why ?: strerror(-code));
}

int check_name(const char *name, const char *kind, struct error *error)
{
	const struct tries_structure *each;
	const char *suggestion;
	char known[1024] = "";
	size_t i;

	for (i = 0; (each = tries_structure(i)); i++) {
		bool is_kind = !strcmp(kind, each->kind);

		if (!strcmp(name, each->name))
			return is_kind ?
				       0 :
				       fail(error, "%s is for 'tries %s'", name,
					    strcmp(each->kind, "dictionary") ?
						    each->kind :
						    "run");
		if (is_kind)
			snprintf(known + strlen(known),
				 sizeof(known) - strlen(known), "%s ",
				 each->name);
	}
	suggestion = word_suggest(name, known);
	return fail(error, "no structure '%.80s'%s", name,
		    *suggestion ? suggestion : "; 'tries list' names them");
}
