/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_OUTPUT_H
#define _STRIDEFIB_OUTPUT_H

#include <json-c/json.h>

#include "table.h"

/* A JSON array, printed as it grows, since it may hold a million routes. */
struct json_list {
	FILE *out;
	size_t count;
};

/* Output that is either lines of text or such an array. */
struct listing {
	bool json;
	struct json_list list;
};

void json_list_add(struct json_list *list, struct json_object *item);
void json_list_end(struct json_list *list);

struct json_object *json_new_text(const char *text);
void json_put_text(struct json_object *object, const char *key, const char *text);
void json_put_number(struct json_object *object, const char *key, u64 number);
void json_put_nexthop(struct json_object *object, const struct nexthop *hop);

int list_route(const struct route *route, void *data, struct error *error);
void print_size(FILE *out, u64 bytes);
void warn_of_duplicates(const struct table *table);

static inline const char *family_key(int family)
{
	return family == AF_INET ? "inet" : "inet6";
}

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif
