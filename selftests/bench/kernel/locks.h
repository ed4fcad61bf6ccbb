/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_LOCKS_H
#define _BENCH_LOCKS_H

#include "request.h"

long bench_locks_ioctl(enum bench_job job, struct bench_holds __user *holds);

#endif
