/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_ROUTE_FILE_H
#define _STRIDEFIB_CLI_ROUTE_FILE_H

#include "cli.h"

int route_get_from_file(struct invocation *call, struct error *error);

#endif
