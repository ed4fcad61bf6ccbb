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

#endif
