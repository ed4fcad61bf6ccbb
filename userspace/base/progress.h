/* SPDX-License-Identifier: GPL-2.0 */
/* One line on a terminal that says how long work is going. */
#ifndef _STRIDEFIB_PROGRESS_H
#define _STRIDEFIB_PROGRESS_H

#include "types.h"

/* Until this, and wherever standard error is no terminal, the rest do nothing. */
void progress_allow(void);

void progress_begin(const char *work);
void progress_at(u64 done, u64 total);
void progress_end(void);

#endif
