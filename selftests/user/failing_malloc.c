// SPDX-License-Identifier: GPL-2.0
/* Linked into the command: its allocation number $FAIL_AT fails, and says so on descriptor 3. */

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static bool fails(void)
{
	static long count;

	if (++count != atol(getenv("FAIL_AT") ?: "0"))
		return false;
	dprintf(3, "failed\n");
	errno = ENOMEM;
	return true;
}

#define WRAP(name, parameters, arguments)                        \
	void *__real_##name parameters;                          \
	void *__wrap_##name parameters                           \
	{                                                        \
		return fails() ? NULL : __real_##name arguments; \
	}

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(aligned_alloc, (size_t align, size_t size), (align, size))
WRAP(tsearch, (const void *key, void *root, void *compare), (key, root, compare))
