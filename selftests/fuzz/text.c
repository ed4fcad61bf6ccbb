// SPDX-License-Identifier: GPL-2.0
/* Routes as text, of each format and in any encoding. */

#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct nexthop via = { STRIDEFIB_ROUTE_TYPE_BLACKHOLE };

	fuzz_routes(data, size,
		    &(struct read_options){ .partial = size % 2,
					    .skip_bad = size % 5 == 0,
					    .via = &via,
					    .vias = size % 3 == 0 });
	return 0;
}
