// SPDX-License-Identifier: GPL-2.0
/* A checksum only shows damage, so what it covers is still not trusted. */

#include <stdlib.h>

#include "common/bytes.h"
#include "formats.h"
#include "table_file.h"

#define DAMAGED "the table file is damaged"
#define REMEDY "; copy it or compile it again"
#define FIRST_ROOM (1 << 16)

/* True even if two bytes of the magic number are wrong, or the file ends inside it. */
bool is_table_file(const u8 *start, size_t size)
{
	size_t seen = min(size, sizeof(TABLE_FILE_MAGIC) - 1), same = 0, i;

	for (i = 0; i < seen; i++)
		same += start[i] == (u8)TABLE_FILE_MAGIC[i];
	return (seen && same == seen) || same >= TABLE_FILE_MAGIC_SIZE - 2;
}

static int malformed(const char *what, struct error *error)
{
	return fail(error, DAMAGED ": it has a bad %s" REMEDY, what);
}

static bool take_optional_address(struct bytes *from, struct address *address)
{
	struct bytes bytes = take_bytes(from, take_number(from, 1));

	return !bytes.left ||
	       (address_from_bytes(address, bytes.next, bytes.left) &&
		key_reach(address->prefix.key));
}

static bool take_path(struct bytes *from, struct nexthop *path)
{
	u32 flags = take_number(from, 1);
	struct bytes device;

	path->onlink = flags & TABLE_FILE_ONLINK;
	path->unchecked = flags & TABLE_FILE_UNCHECKED;
	path->recursive = flags & TABLE_FILE_RECURSIVE;
	path->weight = take_number(from, 2);
	if (!take_optional_address(from, &path->gateway))
		return false;
	device = take_bytes(from, take_number(from, 1));
	if (device.left >= sizeof(path->device) ||
	    memchr(device.next, 0, device.left))
		return false;
	memcpy(path->device, device.next, device.left);
	return path->weight &&
	       flags <= (TABLE_FILE_ONLINK | TABLE_FILE_UNCHECKED |
			 TABLE_FILE_RECURSIVE) &&
	       !nexthop_is_blank(path);
}

static bool take_extensions(struct bytes *from, struct nexthop *nh)
{
	nh->metric = take_number(from, 4);
	nh->nhid = take_number(from, 4);
	if (!take_optional_address(from, &nh->src))
		return false;
	nh->backup = take_number(from, 4);
	return !nh->nhid || !nh->paths;
}

/* @route->nh.path has room for all that a route may have. */
static bool take_nexthop(struct bytes *from, struct route *route, u32 version)
{
	struct nexthop *nh = &route->nh, *path;
	struct error ignored;
	u32 flags;

	*nh = (struct nexthop){ take_number(from, 1), .path = nh->path };
	flags = take_number(from, 1);
	nh->mtu_locked = flags & TABLE_FILE_MTU_LOCKED;
	nh->mtu = take_number(from, 2);
	nh->paths = take_number(from, 2);
	if ((nh->type > STRIDEFIB_ROUTE_TYPE_PROHIBIT &&
	     (version == 1 || nh->type != STRIDEFIB_ROUTE_TYPE_THROW)) ||
	    flags > (nh->mtu ? TABLE_FILE_MTU_LOCKED : 0) ||
	    nh->paths > STRIDEFIB_PATHS_MAX)
		return false;
	nexthop_for_each_path(path, nh) {
		*path = (struct nexthop){};
		if (!take_path(from, path))
			return false;
	}
	return (version == 1 || take_extensions(from, nh)) && !from->overrun &&
	       !route_settle(route, &ignored) && !nexthop_check(nh, &ignored);
}

static int take_engine(struct bytes *from, struct plan_request *engine,
		       struct error *error)
{
	struct bytes strides;
	bool has_strides;
	size_t i;

	engine->engine = take_number(from, 1);
	engine->reads = take_number(from, 1);
	strides = take_bytes(from, take_number(from, 4));
	has_strides = engine->engine == STRIDEFIB_ENGINE_FIXED ||
		      engine->engine == STRIDEFIB_ENGINE_VARIABLE;
	if (engine->engine > STRIDEFIB_ENGINE_ONEBIT ||
	    engine->reads > TRIE_MAX_READS || (strides.left && !has_strides))
		return malformed("engine", error);
	for (i = 0; i < strides.left; i++)
		if (!strides.next[i] || strides.next[i] > TRIE_MAX_STRIDE)
			return malformed("stride", error);
	if (!has_strides)
		return 0;

	engine->stride = malloc(strides.left + 1);
	if (!engine->stride)
		return fail_memory(error);
	memcpy((u8 *)engine->stride, strides.next, strides.left);
	engine->count = strides.left;
	engine->is_plan = true;
	return 0;
}

static int take_nexthops(struct bytes *from, struct table_part *list,
			 u32 version, struct error *error)
{
	struct nexthop paths[STRIDEFIB_PATHS_MAX];
	struct route route = { { list->family }, { .path = paths } };
	u32 count = take_number(from, 4), index;

	for (index = 1; index <= count; index++) {
		if (!take_nexthop(from, &route, version) ||
		    route.nh.backup >= index)
			return malformed("next hop", error);
		if (!table_intern(list, &route.nh, 0, error))
			return -1;
		if (list->nexthops != index)
			return malformed("list of next hops", error);
	}
	return 0;
}

static int take_routes(struct reader *reader, struct bytes *from,
		       const struct table_part *list, struct error *error)
{
	u32 count = take_number(from, 4);

	while (count--) {
		struct offer offer = { VERB_LIST,
				       { take_prefix(from, list->family) } };
		u32 index = take_number(from,
					table_file_index_size(list->nexthops));
		const struct table_nexthop *each;
		u32 routes = 0;

		if (from->overrun || !index || index > list->nexthops)
			return malformed("route", error);
		table_for_each_route_of(each, list, index) {
			if (routes++ == STRIDEFIB_METRICS_MAX)
				return malformed("route", error);
			offer.route.nh = each->nh;
			offer.route.nh.backup = 0;
			if (reader_offer(reader, &offer, error))
				return -1;
		}
	}
	return 0;
}

static int take_parts(struct reader *reader, struct bytes from, u32 version,
		      struct error *error)
{
	struct table_part *part;

	table_for_each_part(part, reader->table) {
		struct table_part list = { part->family };
		int err = take_engine(&from, &part->engine, error)	      ?:
				  take_nexthops(&from, &list, version, error) ?:
				  take_routes(reader, &from, &list, error);

		table_free_nexthops(&list);
		if (err)
			return -1;
		/* The strides are for routes that were passed over. */
		if (!table_keeps(reader->table, part->family))
			part->engine.count = 0;
	}
	return from.left || from.overrun ? malformed("end", error) : 0;
}

static int check(struct bytes file, struct error *error)
{
	struct bytes header = file,
		     magic = take_bytes(&header, TABLE_FILE_MAGIC_SIZE);
	u64 version = take_number(&header, 4), size = take_number(&header, 8);
	struct bytes checked;

	if (memcmp(magic.next, TABLE_FILE_MAGIC, magic.left))
		return fail(error, DAMAGED ": its first bytes are wrong" REMEDY);
	if (version > TABLE_FILE_VERSION)
		return fail(error,
			    "the table file has version %llu, and this stridefib reads up to %d: it is newer, or damaged; install a newer stridefib, or compile it with this one",
			    (unsigned long long)version, TABLE_FILE_VERSION);
	if (header.left < TABLE_FILE_CRC_SIZE || file.left < size)
		return fail(error,
			    "the table file is cut off at byte %u, or damaged" REMEDY,
			    file.left);
	if (!version || file.left > size)
		return malformed(version ? "size" : "version", error);
	checked = take_bytes(&file, size - TABLE_FILE_CRC_SIZE);
	if (crc32_z(0, checked.next, checked.left) !=
	    take_number(&file, TABLE_FILE_CRC_SIZE))
		return fail(error, DAMAGED ": its checksum is wrong" REMEDY);
	return 0;
}

static int read_whole(struct source *source, u8 **bytes, size_t *size,
		      struct error *error)
{
	size_t room = 0;

	while (*size == room) {
		u8 *larger;

		room = 2 * room ?: FIRST_ROOM;
		larger = room <= S32_MAX ? realloc(*bytes, room) : NULL;
		if (!larger)
			return fail(error,
				    "the table file is too large for memory, or over 1 GiB");
		*bytes = larger;
		*size += source_read(source, larger + *size, room - *size);
	}
	return source->problem ? fail(error, "%s", source->problem) : 0;
}

int read_table_file(struct reader *reader, struct error *error)
{
	u8 *bytes = NULL;
	size_t size = 0;
	int err;

	reader->table->is_binary = true;
	err = read_whole(reader->source, &bytes, &size, error) ?:
		      check((struct bytes){ bytes, size }, error);
	if (!err)
		err = take_parts(reader,
				 (struct bytes){ bytes + TABLE_FILE_HEADER_SIZE,
						 size - TABLE_FILE_HEADER_SIZE -
							 TABLE_FILE_CRC_SIZE },
				 take_number(&(struct bytes){ bytes + TABLE_FILE_MAGIC_SIZE,
							      4 },
					     4),
				 error);
	free(bytes);
	return err ? fail(error, "%s: %s", reader->table->name, error->text) : 0;
}
