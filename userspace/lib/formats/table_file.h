/* SPDX-License-Identifier: GPL-2.0 */
/* Routes and strides, as "compile" writes them. docs/formats.md has the layout. */
#ifndef _STRIDEFIB_TABLE_FILE_H
#define _STRIDEFIB_TABLE_FILE_H

#include "plan/plan.h"
#include "routes/table.h"

#define TABLE_FILE_MAGIC "\x89SFIB\r\n\x1a"
#define TABLE_FILE_VERSION 2
#define TABLE_FILE_MAGIC_SIZE 8
/* The magic number, the version and the file's size. */
#define TABLE_FILE_HEADER_SIZE (TABLE_FILE_MAGIC_SIZE + 4 + 8)
#define TABLE_FILE_CRC_SIZE 4

/* Of a next hop, and of a path. */
#define TABLE_FILE_MTU_LOCKED 0x1
#define TABLE_FILE_ONLINK 0x1
#define TABLE_FILE_UNCHECKED 0x2
#define TABLE_FILE_RECURSIVE 0x4

int table_file_make(const struct table *table, const struct plan *plans,
		    char **bytes, size_t *size, struct error *error);

/* Bytes in a route's nexthop index, where the table has @nexthops. */
static inline size_t table_file_index_size(u32 nexthops)
{
	return nexthops <= U8_MAX ? 1 : nexthops <= U16_MAX ? 2 : 4;
}

#endif
