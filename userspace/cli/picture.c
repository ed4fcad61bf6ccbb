// SPDX-License-Identifier: GPL-2.0

#include "engine/packed_iterator.h"
#include "picture.h"
#include "walk.h"

#define MOST_SLOTS 2000
/* In a wider node, a route's run of slots is one row. */
#define WIDEST_SPELLED_OUT 5

struct picture {
	struct json *nodes;
	const struct table_part *part;
	const struct trie_prefix *under;
	size_t slots;
};

static bool is_full(const struct picture *picture)
{
	return picture->slots > MOST_SLOTS;
}

static void put_prefix(struct json *object, const char *key,
		       const struct picture *picture, struct trie_prefix prefix)
{
	char text[PREFIX_TEXT_SIZE];

	prefix.key = key_first(prefix.key, prefix.len);
	json_put_text(object, key,
		      prefix_format(&(struct address){ picture->part->family,
						       prefix },
				    text));
}

/* Returns its slots. */
static struct json *add_node(struct picture *picture, const char *kind,
			     const struct trie_prefix *place, u32 stride)
{
	struct json *node = json_new_object();

	json_put_text(node, "kind", kind);
	put_prefix(node, "prefix", picture, *place);
	if (stride)
		json_put_number(node, "stride", stride);
	json_append(picture->nodes, node);
	return json_put_array(node, "slots");
}

static struct json *add_slot(struct picture *picture, struct json *slots,
			     const char *label, u32 nh, bool has_child)
{
	struct json *slot = json_new_object();

	json_put_text(slot, "label", label);
	if (nh)
		json_put_nexthop(slot, &picture->part->nh[nh]->nh);
	if (has_child)
		json_put_number(slot, "child", json_count(picture->nodes));
	json_append(slots, slot);
	picture->slots++;
	return slot;
}

static void add_classic(struct picture *picture, const struct trie_prefix *place);

/* @piece is one slot of the node at @place, or a run of them. */
static void add_piece(struct picture *picture, struct json *slots,
		      const struct trie_prefix *place, u32 stride,
		      struct trie_prefix piece)
{
	const struct onebit *onebit = &picture->part->trie.onebit;
	struct trie_prefix route = piece;
	u32 nh = onebit_match(onebit, &route), i;
	char bits[TRIE_MAX_STRIDE + 1] = {};
	struct json *slot;
	struct walk below;

	for (i = 0; i < stride; i++)
		bits[i] = place->len + i < piece.len ?
				  '0' + key_bit(piece.key, place->len + i) :
				  '*';
	if (route.len <= place->len)
		nh = 0;
	walk_start(&below, onebit, &piece);
	if (piece.len < place->len + stride)
		below.child = 0;

	slot = add_slot(picture, slots, bits, nh, below.child);
	if (nh) {
		put_prefix(slot, "route", picture, route);
		json_put_flag(slot, "expanded", route.len < place->len + stride);
	}
	if (below.child)
		add_classic(picture, &piece);
}

static void add_classic(struct picture *picture, const struct trie_prefix *place)
{
	const struct trie *trie = &picture->part->trie;
	u32 stride = trie->engine == STRIDEFIB_ENGINE_ONEBIT ?
			     1 :
			     multibit_stride(trie, place);
	struct json *slots = add_node(picture, "node", place, stride);
	u32 end = place->len + stride, slot;
	struct trie_prefix shown = *place;
	struct walk walk;

	if (picture->under->len > place->len) {
		shown.len = min(picture->under->len, end);
		shown.key = key_first(picture->under->key, shown.len);
	}
	if (end - shown.len <= WIDEST_SPELLED_OUT) {
		for (slot = 0;
		     slot < 1U << (end - shown.len) && !is_full(picture); slot++) {
			struct trie_prefix piece = { shown.key, end };

			if (slot)
				piece.key = key_xor(piece.key, shown.len,
						    slot << (32 - end + shown.len));
			add_piece(picture, slots, place, stride, piece);
		}
		return;
	}
	walk_start(&walk, &trie->onebit, &shown);
	do {
		if (!walk.child || walk.at.len == end)
			add_piece(picture, slots, place, stride, walk.at);
	} while (!is_full(picture) && walk_step(&walk, walk.at.len < end));
}

static const char *const packed_names[] = {
	[PACKED_LEAF] = "leaf", [PACKED_MAP] = "map",
	[PACKED_FORK] = "fork", [PACKED_SKIP] = "skip",
	[PACKED_TREE] = "tree", [PACKED_DIRECT] = "direct",
	[PACKED_LIST] = "list",
};

/* Like packed_step(), and on through the neighbours that have the same leaf. */
static struct packed_position step_run(const struct arena *arena,
				       struct packed_position at,
				       struct trie_key first,
				       struct trie_key end, struct trie_key *last)
{
	struct packed_position next = at;

	*last = end;
	if (packed_kind(at.entry) != PACKED_LEAF)
		next = packed_step(arena, at, first, last);
	while (packed_kind(next.entry) == PACKED_LEAF && key_less(*last, end)) {
		struct trie_key further = end;

		if (packed_step(arena, at, key_next(*last), &further).entry !=
		    next.entry)
			break;
		*last = further;
	}
	if (key_less(end, *last))
		*last = end;
	return next;
}

/* The node at @at, for the addresses from @first to @end. */
static void add_packed(struct picture *picture, struct packed_position at,
		       struct trie_key first, struct trie_key end)
{
	const struct arena *arena = trie_arena(&picture->part->trie);
	enum packed_tag kind = packed_kind(at.entry);
	struct json *slots =
		add_node(picture, packed_names[kind],
			 &(struct trie_prefix){ first, at.depth },
			 kind == PACKED_DIRECT ? packed_stride(arena, at) : 0);
	struct trie_key last;

	do {
		struct packed_position next = step_run(arena, at, first, end,
						       &last);
		bool is_leaf = packed_kind(next.entry) == PACKED_LEAF;
		char text[PREFIX_TEXT_SIZE];

		address_format(&(struct address){ picture->part->family,
						  { first } },
			       text);
		add_slot(picture, slots, text,
			 is_leaf ? leaf_nh(next.entry) : 0, !is_leaf);
		if (!is_leaf)
			add_packed(picture, next, first, last);
		first = key_next(last);
	} while (!is_full(picture) && key_less(last, end));
}

/* Of a built trie, the nodes and slots that lead to @under or lie below it. */
int picture_make(struct json *nodes, const struct table_part *part,
		 const struct trie_prefix *under, struct error *error)
{
	struct picture picture = { nodes, part, under };
	const struct trie *trie = &part->trie;

	if (trie->engine == STRIDEFIB_ENGINE_PACKED)
		add_packed(&picture, packed_top(trie_arena(trie)), under->key,
			   key_last(under->key, under->len));
	else if (onebit_pool(&trie->onebit)->root)
		add_classic(&picture, &(struct trie_prefix){});
	if (!is_full(&picture))
		return 0;
	return fail(error,
		    "the %s picture would have over %d rows; give a %sPREFIX to draw the part under it",
		    family_title(part->family), MOST_SLOTS,
		    under->len ? "longer " : "");
}
