/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_OUTPUT_H
#define _STRIDEFIB_OUTPUT_H

#include <json-c/json.h>

#include "routes/table.h"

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

const char *json_to_line(struct json_object *object);
void json_list_add(struct json_list *list, struct json_object *item);
void json_list_end(struct json_list *list);

struct json_object *json_new_text(const char *text);
void json_put_text(struct json_object *object, const char *key, const char *text);
void json_put_number(struct json_object *object, const char *key, u64 number);
void json_put_flag(struct json_object *object, const char *key, bool flag);
struct json_object *json_put_array(struct json_object *object, const char *key);
void json_put_nexthop(struct json_object *object, const struct nexthop *nh);
void json_put_route(struct json_object *object, const struct route *route);

void list_route(struct listing *listing, const struct route *route);
void list_table(FILE *out, const struct table *table, bool json);
void print_size(FILE *out, u64 bytes);
void print_error(const struct error *error);

/* These give NULL or 0 where @object is NULL, or lacks @key. */
static inline struct json_object *json_get(struct json_object *object,
					   const char *key)
{
	return json_object_object_get(object, key);
}

static inline const char *json_text(struct json_object *object, const char *key)
{
	return json_object_get_string(json_get(object, key));
}

static inline u64 json_number(struct json_object *object, const char *key)
{
	return json_object_get_uint64(json_get(object, key));
}

#define json_for_each(item, array) \
	for (size_t index = 0;     \
	     (item = json_object_array_get_idx(array, index)); index++)

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif
