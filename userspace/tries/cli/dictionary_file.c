// SPDX-License-Identifier: GPL-2.0
/* A dictionary to and from a file. Its values are strings, or NULL. */

#include <stdlib.h>

#include "dictionary/saved.h"
#include "harness.h"
#include "weights.h"
#include "write_file.h"

/* As in 951-94-1654 or .396465048. */
#define NUMBER_MARKS "-._"

/* With --bits or --digits. Returns the key's new size. */
size_t drop_marks(const struct call *call, char *key, size_t size)
{
	size_t kept = 0, i;

	if (!call->is_numeric)
		return size;
	for (i = 0; i < size; i++)
		if (!key[i] || !strchr(NUMBER_MARKS, key[i]))
			key[kept++] = key[i];
	return kept;
}

/* @name may be NULL. */
int parse_format(const char *name, enum word_format *format, struct error *error)
{
	*format = FORMAT_UNKNOWN;
	if (!name)
		return 0;
	if (!strcmp(name, "words"))
		*format = FORMAT_WORDS;
	else if (!strcmp(name, "list"))
		*format = FORMAT_LIST;
	else
		return fail(error, "a format is words or list, not '%.80s'", name);
	return 0;
}

static int check_loaded(int code, const char *why, const struct source *source,
			struct error *error)
{
	return fail_with(code, why, error) ?
		       fail(error, "%s: %s", source->name, error->text) :
		       0;
}

static int decode_string(const struct tries_span *bytes, void **value, void *why)
{
	*value = bytes->size ? (void *)bytes->bytes : NULL;
	if (strcspn(bytes->bytes, "\r\n") == bytes->size)
		return 0;
	*(const char **)why =
		"a saved value is not a line of text; only the program that saved it can read it";
	return -EINVAL;
}

static int load_saved(struct tries *tries, struct source *source,
		      struct buffer *bytes, struct error *error)
{
	const char *why = NULL;
	size_t size;
	int code;

	for (; (size = source_peek(source, 1)); source->next += size)
		if (buffer_add(bytes, source->next, size, error))
			return -1;
	if (source->problem)
		return check_loaded(-EIO, source->problem, source, error);
	code = tries_load(tries, bytes->bytes, bytes->size, decode_string, &why,
			  &why);
	return check_loaded(code, why, source, error);
}

static int load_words(struct tries *tries, struct lines *lines,
		      const struct call *call, struct buffer *bytes,
		      struct weights *weights, struct error *error)
{
	enum word_format format;
	struct word_list list = {};
	int err = parse_format(call->format, &format, error) ?:
			  word_list_take(&list, lines, format, error);
	size_t i;

	for (i = 0; !err && i < list.count; i++) {
		struct tries_entry *entry = &list.entry[i];

		entry->size = drop_marks(call, (char *)entry->key, entry->size);
		err = weights_note(weights, entry, lines->source->name,
				   list.line[i], error);
	}
	if (!err)
		err = check_loaded(tries_insert_all(tries, list.entry, list.count),
				   NULL, lines->source, error);
	*bytes = list.bytes;
	list.bytes = (struct buffer){};
	word_list_free(&list);
	return err;
}

/* A saved dictionary or a word list. Values point into *@block, which is always to be freed. */
int dictionary_file_load(struct tries *tries, const char *path,
			 const struct call *call, void **block,
			 struct weights *weights, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	struct buffer bytes = {};
	struct source *source;
	size_t size;
	int err;

	*block = NULL;
	if (!lines)
		return -1;
	source = lines->source;
	size = source_peek(source, SAVED_MAGIC_SIZE);
	err = saved_may_begin(source->next, size) ?
		      load_saved(tries, source, &bytes, error) :
		      load_words(tries, lines, call, &bytes, weights, error);
	lines_close(lines);
	*block = bytes.bytes;
	return err;
}

static int encode_string(void *value, struct tries_span *bytes, void *context)
{
	*bytes = (struct tries_span){ value, value ? strlen(value) : 0 };
	return 0;
}

static int save_to(FILE *out, const void *tries)
{
	return -tries_save(tries, out, encode_string, NULL);
}

int dictionary_file_save(const struct tries *tries, const char *path,
			 struct error *error)
{
	return write_file_with(path, save_to, tries, error);
}
