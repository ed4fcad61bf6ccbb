/* SPDX-License-Identifier: GPL-2.0 */
/* Points from CSV, as people save it. */
#ifndef _TRIES_POINT_FILE_H
#define _TRIES_POINT_FILE_H

#include "harness.h"

/* @label is the row's other cells, and may be empty. */
typedef int (*point_fn)(const double *coordinates, size_t dimensions,
			const char *label, void *context, struct error *error);

bool parse_coordinate(const char *text, double *number);
int point_file_read(const char *path, const char *columns, point_fn each,
		    void *context, struct error *error);

#endif
