/* SPDX-License-Identifier: GPL-2.0 */
/* How a saved dictionary is told from a word list. */
#ifndef _TRIES_SAVED_H
#define _TRIES_SAVED_H

#include "types.h"

#define SAVED_MAGIC \
	"\x89"      \
	"DICT\r\n\x1a"
#define SAVED_MAGIC_SIZE 8

/* Even if it is cut off, has a byte changed, or has had its line end converted. */
static inline bool saved_may_begin(const u8 *bytes, size_t size)
{
	size_t same = 0, i;

	for (i = 0; i < min_t(size_t, size, SAVED_MAGIC_SIZE); i++)
		same += bytes[i] == (u8)SAVED_MAGIC[i];
	return same >= SAVED_MAGIC_SIZE - 1 ||
	       (size && !memcmp(bytes, SAVED_MAGIC,
				min(size, strcspn(SAVED_MAGIC, "\r"))));
}

#endif
