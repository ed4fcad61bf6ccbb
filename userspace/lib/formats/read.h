/* SPDX-License-Identifier: GPL-2.0 */
/* Files of routes, in whatever format they come. See docs/formats.md. */
#ifndef _STRIDEFIB_READ_H
#define _STRIDEFIB_READ_H

#include "common/changes.h"
#include "common/read_options.h"

int table_read(struct table *table, const char *path,
	       const struct read_options *options, struct error *error);
int changes_read(struct changes *changes, const char *path,
		 const struct read_options *options, struct error *error);

#endif
