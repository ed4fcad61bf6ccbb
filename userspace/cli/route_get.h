/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_ROUTE_GET_H
#define _STRIDEFIB_CLI_ROUTE_GET_H

#include "cli.h"

int route_get(struct invocation *call, struct error *error);

#endif
