/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_MULTIBIT_COPY_H
#define _STRIDEFIB_MULTIBIT_COPY_H

#include "multibit.h"

int multibit_copy(const struct arena *from, u64 bytes, u32 leaf_size,
		  struct arena **to);

#endif
