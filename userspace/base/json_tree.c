// SPDX-License-Identifier: GPL-2.0

#include "json_tree.h"

/* Or NULL, without memory. */
struct json *json_new(enum json_kind kind, const void *text, size_t size)
{
	struct json *value = calloc(1, sizeof(*value) + size + 1);

	if (value) {
		value->kind = kind;
		memcpy(value->text, text, size);
	}
	return value;
}

void json_append(struct json *to, struct json *value)
{
	*(to->last ? &to->last->next : &to->first) = value;
	to->last = value;
	to->count++;
}

/* With all that follow it. */
void json_free(struct json *value)
{
	while (value) {
		struct json *next = value->next;

		json_free(value->first);
		free(value->key);
		free(value);
		value = next;
	}
}

/* NULL for a null too. */
struct json *json_get(const struct json *object, const char *key)
{
	struct json *member;

	json_for_each(member, object)
		if (member->key && !strcmp(member->key, key))
			return member->kind == JSON_NULL ? NULL : member;
	return NULL;
}

/* NULL for a value that is absent, or is no flag, number or string. */
const char *json_scalar(const struct json *value)
{
	return value && value->kind != JSON_NULL && value->kind < JSON_ARRAY ?
		       value->text :
		       NULL;
}
