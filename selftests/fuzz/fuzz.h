/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SELFTESTS_FUZZ_H
#define _SELFTESTS_FUZZ_H

#include "formats/common/bytes.h"
#include "formats/read.h"
#include "input.h"
#include "plan/plan.h"

/* routes.c */
void fuzz_routes(const u8 *data, size_t size, const struct read_options *options);

#endif
