/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_WRITE_FILE_H
#define _STRIDEFIB_WRITE_FILE_H

#include "error.h"

int write_file(const char *path, const void *bytes, size_t size,
	       struct error *error);

#endif
