/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_ROUTE_SELECT_H
#define _STRIDEFIB_CLI_ROUTE_SELECT_H

#include "cli.h"

int route_show(struct invocation *call, struct error *error);
int route_flush(struct invocation *call, struct error *error);
int route_print_answer(struct invocation *call, struct error *error);
int route_check_family(const struct invocation *call, const struct address *dst,
		       struct error *error);

#endif
