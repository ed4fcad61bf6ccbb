/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FEED_LOG_H
#define _STRIDEFIB_FEED_LOG_H

#include "types.h"

#define MSEC_PER_SEC 1000ULL

u64 now_ms(void);
__printf(1, 2) void log_line(const char *format, ...);
__printf(1, 2) void log_sparingly(const char *format, ...);

#endif
