/* SPDX-License-Identifier: GPL-2.0 */
/* Tells the kernel's functions by name, where it does not export their addresses. */
#ifndef _STRIDEFIB_SYMBOL_H
#define _STRIDEFIB_SYMBOL_H

#include <linux/kernel.h>
#include <linux/string.h>

/* Slow. A kernel that keeps no names says yes to all. */
static inline bool sfib_may_be_named(const void *function, const char *name)
{
	char found[32];
	size_t len = strlen(name);

	if (!IS_ENABLED(CONFIG_KALLSYMS))
		return true;
	snprintf(found, sizeof(found), "%ps", function);
	/* A module's name, or a compiler's suffix, may follow. */
	return !strncmp(found, name, len) && strchr(" .", found[len]);
}

#endif
