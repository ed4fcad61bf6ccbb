/* SPDX-License-Identifier: GPL-2.0 */
/* One line on a terminal that says how long work is going. */
#ifndef _STRIDEFIB_PROGRESS_H
#define _STRIDEFIB_PROGRESS_H

#include "types.h"

/* The other functions do nothing until this is called, or if stderr is no terminal. */
void progress_allow(void);

void progress_begin(const char *work);
void progress_at(u64 done, u64 total);
void progress_end(void);

#endif
