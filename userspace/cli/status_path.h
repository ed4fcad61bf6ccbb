/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_STATUS_PATH_H
#define _STRIDEFIB_CLI_STATUS_PATH_H

#include "status.h"

struct json *status_read_device(const struct nlattr *ifindex);
void status_put_address(struct json *object, const char *key,
			const struct nlattr *attr);
struct json *status_read_answer(const struct nlattr *nest);
struct json *status_read_nexthop(const struct nlattr *nest);
void status_print_path(struct json *path);
int status_list_nexthops(struct invocation *call, struct json *list,
			 struct error *error);

#endif
