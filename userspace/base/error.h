/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ERROR_H
#define _STRIDEFIB_ERROR_H

#include "types.h"

/**
 * struct error - why a function returned -1
 * @text: for the user, without a newline
 * @refusal: the kernel's errno if it was the kernel that refused, else 0
 * @no_table: the kernel refused because it has no table of that name
 * @no_memory: the cause is a lack of memory
 * @located: @text begins with a file's name
 */
struct error {
	char text[PATH_MAX + 512];
	int refusal;
	bool no_table, no_memory, located;
};

__printf(2, 3) int fail(struct error *error, const char *format, ...);
int fail_memory(struct error *error);
int fail_at_byte(struct error *error, const char *file, u64 offset);
int fail_at(struct error *error, const char *file, unsigned long line);

#endif
