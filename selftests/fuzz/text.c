// SPDX-License-Identifier: GPL-2.0
/* Routes as text: ip's, JSON, columns and saved tables, in any encoding. */

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	fuzz_routes(data, size, &(struct read_options){ .partial = size % 2 });
	return 0;
}
