// SPDX-License-Identifier: GPL-2.0
/*
 * The burst trie, which is the tuned one: a trie of bytes with labelled edges,
 * whose small subtries are each a sheaf. A lookup reads a few hubs, which the
 * cache keeps, and one sheaf. A sheaf that grows too large bursts into a hub.
 */

#include "sheaf.h"

/**
 * struct hub - a branch on one byte, after a label
 * @node: see there
 * @label_size: the label comes after @room children
 * @ways: children; the first is for keys that end here, and may be NULL
 * @room: for children
 * @way: for each byte, its child, or 0
 * @child: in order
 */
struct hub {
	struct node node;
	u32 label_size;
	u16 ways, room;
	u16 way[U8_MAX + 1];
	struct node *child[];
};

static struct hub *as_hub(const struct node *node)
{
	return node && !node->is_element ? (struct hub *)node : NULL;
}

static struct sheaf *as_sheaf(const struct node *node)
{
	return (struct sheaf *)node;
}

static u8 *label_of(const struct hub *hub)
{
	return (u8 *)(hub->child + hub->room);
}

static size_t hub_size(u32 room, u32 label_size)
{
	return sizeof(struct hub) + room * sizeof(struct node *) + label_size;
}

static struct hub *hub_new(struct tries *tries, u32 room, const u8 *label,
			   u32 label_size)
{
	struct hub *hub = heap_take(&tries->heap, hub_size(room, label_size));

	if (!hub)
		return NULL;
	*hub = (struct hub){ .label_size = label_size, .ways = 1, .room = room };
	hub->child[0] = NULL;
	memcpy(label_of(hub), label, label_size);
	return hub;
}

static void hub_free(struct tries *tries, struct hub *hub)
{
	if (hub)
		heap_give(&tries->heap, hub, hub_size(hub->room, hub->label_size));
}

/* With room for @more children, and without the first @cut bytes of its label. */
static struct hub *hub_copy(struct tries *tries, const struct hub *old,
			    u32 more, u32 cut)
{
	struct hub *new = hub_new(tries, old->ways + more, label_of(old) + cut,
				  old->label_size - cut);

	if (!new)
		return NULL;
	new->node = old->node;
	new->ways = old->ways;
	memcpy(new->way, old->way, sizeof(old->way));
	memcpy(new->child, old->child, old->ways * sizeof(*old->child));
	return new;
}

/* Children for bytes below this one, and the one for the end. */
static u32 ways_before(const struct hub *hub, u32 byte)
{
	while (byte <= U8_MAX && !hub->way[byte])
		byte++;
	return byte > U8_MAX ? hub->ways : hub->way[byte];
}

/* For the keys that go on with @rest, which may be empty. There is room. */
static void hub_add(struct hub *hub, const u8 *rest, u32 size, struct node *child)
{
	u32 way = size ? ways_before(hub, *rest) : 0, byte;

	if (size) {
		memmove(hub->child + way + 1, hub->child + way,
			(hub->ways++ - way) * sizeof(child));
		for (byte = *rest; byte <= U8_MAX; byte++)
			hub->way[byte] += !!hub->way[byte];
		hub->way[*rest] = way;
	}
	hub->child[way] = child;
	hub->node.count += child->count;
}

static void hub_remove(struct hub *hub, u32 way)
{
	u32 byte;

	hub->child[way] = NULL;
	if (!way)
		return;
	memmove(hub->child + way, hub->child + way + 1,
		(--hub->ways - way) * sizeof(*hub->child));
	for (byte = 0; byte <= U8_MAX; byte++)
		hub->way[byte] = hub->way[byte] == way ?
					 0 :
					 hub->way[byte] - (hub->way[byte] > way);
}

/* What of a key is still to be looked at. */
struct rest {
	const u8 *bytes;
	u32 size;
};

/* Go past the hub's label and byte, to a child's link; or stay, and return NULL. */
static inline struct node **pass(struct hub *hub, struct rest *rest)
{
	u32 taken = hub->label_size, way = 0;

	if (unlikely(taken) &&
	    !begins_with(rest->bytes, rest->size, label_of(hub), taken))
		return NULL;
	if (rest->size > taken) {
		way = hub->way[rest->bytes[taken++]];
		if (!way)
			return NULL;
	}
	rest->bytes += taken;
	rest->size -= taken;
	return &hub->child[way];
}

static void **burst_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct rest rest = { bytes, size };
	struct node *node = tries->root, **link;
	int index;

	for (; as_hub(node); node = *link) {
		link = pass(as_hub(node), &rest);
		if (!link)
			return NULL;
	}
	index = node ? sheaf_find(as_sheaf(node), rest.bytes, rest.size) : -1;
	return index < 0 ? NULL : &sheaf_values(as_sheaf(node))[index];
}

/* The first slot of each hub leads back up, while its children are being freed. */
static void free_all(struct tries *tries, struct node *node)
{
	struct hub *above = NULL, *hub;

	for (;;) {
		hub = as_hub(node);
		if (hub) {
			node = hub->child[0];
			hub->child[0] = (struct node *)above;
			above = hub;
			continue;
		}
		sheaf_free(tries, as_sheaf(node));
		while (above && above->ways == 1) {
			hub = above;
			above = (struct hub *)hub->child[0];
			hub_free(tries, hub);
		}
		if (!above)
			return;
		node = above->child[--above->ways];
	}
}

/* The end of the run of keys, from @first, that agree in the byte after @skip. */
static u32 end_of_run(const struct sheaf *sheaf, u32 first, u32 skip)
{
	if (sheaf_ending_size(sheaf, first) == skip)
		return first + 1;
	return sheaf_rank(sheaf, sheaf_ending(sheaf, first), skip + 1, true);
}

static struct hub *burst(struct tries *tries, const struct sheaf *sheaf)
{
	u32 count = sheaf->node.count, ways = 1, first, end, i;
	u32 skip = shared_bytes(sheaf_ending(sheaf, 0),
				sheaf_ending_size(sheaf, 0),
				sheaf_ending(sheaf, count - 1),
				sheaf_ending_size(sheaf, count - 1));
	struct hub *hub;

	for (first = 0; first < count; first = end_of_run(sheaf, first, skip))
		ways++;
	hub = hub_new(tries, ways, sheaf_ending(sheaf, 0), skip);
	for (first = 0; hub && first < count; first = end) {
		u32 cut = min(skip + 1, sheaf_ending_size(sheaf, first));
		struct sheaf *part;

		end = end_of_run(sheaf, first, skip);
		part = sheaf_new(tries, end - first,
				 sheaf_starts(sheaf)[end] -
					 sheaf_starts(sheaf)[first] -
					 (end - first) * cut);
		if (!part) {
			free_all(tries, &hub->node);
			return NULL;
		}
		for (i = first; i < end; i++)
			sheaf_append(part, sheaf_ending(sheaf, i) + cut,
				     sheaf_ending_size(sheaf, i) - cut,
				     sheaf_values(sheaf)[i]);
		hub_add(hub, sheaf_ending(sheaf, first) + skip, cut - skip,
			&part->node);
	}
	return hub;
}

/* These two return what takes the place of @old, which they free; or NULL. */
static struct node *add_to_sheaf(struct tries *tries, struct sheaf *old,
				 struct rest rest, void *value)
{
	struct sheaf *sheaf = sheaf_with(tries, old, rest.bytes, rest.size, value);
	struct node *new = (struct node *)sheaf;

	if (sheaf && old &&
	    (new->count > SHEAF_KEYS || sheaf->size > SHEAF_BYTES)) {
		new = (struct node *)burst(tries, sheaf);
		sheaf_free(tries, sheaf);
	}
	if (new)
		sheaf_free(tries, old);
	return new;
}

static struct node *add_to_hub(struct tries *tries, struct hub *old,
			       struct rest rest, void *value)
{
	u32 same = shared_bytes(rest.bytes, rest.size, label_of(old),
				old->label_size);
	u32 taken = min(same + 1, rest.size);
	bool splits = same < old->label_size;
	struct sheaf *sheaf = sheaf_with(tries, NULL, rest.bytes + taken,
					 rest.size - taken, value);
	struct hub *copy = sheaf ? hub_copy(tries, old, !splits,
					    splits ? same + 1 : 0) :
				   NULL;
	struct hub *new = copy &&splits ? hub_new(tries, 3, rest.bytes, same) :
					  copy;

	if (!new) {
		hub_free(tries, copy);
		sheaf_free(tries, sheaf);
		return NULL;
	}
	if (splits)
		hub_add(new, label_of(old) + same, 1, &copy->node);
	hub_add(new, rest.bytes + same, taken - same, &sheaf->node);
	hub_free(tries, old);
	return &new->node;
}

static int burst_add(struct tries *tries, const struct key *key, void *value)
{
	struct node **link = (struct node **)&tries->root, **next, *new;
	struct rest rest = { key->bytes, key->size };

	while (as_hub(*link) && (next = pass(as_hub(*link), &rest)))
		link = next;
	new = as_hub(*link) ? add_to_hub(tries, as_hub(*link), rest, value) :
			      add_to_sheaf(tries, as_sheaf(*link), rest, value);
	if (!new)
		return -ENOMEM;
	*link = new;

	rest = (struct rest){ key->bytes, key->size };
	for (next = (struct node **)&tries->root; next != link;
	     next = pass(as_hub(*next), &rest))
		(*next)->count++;
	return 0;
}

/* Hubs are not merged again, which would take memory; each goes with its last key. */
static void burst_remove(struct tries *tries, const struct key *key)
{
	struct node **link = (struct node **)&tries->root;
	struct rest rest = { key->bytes, key->size };
	struct hub *above = NULL;

	for (; (*link)->count > 1 && as_hub(*link); link = pass(above, &rest)) {
		above = as_hub(*link);
		above->node.count--;
	}
	if ((*link)->count > 1) {
		sheaf_remove(as_sheaf(*link),
			     sheaf_find(as_sheaf(*link), rest.bytes, rest.size));
		return;
	}
	free_all(tries, *link);
	if (above)
		hub_remove(above, link - above->child);
	else
		*link = NULL;
}

static void burst_clear(struct tries *tries)
{
	free_all(tries, tries->root);
}

static size_t burst_rank(const struct tries *tries, const struct key *key,
			 bool or_prefixed)
{
	struct rest rest = { key->bytes, key->size };
	struct node *node = tries->root, **link;
	size_t rank = 0;
	struct hub *hub;

	for (; (hub = as_hub(node)); node = *link) {
		struct key left = { rest.bytes, rest.size };
		u32 way;

		if (rest.size <= hub->label_size ||
		    memcmp(rest.bytes, label_of(hub), hub->label_size))
			return rank + (is_before(label_of(hub), hub->label_size,
						 &left, or_prefixed) ?
					       node->count :
					       0);
		for (way = ways_before(hub, rest.bytes[hub->label_size]); way--;)
			rank += count_of(hub->child[way]);
		link = pass(hub, &rest);
		if (!link)
			return rank;
	}
	return rank + (node ? sheaf_rank(as_sheaf(node), rest.bytes, rest.size,
					 or_prefixed) :
			      0);
}

static bool sheaf_child(const struct sheaf *sheaf, uintptr_t *cursor,
			struct spot *child)
{
	if (*cursor == sheaf->node.count)
		return false;
	spot_init(child, NULL, 1);
	child->kind = SPOT_LEAF;
	child->holds = true;
	child->value = sheaf_values(sheaf)[*cursor];
	child->tail = sheaf_ending(sheaf, *cursor);
	child->tail_size = sheaf_ending_size(sheaf, (*cursor)++);
	return true;
}

/* A spot's @own counts the bytes that lead to it and through its label. */
static bool burst_child(const struct tries *tries, const struct spot *parent,
			uintptr_t *cursor, struct spot *child)
{
	const struct hub *hub = parent ? parent->node : NULL;
	const struct node *node = hub ? NULL : tries->root;

	if (parent && parent->kind == SPOT_GROUP)
		return sheaf_child(parent->node, cursor, child);
	for (; hub && !node && *cursor <= U8_MAX + 1; ++*cursor)
		if (!*cursor || hub->way[*cursor - 1])
			node = hub->child[*cursor ? hub->way[*cursor - 1] : 0];
	if (!node)
		return false;
	spot_init(child, node, node->count);
	if (parent)
		spot_set_way(tries, child, 0, parent->own, *cursor - 1);
	if (node->is_element) {
		child->kind = SPOT_GROUP;
		return true;
	}
	child->tail = label_of(as_hub(node));
	child->tail_size = as_hub(node)->label_size;
	child->own = (parent ? parent->own + 1 : 0) + child->tail_size;
	child->links = as_hub(node)->ways;
	return true;
}

static bool burst_is_sound(const struct tries *tries, const struct spot *spot)
{
	const struct sheaf *sheaf = spot->node;
	const struct hub *hub = spot->node;
	u32 next = 1, byte;

	if (spot->kind == SPOT_GROUP)
		return sheaf->node.count <= min(sheaf->room, (u32)SHEAF_KEYS);
	if (spot->kind == SPOT_LEAF)
		return true;
	for (byte = 0; byte <= U8_MAX; byte++)
		if (hub->way[byte] && hub->way[byte] != next++)
			return false;
	return next == hub->ways && hub->ways <= hub->room;
}

const struct dictionary_ops burst_ops = {
	.find = burst_find,
	.add = burst_add,
	.remove = burst_remove,
	.clear = burst_clear,
	.rank = burst_rank,
	.child = burst_child,
	.is_sound = burst_is_sound,
};
