// SPDX-License-Identifier: GPL-2.0
/*
 * A key on each line, and perhaps its value. In a list of words that comes after
 * a tab. In what 'list' prints it comes after a space, and odd keys are in quotes.
 */

#include <ctype.h>

#include "array.h"
#include "base.h"
#include "harness.h"

/* Until they are split, entries are whole lines, end to end. */
static int add_line(struct word_list *list, const struct lines *lines,
		    struct error *error)
{
	const char *line = lines->line.bytes, *end = line + lines->line.size;

	if (strlen(line) < lines->line.size)
		return fail(error, NOT_TEXT);
	line += strspn(line, " \t");
	while (end > line && isblank((u8)end[-1]))
		end--;
	if (line == end)
		return 0;
	if (!grow_array(&list->entry, list->count, sizeof(*list->entry)) ||
	    !grow_array(&list->line, list->count, sizeof(*list->line)))
		return fail_memory(error);
	list->line[list->count] = lines->number;
	list->entry[list->count++] = (struct tries_entry){ NULL, end - line };
	return buffer_add(&list->bytes, line, end - line, error) ?:
		       buffer_add(&list->bytes, "", 1, error);
}

static int read_lines(struct word_list *list, struct lines *lines,
		      struct error *error)
{
	char *next;
	size_t i;
	int found;

	while ((found = lines_next(lines, error)) > 0)
		if (add_line(list, lines, error))
			return fail_at(error, lines->source->name, lines->number);
	for (next = list->bytes.bytes, i = 0; !found && i < list->count; i++) {
		list->entry[i].key = next;
		next += list->entry[i].size + 1;
	}
	return found;
}

static void set_value(struct tries_entry *entry, char *rest)
{
	rest += strspn(rest, " \t");
	entry->value = *rest ? rest : NULL;
}

static void split_at_tab(struct tries_entry *entry)
{
	char *key = (char *)entry->key, *end = strchrnul(key, '\t');

	set_value(entry, end);
	while (end[-1] == ' ')
		end--;
	*end = '\0';
	entry->size = end - key;
}

static int split_as_listed(struct tries_entry *entry, struct error *error)
{
	char *rest = (char *)entry->key;
	struct tries_span key;

	if (take_word(&rest, rest + entry->size, &key, error) < 0)
		return -1;
	entry->size = key.size;
	set_value(entry, rest);
	return 0;
}

/* Whether 'list' could have printed @line after the key @last. @copy is split to see. */
static bool could_follow(const struct tries_entry *line,
			 struct tries_entry *copy, const struct tries_entry *last)
{
	const char *text = line->key;
	bool is_quoted = *text == '"';
	struct error ignored;

	return !split_as_listed(copy, &ignored) &&
	       is_quoted != word_is_plain(copy->key, copy->size) &&
	       (is_quoted || text[copy->size] != '\t') &&
	       (!last->key ||
		compare_bytes(last->key, last->size, copy->key, copy->size) < 0);
}

/*
 * A file that 'list' could have printed is read so, unless a line with no quotes
 * could as well be one key with a space. To guess then would lose keys in silence.
 */
static int find_format(const struct word_list *list, const char *name,
		       enum word_format *format, struct error *error)
{
	const struct tries_entry *unsure = NULL, *line = list->entry;
	struct tries_entry last = {}, copy;
	struct buffer scratch[2] = {};
	size_t i;
	int err = 0;

	for (i = 0; i < list->count; i++, line++, last = copy) {
		scratch[i % 2].size = 0;
		err = buffer_add(&scratch[i % 2], line->key, line->size, error);
		copy = (struct tries_entry){ scratch[i % 2].bytes, line->size };
		if (err || !could_follow(line, &copy, &last))
			break;
		if (!unsure && copy.value && *(const char *)line->key != '"')
			unsure = line;
	}
	free(scratch[0].bytes);
	free(scratch[1].bytes);
	*format = i == list->count ? FORMAT_LIST : FORMAT_WORDS;
	if (*format == FORMAT_WORDS || !unsure)
		return err;
	fail(error,
	     "'%.80s' may be a key and its value, as 'list' prints them, or one key; say --format list or --format words",
	     (const char *)unsure->key);
	return fail_at(error, name, list->line[unsure - list->entry]);
}

/* Keys and values end with a zero, in the list's memory. Whatever the result, free it. */
int word_list_take(struct word_list *list, struct lines *lines,
		   enum word_format format, struct error *error)
{
	const char *name = lines->source->name;
	struct tries_entry *entry;
	size_t i;

	*list = (struct word_list){};
	if (read_lines(list, lines, error) ||
	    (format == FORMAT_UNKNOWN && find_format(list, name, &format, error)))
		return -1;
	for (i = 0; i < list->count; i++) {
		entry = &list->entry[i];
		if (format == FORMAT_WORDS)
			split_at_tab(entry);
		else if (split_as_listed(entry, error))
			return fail_at(error, name, list->line[i]);
	}
	return 0;
}

/* Likewise, for a list of words. */
int word_list_read(struct word_list *list, const char *path, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	int err;

	*list = (struct word_list){};
	if (!lines)
		return -1;
	err = word_list_take(list, lines, FORMAT_WORDS, error);
	lines_close(lines);
	return err;
}

void word_list_free(struct word_list *list)
{
	free(list->bytes.bytes);
	free(list->entry);
	free(list->line);
}
