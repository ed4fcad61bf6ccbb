// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <yajl/yajl_gen.h>

#include "json_out.h"
#include "routes/address.h"
#include "utf8.h"

static void *must(void *allocated)
{
	if (!allocated)
		errx(EXIT_FAILURE, "out of memory");
	return allocated;
}

static struct json *make(enum json_kind kind, const char *text)
{
	return must(json_new(kind, text, strlen(text)));
}

struct json *json_new_object(void)
{
	return make(JSON_OBJECT, "");
}

struct json *json_new_array(void)
{
	return make(JSON_ARRAY, "");
}

struct json *json_new_null(void)
{
	return make(JSON_NULL, "");
}

/* Names may be any bytes, but JSON is UTF-8: read stray ones as Latin-1. */
struct json *json_new_text(const char *text)
{
	char clean[2 * PREFIX_TEXT_SIZE], *to = clean;
	const u8 *c = (const u8 *)text;

	while (*c && to < clean + sizeof(clean) - 4) {
		size_t length = utf8_length(c, SIZE_MAX);

		to = mempcpy(to, c, length);
		if (!length) {
			*to++ = 0xc0 | *c >> 6;
			*to++ = 0x80 | (*c & 0x3f);
		}
		c += length ?: 1;
	}
	return must(json_new(JSON_STRING, clean, to - clean));
}

struct json *json_new_number(u64 number)
{
	char digits[sizeof("18446744073709551615")];

	snprintf(digits, sizeof(digits), "%llu", (unsigned long long)number);
	return make(JSON_NUMBER, digits);
}

/* Takes over @value, which takes the place of any other for @key. */
void json_put(struct json *object, const char *key, struct json *value)
{
	struct json **link = &object->first, *old;

	value->key = must(strdup(key));
	while (*link && strcmp((*link)->key, key))
		link = &(*link)->next;
	old = *link;
	if (!old) {
		json_append(object, value);
		return;
	}
	*link = value;
	value->next = old->next;
	if (object->last == old)
		object->last = value;
	old->next = NULL;
	json_free(old);
}

void json_put_text(struct json *object, const char *key, const char *text)
{
	json_put(object, key, json_new_text(text));
}

void json_put_number(struct json *object, const char *key, u64 number)
{
	json_put(object, key, json_new_number(number));
}

/* For a fraction, or a number of over 64 bits. */
void json_put_digits(struct json *object, const char *key, const char *digits)
{
	json_put(object, key, make(JSON_NUMBER, digits));
}

void json_put_flag(struct json *object, const char *key, bool flag)
{
	json_put(object, key, make(JSON_FLAG, flag ? "true" : "false"));
}

/* Returns the new, empty array. */
struct json *json_put_array(struct json *object, const char *key)
{
	struct json *array = json_new_array();

	json_put(object, key, array);
	return array;
}

static void generate(yajl_gen gen, const struct json *value)
{
	const struct json *each;

	switch (value->kind) {
	case JSON_NULL:
		yajl_gen_null(gen);
		return;
	case JSON_FLAG:
		yajl_gen_bool(gen, *value->text == 't');
		return;
	case JSON_NUMBER:
		yajl_gen_number(gen, value->text, strlen(value->text));
		return;
	case JSON_STRING:
		yajl_gen_string(gen, (const u8 *)value->text, strlen(value->text));
		return;
	default:
		(value->kind == JSON_ARRAY ? yajl_gen_array_open :
					     yajl_gen_map_open)(gen);
	}
	json_for_each(each, value) {
		if (each->key)
			yajl_gen_string(gen, (const u8 *)each->key,
					strlen(each->key));
		generate(gen, each);
	}
	(value->kind == JSON_ARRAY ? yajl_gen_array_close :
				     yajl_gen_map_close)(gen);
}

static void write_to(void *out, const char *text, size_t size)
{
	fwrite_unlocked(text, 1, size, out);
}

void json_print(FILE *out, const struct json *value)
{
	yajl_gen gen = must(yajl_gen_alloc(NULL));

	yajl_gen_config(gen, yajl_gen_print_callback, write_to, out);
	generate(gen, value);
	yajl_gen_free(gen);
}

void json_print_line(const struct json *value)
{
	json_print(stdout, value);
	putchar('\n');
}

void json_list_print(struct json_list *list, const struct json *item)
{
	fputs(list->count++ ? ",\n" : "[", list->out);
	json_print(list->out, item);
}

/* The same, and frees @item. */
void json_list_add(struct json_list *list, struct json *item)
{
	json_list_print(list, item);
	json_free(item);
}

void json_list_end(struct json_list *list)
{
	fputs(list->count ? "]\n" : "[]\n", list->out);
}
