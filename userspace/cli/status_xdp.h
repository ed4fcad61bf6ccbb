/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_STATUS_XDP_H
#define _STRIDEFIB_CLI_STATUS_XDP_H

#include "status.h"

struct json *status_read_xdp(const struct nlattr *nest);
void status_print_obstacles(FILE *out, const char *before, struct json *table);

#endif
