/* SPDX-License-Identifier: GPL-2.0 */
/* Making and printing JSON. Without memory for that, the command ends. */
#ifndef _STRIDEFIB_JSON_OUT_H
#define _STRIDEFIB_JSON_OUT_H

#include <stdio.h>

#include "json_tree.h"

/* A JSON array, printed as it grows, since it may hold a million routes. */
struct json_list {
	FILE *out;
	size_t count;
};

struct json *json_new_object(void);
struct json *json_new_array(void);
struct json *json_new_null(void);
struct json *json_new_text(const char *text);
struct json *json_new_number(u64 number);

void json_put(struct json *object, const char *key, struct json *value);
void json_put_text(struct json *object, const char *key, const char *text);
void json_put_number(struct json *object, const char *key, u64 number);
void json_put_digits(struct json *object, const char *key, const char *digits);
void json_put_flag(struct json *object, const char *key, bool flag);
struct json *json_put_array(struct json *object, const char *key);

void json_print(FILE *out, const struct json *value);
void json_print_line(const struct json *value);
void json_list_print(struct json_list *list, const struct json *item);
void json_list_add(struct json_list *list, struct json *item);
void json_list_end(struct json_list *list);

#endif
