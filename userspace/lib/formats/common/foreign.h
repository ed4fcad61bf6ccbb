/* SPDX-License-Identifier: GPL-2.0 */
/* Configurations and listings that are not read, so that an error can name them. */
#ifndef _STRIDEFIB_FOREIGN_H
#define _STRIDEFIB_FOREIGN_H

#include "error.h"

/**
 * struct foreign - a format that is not read
 * @name: what it is
 * @instead: how to get a file that is
 * @signs: patterns for fnmatch(3), with a newline between, of lines that it has
 * @is_misread: its rows could pass for ours, so a sign alone refuses the file
 */
struct foreign {
	const char *name, *instead, *signs;
	bool is_misread;
};

const struct foreign *foreign_format(const char *line);
int foreign_refuse(const struct foreign *format, struct error *error);

#endif
