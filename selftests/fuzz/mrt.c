// SPDX-License-Identifier: GPL-2.0

#include "formats/formats.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct read_options options = { .partial = size % 4,
					.skip_bad = size % 5 < 2 };

	if (size % 3 == 0)
		options.peer = (struct address){
			AF_INET, { key_from_u32(0xc0000202), 32 }
		};
	if (is_mrt(data, size))
		fuzz_routes(data, size, &options);
	return 0;
}
