/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_STATUS_LEFT_H
#define _STRIDEFIB_CLI_STATUS_LEFT_H

#include "status.h"

struct json *status_reason(enum stridefib_reason reason);
struct json *status_read_left(const struct nlattr *nest);

#endif
