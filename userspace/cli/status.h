/* SPDX-License-Identifier: GPL-2.0 */
/* What the module says of a table, as the JSON object that "show" prints. */
#ifndef _STRIDEFIB_STATUS_H
#define _STRIDEFIB_STATUS_H

#include "cli.h"
#include "output.h"

#define UNUSED_WARNING \
	"no rule or VRF leads to that table, so it forwards nothing"

int status_get(struct invocation *call, struct json **status, struct error *error);
int status_list(struct invocation *call, struct json *list, struct error *error);
int status_list_all(struct invocation *call, struct json *list,
		    struct error *error);

/* status_path.c */
struct json *status_read_device(const struct nlattr *ifindex);
void status_put_address(struct json *object, const char *key,
			const struct nlattr *attr);
struct json *status_read_answer(const struct nlattr *nest);
struct json *status_read_nexthop(const struct nlattr *nest);
void status_print_path(struct json *path);
int status_list_nexthops(struct invocation *call, struct json *list,
			 struct error *error);

/* status_left.c */
struct json *status_reason(enum stridefib_reason reason);
struct json *status_read_left(const struct nlattr *nest);

/* status_shadow.c */
struct json *status_read_shadow(const struct nlattr *nest);

/* status_xdp.c */
struct json *status_read_xdp(const struct nlattr *nest);
void status_print_obstacles(FILE *out, const char *before, struct json *table);

/* prometheus.c */
int write_prometheus(FILE *out, const void *tables);

#endif
