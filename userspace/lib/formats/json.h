/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of JSON share. */
#ifndef _STRIDEFIB_JSON_H
#define _STRIDEFIB_JSON_H

#include <json-c/json.h>

#include "common/daemon.h"

/* json_ip.c */
int json_take_route(struct reader *reader, struct json_object *object, u32 line,
		    struct error *error);

/* json_frr.c */
int json_take_frr_routes(struct daemon_route *route, struct json_object *routes,
			 u32 line, struct error *error);

/* json-c's own loops upset sparse. */
#define json_for_each_key(entry, object)                                   \
	for (entry = lh_table_head(json_object_get_object(object)); entry; \
	     entry = lh_entry_next(entry))

static inline const char *key_of(const struct lh_entry *entry)
{
	return lh_entry_k(entry);
}

static inline struct json_object *value_of(const struct lh_entry *entry)
{
	return lh_entry_v(entry);
}

static inline const char *text_of(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

static inline struct json_object *item_of(struct json_object *array, size_t index)
{
	return json_object_is_type(array, json_type_array) ?
		       json_object_array_get_idx(array, index) :
		       NULL;
}

#endif
