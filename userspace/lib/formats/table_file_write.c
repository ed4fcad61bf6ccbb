// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>
#include <zlib.h>

#include "table_file.h"
#include "walk.h"

static void store_number(char *to, u64 number, size_t size)
{
	for (; size--; number >>= CHAR_BIT)
		to[size] = number;
}

static void put_number(FILE *out, u64 number, size_t size)
{
	char bytes[sizeof(number)];

	store_number(bytes, number, size);
	fwrite_unlocked(bytes, 1, size, out);
}

static void put_counted(FILE *out, const void *bytes, size_t size)
{
	put_number(out, size, 1);
	fwrite_unlocked(bytes, 1, size, out);
}

static void put_address(FILE *out, const struct address *address)
{
	struct in6_addr bytes;

	put_counted(out, &bytes,
		    address->family ? address_to_bytes(address, &bytes) : 0);
}

static void put_path(FILE *out, const struct nexthop *path)
{
	put_number(out,
		   path->onlink * TABLE_FILE_ONLINK |
			   path->unchecked * TABLE_FILE_UNCHECKED |
			   path->recursive * TABLE_FILE_RECURSIVE,
		   1);
	put_number(out, path->weight ?: 1, 2);
	put_address(out, &path->gateway);
	put_counted(out, path->device, strlen(path->device));
}

static void put_nexthop(FILE *out, const struct nexthop *nh)
{
	bool has_one_path = nh->type == STRIDEFIB_ROUTE_TYPE_UNICAST &&
			    !nh->paths && !nh->nhid;
	const struct nexthop *path;

	put_number(out, nh->type, 1);
	put_number(out, nh->mtu_locked * TABLE_FILE_MTU_LOCKED, 1);
	put_number(out, nh->mtu, 2);
	put_number(out, nh->paths + has_one_path, 2);
	if (has_one_path)
		put_path(out, nh);
	nexthop_for_each_path(path, nh)
		put_path(out, path);
	put_number(out, nh->metric, 4);
	put_number(out, nh->nhid, 4);
	put_address(out, &nh->src);
	put_number(out, nh->backup, 4);
}

static void put_part(FILE *out, const struct table_part *part,
		     const struct plan *plan)
{
	struct in6_addr bytes;
	struct walk walk;
	u32 i;

	put_number(out, plan->engine, 1);
	put_number(out, plan->reads, 1);
	put_number(out, plan->strides.count, 4);
	for (i = 0; i < plan->strides.count; i++)
		put_number(out, plan->strides.stride[i], 1);

	put_number(out, part->nexthops, 4);
	for (i = 1; i <= part->nexthops; i++)
		put_nexthop(out, &part->nh[i]->nh);

	put_number(out, part->trie.onebit.routes, 4);
	walk_for_each_route(&walk, &part->trie.onebit) {
		address_to_bytes(&(struct address){ part->family, walk.at },
				 &bytes);
		put_number(out, walk.at.len, 1);
		fwrite_unlocked(&bytes, 1, DIV_ROUND_UP(walk.at.len, CHAR_BIT),
				out);
		put_number(out, walk.nh, table_file_index_size(part->nexthops));
	}
}

/* On success *@bytes is for free(). There is a plan for each part. */
int table_file_make(const struct table *table, const struct plan *plans,
		    char **bytes, size_t *size, struct error *error)
{
	FILE *out = open_memstream(bytes, size);
	const struct table_part *part;
	size_t checked;

	if (!out)
		return fail_memory(error);
	fputs(TABLE_FILE_MAGIC, out);
	put_number(out, TABLE_FILE_VERSION, 4);
	put_number(out, 0, 8);
	table_for_each_part(part, table)
		put_part(out, part, plans++);
	put_number(out, 0, TABLE_FILE_CRC_SIZE);
	if (ferror(out) | fclose(out) || !*bytes) {
		free(*bytes);
		return fail_memory(error);
	}

	checked = *size - TABLE_FILE_CRC_SIZE;
	store_number(*bytes + TABLE_FILE_HEADER_SIZE - 8, *size, 8);
	store_number(*bytes + checked, crc32_z(0, (const u8 *)*bytes, checked),
		     TABLE_FILE_CRC_SIZE);
	return 0;
}
