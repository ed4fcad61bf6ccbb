// SPDX-License-Identifier: GPL-2.0
/* MRT (RFC 6396 and 8050): dumps of a BGP table, and streams of updates. */

#include <stdlib.h>

#include "common/bgp.h"
#include "formats.h"

#define HEADER_SIZE 12
#define RECORD_MAX (1 << 24)
/* Above any real first record's length, and below what UTF-16 text has in that field. */
#define FIRST_RECORD_MAX ('\t' << 16)

#define PEER_IPV6 0x1
#define PEER_AS4 0x2
#define BGP_MARKER_SIZE 16
#define BGP_UPDATE 2
#define BGP_ESTABLISHED 6

enum {
	OLD_BGP = 5, /* it and those up to OSPFV2 are deprecated */
	OSPFV2 = 11,
	TABLE_DUMP,
	TABLE_DUMP_V2,
	BGP4MP = 16,
	BGP4MP_ET,
	ISIS = 32,
	ISIS_ET,
	OSPFV3 = 48,
	OSPFV3_ET
};

enum {
	PEER_INDEX_TABLE = 1,
	RIB_IPV4_UNICAST,
	RIB_IPV4_MULTICAST,
	RIB_IPV6_UNICAST,
	RIB_IPV6_MULTICAST,
	RIB_GENERIC,
	GEO_PEER_TABLE,
	RIB_IPV4_UNICAST_ADDPATH,
	RIB_GENERIC_ADDPATH = 12
};

enum {
	STATE_CHANGE,
	MESSAGE,
	MESSAGE_AS4 = 4,
	STATE_CHANGE_AS4,
	MESSAGE_LOCAL,
	MESSAGE_AS4_LOCAL,
	MESSAGE_ADDPATH,
	MESSAGE_AS4_ADDPATH,
	MESSAGE_LOCAL_ADDPATH,
	MESSAGE_AS4_LOCAL_ADDPATH
};

/**
 * struct mrt - the state of reading
 * @reader: where routes go
 * @peers: all that were named
 * @index: those of the last PEER_INDEX_TABLE
 * @indexed: how many
 * @offset: where the record begins
 * @buffer: holds it
 * @room: in @buffer
 * @record: what is left of it
 * @add_path: it is marked as having path identifiers
 * @is_trial: it is only being checked, so that a bad one leaves no trace
 * @is_bad: it is damaged
 */
struct mrt {
	struct reader *reader;
	struct peers peers;
	struct peer **index;
	u32 indexed;
	u64 offset;
	u8 *buffer;
	size_t room;
	struct bytes record;
	bool add_path, is_trial, is_bad;
};

static bool is_type(u32 type)
{
	return (type >= OLD_BGP && type <= TABLE_DUMP_V2) || type == BGP4MP ||
	       type == BGP4MP_ET || type == ISIS || type == ISIS_ET ||
	       type == OSPFV3 || type == OSPFV3_ET;
}

bool is_mrt(const u8 *start, size_t size)
{
	struct bytes header = { start, size };
	u32 type, subtype;

	take_number(&header, 4);
	type = take_number(&header, 2);
	subtype = take_number(&header, 2);
	return is_type(type) && subtype <= U8_MAX &&
	       take_number(&header, 4) < FIRST_RECORD_MAX && !header.overrun;
}

static int bad_record(struct mrt *mrt, const char *part, struct error *error)
{
	mrt->is_bad = true;
	return fail(error,
		    "this MRT record is damaged: it has %s" SKIP_BAD_HINT, part);
}

static int note(struct mrt *mrt, enum table_note which)
{
	if (!mrt->is_trial)
		table_note(mrt->reader->table, which, mrt->offset);
	return 0;
}

static int offer(struct mrt *mrt, const struct peer *peer,
		 struct peer_route route, struct error *error)
{
	return mrt->is_trial ?
		       0 :
		       peer_offer(&mrt->peers, peer, &route, mrt->offset, error);
}

/* The attributes that end an entry of either kind of dump. */
static int take_entry(struct mrt *mrt, const struct peer *peer, struct address dst,
		      u32 path_id, size_t as_size, struct error *error)
{
	struct bytes *record = &mrt->record;
	struct bytes bytes = take_bytes(record, take_number(record, 2));
	const struct address *nexthop;
	struct bgp_attributes said;

	if (record->overrun)
		return bad_record(mrt, "a bad prefix or length", error);
	if (!peer->is_wanted)
		return 0;
	if (!bgp_parse_attributes(&said, bytes, as_size))
		return bad_record(mrt, "malformed attributes", error);
	nexthop = said.nexthop.family == dst.family ? &said.nexthop :
						      &said.mp_nexthop;
	return offer(mrt, peer,
		     (struct peer_route){ dst, nexthop, path_id,
					  said.path_length, said.origin },
		     error);
}

static struct address take_host(struct bytes *from, int family)
{
	return take_address(from, family, family_width(family) / CHAR_BIT);
}

static struct peer *take_peer(struct mrt *mrt, int family, struct error *error)
{
	struct address address = take_host(&mrt->record, family);

	return peers_get(&mrt->peers, &address, error);
}

static int take_table_dump(struct mrt *mrt, u32 afi, struct error *error)
{
	struct bytes *record = &mrt->record;
	int family = bgp_family(afi, 1);
	const struct peer *peer;
	struct address dst;

	if (!family)
		return note(mrt, NOTE_NOT_UNICAST);
	take_bytes(record, 2 + 2); /* view, sequence */
	dst = take_host(record, family);
	dst.prefix.len = take_number(record, 1);
	if (dst.prefix.len > family_width(family))
		return bad_record(mrt, "too long a prefix", error);
	dst.prefix.key = key_first(dst.prefix.key, dst.prefix.len);
	take_bytes(record, 1 + 4); /* status, time */
	peer = take_peer(mrt, family, error);
	take_bytes(record, 2); /* AS */
	return peer ? take_entry(mrt, peer, dst, 0, 2, error) : -1;
}

static int take_peer_index(struct mrt *mrt, struct error *error)
{
	struct bytes *record = &mrt->record;
	u32 count;

	take_bytes(record, 4); /* the collector */
	take_bytes(record, take_number(record, 2)); /* the view's name */
	count = take_number(record, 2);
	free(mrt->index);
	mrt->index = calloc(count + 1, sizeof(*mrt->index));
	if (!mrt->index)
		return fail_memory(error);
	for (mrt->indexed = 0; mrt->indexed < count; mrt->indexed++) {
		u32 type = take_number(record, 1);

		take_bytes(record, 4); /* BGP identifier */
		mrt->index[mrt->indexed] =
			take_peer(mrt, type & PEER_IPV6 ? AF_INET6 : AF_INET,
				  error);
		if (!mrt->index[mrt->indexed])
			return -1;
		take_bytes(record, type & PEER_AS4 ? 4 : 2);
	}
	/* Records that refer to a damaged peer index count as damaged too. */
	if (record->overrun)
		mrt->indexed = 0;
	return 0;
}

/* True if @count entries, with path identifiers of @id_size, fill @entries exactly. */
static bool entries_fit(struct bytes entries, u32 count, size_t id_size)
{
	while (count-- && !entries.overrun) {
		take_bytes(&entries, 2 + 4 + id_size);
		take_bytes(&entries, take_number(&entries, 2));
	}
	return !entries.overrun && !entries.left;
}

static int take_rib(struct mrt *mrt, int family, struct error *error)
{
	struct bytes *record = &mrt->record;
	struct address dst = take_prefix(record, family);
	u32 count = take_number(record, 2);

	if (!entries_fit(*record, count, mrt->add_path ? PATH_ID_SIZE : 0)) {
		if (mrt->add_path || !entries_fit(*record, count, PATH_ID_SIZE))
			return bad_record(mrt, "entries that do not fill it",
					  error);
		mrt->add_path = true;
		note(mrt, NOTE_ADD_PATH);
	}
	while (count--) {
		u32 index = take_number(record, 2), path_id;

		if (index >= mrt->indexed)
			return bad_record(mrt,
					  "a peer that no PEER_INDEX_TABLE names",
					  error);
		take_bytes(record, 4); /* time */
		path_id = take_number(record, mrt->add_path ? PATH_ID_SIZE : 0);
		if (take_entry(mrt, mrt->index[index], dst, path_id, 4, error))
			return -1;
	}
	return 0;
}

static int take_table_dump_v2(struct mrt *mrt, u32 subtype, struct error *error)
{
	int family = AF_UNSPEC;

	if (subtype == PEER_INDEX_TABLE)
		return take_peer_index(mrt, error);
	if (subtype == GEO_PEER_TABLE)
		return 0;
	mrt->add_path = subtype >= RIB_IPV4_UNICAST_ADDPATH &&
			subtype <= RIB_GENERIC_ADDPATH;
	if (mrt->add_path)
		subtype -= RIB_IPV4_UNICAST_ADDPATH - RIB_IPV4_UNICAST;

	take_bytes(&mrt->record, 4); /* sequence */
	if (subtype == RIB_IPV4_UNICAST || subtype == RIB_IPV6_UNICAST) {
		family = subtype == RIB_IPV4_UNICAST ? AF_INET : AF_INET6;
	} else if (subtype == RIB_GENERIC) {
		u32 afi = take_number(&mrt->record, 2);

		family = bgp_family(afi, take_number(&mrt->record, 1));
	}
	return family ? take_rib(mrt, family, error) :
			note(mrt, NOTE_NOT_UNICAST);
}

/*
 * The size of @list's path identifiers, or -1 if it makes no sense either way. Once a
 * session has shown that it uses add-path, that settles the ambiguous lists too.
 */
static int path_id_size(struct mrt *mrt, struct peer *peer,
			struct bgp_prefixes list)
{
	bool *is_known = &peer->adds_paths[list.family == AF_INET6], is_plain;

	if (mrt->add_path || !list.bytes.left)
		return PATH_ID_SIZE;
	is_plain = bgp_is_plain_list(list);
	if ((is_plain && !*is_known) || !bgp_is_list(list, PATH_ID_SIZE))
		return is_plain ? 0 : -1;
	*is_known |= !mrt->is_trial;
	note(mrt, NOTE_ADD_PATH);
	return PATH_ID_SIZE;
}

static int take_prefixes(struct mrt *mrt, struct peer *peer,
			 struct bgp_prefixes list, const struct address *nexthop,
			 const struct bgp_attributes *said, struct error *error)
{
	int id_size;

	if (!list.family)
		return list.bytes.left ? note(mrt, NOTE_NOT_UNICAST) : 0;
	id_size = path_id_size(mrt, peer, list);
	if (id_size < 0)
		return bad_record(mrt, "a bad prefix", error);
	while (list.bytes.left) {
		u32 path_id = take_number(&list.bytes, id_size);
		struct address dst = take_prefix(&list.bytes, list.family);

		if (list.bytes.overrun)
			return bad_record(mrt, "a bad prefix", error);
		if (offer(mrt, peer,
			  (struct peer_route){ dst, nexthop, path_id,
					       said->path_length, said->origin },
			  error))
			return -1;
	}
	return 0;
}

static int take_message(struct mrt *mrt, struct peer *peer, size_t as_size,
			struct error *error)
{
	struct bytes *record = &mrt->record;
	struct bgp_update update;
	const struct bgp_attributes *said = &update.said;

	take_bytes(record, BGP_MARKER_SIZE + 2); /* and the length */
	if (take_number(record, 1) != BGP_UPDATE || !peer->is_wanted)
		return 0;
	if (!bgp_parse_update(&update, *record, as_size))
		return bad_record(mrt, "a malformed UPDATE", error);
	return take_prefixes(mrt, peer, update.withdrawn, NULL, said, error) ?:
		       take_prefixes(mrt, peer, said->unreached, NULL, said, error) ?:
		       take_prefixes(mrt, peer, update.announced, &said->nexthop, said, error) ?:
		       take_prefixes(mrt, peer, said->reached,
				     &said->mp_nexthop, said, error);
}

static int take_bgp4mp(struct mrt *mrt, u32 subtype, struct error *error)
{
	bool is_state = subtype == STATE_CHANGE || subtype == STATE_CHANGE_AS4;
	size_t as_size = subtype == STATE_CHANGE || subtype == MESSAGE ||
					 subtype == MESSAGE_ADDPATH ?
				 2 :
				 4;
	struct bytes *record = &mrt->record;
	struct peer *peer;
	int family;

	if (subtype == MESSAGE_LOCAL || subtype == MESSAGE_AS4_LOCAL ||
	    subtype == MESSAGE_LOCAL_ADDPATH ||
	    subtype == MESSAGE_AS4_LOCAL_ADDPATH)
		return note(mrt, NOTE_SENT);
	mrt->add_path = subtype == MESSAGE_ADDPATH ||
			subtype == MESSAGE_AS4_ADDPATH;
	if (!is_state && !mrt->add_path && subtype != MESSAGE &&
	    subtype != MESSAGE_AS4)
		return bad_record(mrt, "a subtype that is not in RFC 6396 or 8050",
				  error);

	take_bytes(record, 2 * as_size + 2); /* and the interface */
	family = bgp_family(take_number(record, 2), 1);
	/* Quagga has none for a connection that never came up. */
	if (!family)
		return is_state ? 0 :
				  bad_record(mrt, "a peer of no known family",
					     error);
	peer = take_peer(mrt, family, error);
	if (!peer)
		return -1;
	take_host(record, family); /* the collector */
	if (!is_state)
		return take_message(mrt, peer, as_size, error);
	if (take_number(record, 2) != BGP_ESTABLISHED ||
	    take_number(record, 2) == BGP_ESTABLISHED || mrt->is_trial)
		return 0;
	return peer_went_down(&mrt->peers, peer, error);
}

static int take_body(struct mrt *mrt, u32 type, u32 subtype, struct error *error)
{
	if (!is_type(type))
		return bad_record(mrt, "no known type", error);
	mrt->is_bad = type < OSPFV2;
	if (mrt->is_bad)
		return fail(error,
			    "this MRT record is of the deprecated type %u, which is not read; a dump has to be TABLE_DUMP, TABLE_DUMP_V2 or BGP4MP",
			    type);
	if (type == BGP4MP_ET)
		take_bytes(&mrt->record, 4); /* microseconds */
	if (type == BGP4MP || type == BGP4MP_ET)
		return take_bgp4mp(mrt, subtype, error);
	if (type == TABLE_DUMP)
		return take_table_dump(mrt, subtype, error);
	if (type == TABLE_DUMP_V2)
		return take_table_dump_v2(mrt, subtype, error);
	return note(mrt, NOTE_NOT_UNICAST);
}

static int take_record(struct mrt *mrt, u32 type, u32 subtype, struct error *error)
{
	struct bytes whole = mrt->record;
	int err = take_body(mrt, type, subtype, error);

	if (!err && mrt->record.overrun)
		err = bad_record(mrt, "a bad prefix or length", error);
	mrt->record = whole;
	return err;
}

static int take_unless_bad(struct mrt *mrt, u32 type, u32 subtype,
			   struct error *error)
{
	int err;

	mrt->is_bad = false;
	mrt->is_trial = true;
	err = take_record(mrt, type, subtype, error);
	mrt->is_trial = false;
	if (mrt->is_bad)
		return note(mrt, NOTE_BAD_RECORD);
	return err ?: take_record(mrt, type, subtype, error);
}

/* Returns 1 after a record, 0 at the end, or -1. */
static int read_record(struct mrt *mrt, struct error *error)
{
	struct source *source = mrt->reader->source;
	u8 start[HEADER_SIZE];
	struct bytes header = { start };
	u32 type, subtype, size;

	mrt->offset = source_offset(source);
	header.left = source_read(source, start, sizeof(start));
	if (!header.left && !source->problem)
		return 0;
	take_bytes(&header, 4); /* time */
	type = take_number(&header, 2);
	subtype = take_number(&header, 2);
	size = take_number(&header, 4);
	if (header.overrun)
		return reader_cut_off(mrt->reader, mrt->offset, error);
	if (size > RECORD_MAX)
		return fail(error,
			    "no MRT record begins here, so none after it can be found; the file is damaged, so fetch it again");

	if (size >= mrt->room) {
		free(mrt->buffer);
		mrt->room = 2 * size + 1;
		mrt->buffer = malloc(mrt->room);
	}
	if (!mrt->buffer)
		return fail_memory(error);
	mrt->record = (struct bytes){ mrt->buffer,
				      source_read(source, mrt->buffer, size) };
	if (mrt->record.left < size)
		return reader_cut_off(mrt->reader, mrt->offset, error);
	if (mrt->reader->options->skip_bad)
		return take_unless_bad(mrt, type, subtype, error) ?: 1;
	return take_record(mrt, type, subtype, error) ?: 1;
}

int read_mrt(struct reader *reader, struct error *error)
{
	struct mrt mrt = { reader };
	int found;

	reader->table->is_binary = true;
	if (peers_init(&mrt.peers, reader, error))
		return -1;
	do
		found = read_record(&mrt, error);
	while (found > 0);
	if (found)
		fail_at_byte(error, reader->table->name, mrt.offset);
	else
		found = peers_check_wanted(&mrt.peers, error);
	peers_free(&mrt.peers);
	free(mrt.index);
	free(mrt.buffer);
	return found;
}
