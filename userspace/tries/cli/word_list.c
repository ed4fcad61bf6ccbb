// SPDX-License-Identifier: GPL-2.0
/* A key on each line, and perhaps after a tab its value. */

#include <ctype.h>

#include "array.h"
#include "harness.h"

/* Until the bytes have stopped moving, an entry's value only says that it has one. */
static int add_line(struct word_list *list, char *line, size_t size,
		    struct error *error)
{
	char *end = line + size, *key = line + strspn(line, " \t"), *key_end,
	     *value;

	if (strlen(line) < size)
		return fail(error, "this is not a text file");
	while (end > key && isblank((u8)end[-1]))
		*--end = '\0';
	if (key == end)
		return 0;
	key_end = strchrnul(key, '\t');
	value = key_end + strspn(key_end, " \t");
	while (key_end[-1] == ' ')
		key_end--;
	*key_end = '\0';

	if (!grow_array(&list->entry, list->count, sizeof(*list->entry)))
		return fail_memory(error);
	list->entry[list->count++] = (struct tries_entry){ NULL, key_end - key,
							   value < end ? list :
									 NULL };
	return buffer_add(&list->bytes, key, key_end - key + 1, error) ?:
		       buffer_add(&list->bytes, value,
				  value < end ? end - value + 1 : 0, error);
}

/* Keys and values are strings, in the list's memory. Whatever the result, free it. */
int word_list_read(struct word_list *list, const char *path, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	char *next;
	size_t i;
	int found;

	*list = (struct word_list){};
	if (!lines)
		return -1;
	do {
		found = lines_next(lines, error);
		if (found > 0 &&
		    add_line(list, lines->line.bytes, lines->line.size, error))
			found = fail_at(error, source_name(path),
					lines->file.number);
	} while (found > 0);
	lines_close(lines);

	for (next = list->bytes.bytes, i = 0; !found && i < list->count; i++) {
		list->entry[i].key = next;
		next += list->entry[i].size + 1;
		if (list->entry[i].value) {
			list->entry[i].value = next;
			next += strlen(next) + 1;
		}
	}
	return found;
}

void word_list_free(struct word_list *list)
{
	free(list->bytes.bytes);
	free(list->entry);
}
