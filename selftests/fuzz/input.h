/* SPDX-License-Identifier: GPL-2.0 */
/* What every fuzzer needs, whichever library it tests. */
#ifndef _SELFTESTS_FUZZ_INPUT_H
#define _SELFTESTS_FUZZ_INPUT_H

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "types.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/* The name of a file with these bytes, until the next call. */
static inline const char *as_file(const void *data, size_t size)
{
	static char path[32];
	static int fd;

	if (!fd) {
		fd = memfd_create("input", 0);
		sprintf(path, "/proc/self/fd/%d", fd);
	}
	assert(!ftruncate(fd, size) && pwrite(fd, data, size, 0) == size);
	return path;
}

#endif
