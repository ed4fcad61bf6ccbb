/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_WRITE_FILE_H
#define _STRIDEFIB_WRITE_FILE_H

#include <stdio.h>

#include "error.h"

/* Returns 0 or an errno. It need not check the stream. */
typedef int (*write_fn)(FILE *out, const void *data);

int write_file(const char *path, const void *bytes, size_t size,
	       struct error *error);
int write_file_with(const char *path, write_fn write, const void *data,
		    struct error *error);
bool is_same_file(const char *a, const char *b);

#endif
