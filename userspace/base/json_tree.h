/* SPDX-License-Identifier: GPL-2.0 */
/* A value of JSON in memory. yajl parses and prints, but has no tree that can be built. */
#ifndef _STRIDEFIB_JSON_TREE_H
#define _STRIDEFIB_JSON_TREE_H

#include <stdlib.h>

#include "types.h"

enum json_kind {
	JSON_NULL,
	JSON_FLAG,
	JSON_NUMBER,
	JSON_STRING,
	JSON_ARRAY,
	JSON_OBJECT,
};

/**
 * struct json - a value
 * @kind: which
 * @key: in its object, or NULL
 * @first: of its items or members
 * @last: likewise
 * @next: in its array or object
 * @count: of its items or members
 * @text: a string's bytes, or how a flag or a number is spelled
 */
struct json {
	enum json_kind kind;
	char *key;
	struct json *first, *last, *next;
	size_t count;
	char text[];
};

struct json *json_new(enum json_kind kind, const void *text, size_t size);
void json_append(struct json *to, struct json *value);
void json_free(struct json *value);
struct json *json_get(const struct json *object, const char *key);
const char *json_scalar(const struct json *value);

/* All of these take NULL for a value that is absent, and give NULL or 0 for it. */
static inline struct json *json_first(const struct json *list)
{
	return list ? list->first : NULL;
}

#define json_for_each(item, list) \
	for (item = json_first(list); item; item = item->next)

static inline size_t json_count(const struct json *list)
{
	return list ? list->count : 0;
}

static inline const char *json_text(const struct json *object, const char *key)
{
	return json_scalar(json_get(object, key));
}

static inline u64 json_number(const struct json *object, const char *key)
{
	return strtoull(json_text(object, key) ?: "", NULL, 10);
}

static inline bool json_flag(const struct json *object, const char *key)
{
	return !strcmp(json_text(object, key) ?: "", "true") ||
	       json_number(object, key);
}

#endif
