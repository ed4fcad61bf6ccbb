/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_OUTPUT_H
#define _STRIDEFIB_OUTPUT_H

#include "json_out.h"
#include "routes/table.h"

/* Output that is either lines of text or a JSON array. */
struct listing {
	bool json;
	struct json_list list;
};

void json_put_nexthop(struct json *object, const struct nexthop *nh);
void json_put_route(struct json *object, const struct route *route);

void list_route(struct listing *listing, const struct route *route);
void list_table(FILE *out, const struct table *table, bool json);
void print_size(FILE *out, u64 bytes);
void print_error(const struct error *error);

static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif
