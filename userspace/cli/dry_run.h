/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DRY_RUN_H
#define _STRIDEFIB_DRY_RUN_H

#include "cli.h"

int print_changes(struct invocation *call, struct table *file,
		  struct error *error);

#endif
