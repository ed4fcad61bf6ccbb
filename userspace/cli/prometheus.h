/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_PROMETHEUS_H
#define _STRIDEFIB_CLI_PROMETHEUS_H

#include "status.h"

int write_prometheus(FILE *out, const void *tables);

#endif
