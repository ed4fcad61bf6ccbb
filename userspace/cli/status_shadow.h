/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_STATUS_SHADOW_H
#define _STRIDEFIB_CLI_STATUS_SHADOW_H

#include "status.h"

struct json *status_read_shadow(const struct nlattr *nest);

#endif
