/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_CLI_FOLLOW_H
#define _STRIDEFIB_CLI_FOLLOW_H

#include "cli.h"

int follow_table(struct invocation *call, u32 kernel_table, struct error *error);

#endif
