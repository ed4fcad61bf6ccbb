// SPDX-License-Identifier: GPL-2.0
/*
 * A burst trie's keys that a Levenshtein automaton accepts. Once no edit is left,
 * a key must end as the query does. Those few endings are looked up by their tags,
 * so most buckets on the way are never read.
 */

#include "automaton.h"
#include "burst.h"

#define ENDINGS_MAX (2 * AUTOMATON_DISTANCE_MAX + 1)
/* How many children ahead memory is asked for, and what a usual bucket's suffixes take. */
#define FAR_AHEAD 6
#define NEAR_AHEAD 2
#define TEXT_LINES 6

/* @key has the bytes that lead to the current child. */
struct filter {
	const struct automaton *automaton;
	tries_visit_fn visit;
	void *context;
	u8 key[AUTOMATON_KEY_MAX];
};

static int visit_key(struct filter *filter, u32 depth, struct suffix suffix,
		     void *value)
{
	if (suffix.size > sizeof(filter->key) - depth)
		return 0;
	if (suffix.size)
		memcpy(filter->key + depth, suffix.bytes, suffix.size);
	return filter->visit(&(struct tries_entry){ filter->key,
						    depth + suffix.size, value },
			     filter->context);
}

static int filter_bucket(struct filter *filter, const struct bucket *bucket,
			 u32 depth, struct automaton_state state)
{
	const struct automaton *automaton = filter->automaton;
	u32 shortest = automaton->length -
		       min(automaton->length, automaton->distance + state.letters);
	u64 long_enough = 0;
	int result = 0;
	u32 i;

	for (i = 0; i < bucket->count; i++)
		long_enough |= (u64)(bucket_suffix(bucket, i).size >= shortest)
			       << i;
	for (; long_enough && !result; long_enough &= long_enough - 1) {
		u32 index = __ffs64(long_enough);
		struct suffix suffix = bucket_suffix(bucket, index);

		if (automaton_accepts(automaton,
				      automaton_read(automaton, state,
						     suffix.bytes, suffix.size)))
			result = visit_key(filter, depth, suffix,
					   bucket_values(bucket)[index]);
	}
	return result;
}

/* One of the query's endings, and where the search for it stands. */
struct ending {
	struct suffix suffix;
	struct place place;
	void *value;
};

/* Each ending's bucket is asked for before any is read. Returns how many have one. */
static u32 locate_endings(const struct automaton *automaton, struct fork *fork,
			  struct automaton_state state, struct ending *ending)
{
	u32 diagonals = state.bits >> automaton->distance * CHAR_BIT, count = 0;

	for (; diagonals; diagonals &= diagonals - 1) {
		u32 letter = state.letters + __ffs64(diagonals) - MAIN_DIAGONAL;
		struct suffix suffix = { automaton->query,
					 automaton->start[automaton->length] };
		struct place place = { fork, fork->child };

		if (letter > automaton->length)
			break;
		suffix = suffix_after(suffix, automaton->start[letter]);
		place.rest = suffix;
		if (suffix.size)
			place.link += fork_slot(fork, *suffix.bytes);
		while (place_step(&place))
			;
		if (!*place.link || is_fork(*place.link))
			continue;
		prefetch_lines(*place.link, BUCKET_TAG_LINES);
		ending[count++] = (struct ending){ suffix, place };
	}
	return count;
}

static int filter_endings(struct filter *filter, struct fork *fork, u32 depth,
			  struct automaton_state state)
{
	struct ending ending[ENDINGS_MAX];
	u32 count = locate_endings(filter->automaton, fork, state, ending);
	u32 found = 0, i, at;
	int result = 0;

	/* Those that are there move to the front, in order. */
	for (i = 0; i < count; i++) {
		struct ending next = ending[i];
		int index = bucket_find(*next.place.link, next.place.rest);

		if (index < 0)
			continue;
		next.value = bucket_values(*next.place.link)[index];
		for (at = found++;
		     at && compare_bytes(next.suffix.bytes, next.suffix.size,
					 ending[at - 1].suffix.bytes,
					 ending[at - 1].suffix.size) < 0;
		     at--)
			ending[at] = ending[at - 1];
		ending[at] = next;
	}
	for (i = 0; i < found && !result; i++)
		result = visit_key(filter, depth, ending[i].suffix,
				   ending[i].value);
	return result;
}

static const void *child_at(const struct fork *fork, int slot)
{
	return slot >= 0 && slot < fork->slots ? fork->child[slot] : NULL;
}

/* A far child's first lines; and a near one's label or suffixes, which those have located. */
static void prefetch_children(const struct fork *fork, int slot)
{
	const void *far = child_at(fork, slot + FAR_AHEAD);
	const void *near = child_at(fork, slot + NEAR_AHEAD);

	if (far)
		prefetch_lines(far,
			       is_fork(far) ? FORK_LINES : BUCKET_INDEX_LINES);
	if (is_fork(near))
		__builtin_prefetch(fork_label(as_fork(near)).bytes);
	else if (near)
		prefetch_lines(bucket_text(near), TEXT_LINES);
}

/* Each fork but the root adds to the key, whose room thus bounds the recursion. */
static int filter_child(struct filter *filter, const void *child, u32 depth,
			struct automaton_state state)
{
	struct suffix label;
	struct fork *fork;
	int result = 0, slot;

	if (!is_fork(child))
		return child ? filter_bucket(filter, child, depth, state) : 0;
	fork = as_fork(child);
	label = fork_label(fork);
	if (label.size > sizeof(filter->key) - depth)
		return 0;
	state = automaton_read(filter->automaton, state, label.bytes, label.size);
	if (!state.bits)
		return 0;
	memcpy(filter->key + depth, label.bytes, label.size);
	depth += label.size;
	/* Only after ASCII is it sure that a letter has ended. */
	if (!automaton_has_spare_edit(filter->automaton, state) &&
	    (!depth || filter->key[depth - 1] < 0x80))
		return filter_endings(filter, fork, depth, state);
	for (slot = -FAR_AHEAD; slot < 0; slot++)
		prefetch_children(fork, slot);
	for (slot = 0; slot < fork->slots && !result; slot++) {
		prefetch_children(fork, slot);
		result = filter_child(filter, fork->child[slot], depth, state);
	}
	return result;
}

int burst_filter(const struct tries *tries, const struct automaton *automaton,
		 tries_visit_fn visit, void *context)
{
	struct filter filter = { automaton, visit, context };

	return filter_child(&filter, tries->root, 0, automaton_start(automaton));
}
