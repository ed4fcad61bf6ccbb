// SPDX-License-Identifier: GPL-2.0
/* The input is a table file's body. It gets a header and a checksum that fit. */

#include <zlib.h>

#include "formats/table_file.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	size_t checked = TABLE_FILE_HEADER_SIZE + size,
	       whole = checked + TABLE_FILE_CRC_SIZE;
	u8 *file = malloc(whole);

	memcpy(file, TABLE_FILE_MAGIC "\0\0\0\1", TABLE_FILE_MAGIC_SIZE + 4);
	memcpy(file + TABLE_FILE_MAGIC_SIZE + 4, &(u64){ htobe64(whole) },
	       sizeof(u64));
	memcpy(file + TABLE_FILE_HEADER_SIZE, data, size);
	memcpy(file + checked, &(u32){ htobe32(crc32_z(0, file, checked)) },
	       sizeof(u32));
	fuzz_routes(file, whole, &(struct read_options){});
	free(file);
	return 0;
}
