// SPDX-License-Identifier: GPL-2.0
/* All that needs the keys' order rests on two things: a key's rank, and the keys from a rank. */

#include "iterator.h"
#include "utf8.h"

/* So many keys are stepped over in about the time that it takes to select one. */
#define SHORT_SKIP 16

static int rank_of(const struct tries *tries, const void *bytes, size_t size,
		   bool or_prefixed, size_t *rank)
{
	struct key key;

	if (tries->sampling != SAMPLE_LEFT)
		return -EOPNOTSUPP;
	if (size > TRIES_KEY_MAX)
		return -E2BIG;
	if (keys_known_bytes(tries, bytes, size) < size)
		return -EILSEQ;
	key = key_of(tries, bytes ?: "", size);
	*rank = tries->ops->rank(tries, &key, or_prefixed);
	return 0;
}

/**
 * tries_rank() - how many keys are smaller than one, which need not be there
 * @tries: the dictionary
 * @key: any bytes
 * @size: how many
 * @rank: the result
 *
 * Return: 0, -EOPNOTSUPP, -E2BIG or -EILSEQ.
 */
int tries_rank(const struct tries *tries, const void *key, size_t size,
	       size_t *rank)
{
	return rank_of(tries, key, size, false, rank);
}

/* The ranks of the keys with a prefix. */
int dictionary_range(const struct tries *tries, const u8 *prefix, size_t size,
		     size_t *first, size_t *count)
{
	int err;

	*first = 0;
	*count = 0;
	err = rank_of(tries, prefix, size, false, first) ?:
		      rank_of(tries, prefix, size, true, count);
	*count -= *first;
	return err == -EOPNOTSUPP ? err : 0;
}

/* Each visit comes after passing over *@skip keys, which @visit may set anew. */
static int visit_after(const struct tries *tries, size_t *skip, size_t count,
		       tries_visit_fn visit, void *context)
{
	bool descend = true;
	struct frame *frame;
	struct iterator iter;
	int result = 0;

	iterator_begin(&iter, tries);
	while (!result && count && (frame = iterator_next(&iter, descend))) {
		descend = *skip < frame->position.count;
		if (!descend) {
			*skip -= frame->position.count;
		} else if (frame->position.holds) {
			struct tries_entry entry = iterator_entry(&iter, frame);

			result = visit(&entry, context);
			count--;
		}
	}
	return iterator_end(&iter) ?: result;
}

static int visit_from(const struct tries *tries, size_t rank, size_t count,
		      tries_visit_fn visit, void *context)
{
	return visit_after(tries, &rank, count, visit, context);
}

/**
 * tries_scan() - visit every key, in the structure's own order
 * @tries: the dictionary
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: 0, what @visit stopped with, or -ENOMEM.
 */
int tries_scan(const struct tries *tries, tries_visit_fn visit, void *context)
{
	if (tries->ops->walk)
		return tries->ops->walk(tries, &NO_SKIP, visit, context);
	return visit_from(tries, 0, tries->count, visit, context);
}

/**
 * tries_select() - visit keys in order, from the one with a given rank
 * @tries: the dictionary
 * @rank: 0 is the smallest
 * @count: how many at most
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: as tries_scan(), or -EOPNOTSUPP.
 */
int tries_select(const struct tries *tries, size_t rank, size_t count,
		 tries_visit_fn visit, void *context)
{
	if (tries->sampling != SAMPLE_LEFT)
		return -EOPNOTSUPP;
	if (rank >= tries->count || !count)
		return 0;
	return (tries->ops->select ?: visit_from)(tries, rank,
						  min(count, tries->count - rank),
						  visit, context);
}

/**
 * tries_prefixed() - visit the keys with a prefix, in order
 * @tries: the dictionary
 * @prefix: any bytes; none for all keys
 * @size: how many
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: as tries_select().
 */
int tries_prefixed(const struct tries *tries, const void *prefix, size_t size,
		   tries_visit_fn visit, void *context)
{
	size_t first, count;

	return dictionary_range(tries, prefix, size, &first, &count) ?:
		       tries_select(tries, first, count, visit, context);
}

/* It goes on at @rank, which is @passed keys after the next. @result is @visit's. */
struct walk {
	const struct tries *tries;
	const struct skip *skip;
	tries_visit_fn visit;
	void *context;
	struct pile bound;
	size_t rank, passed;
	int result;
};

/* Of the first key after @key that the skip does not rule out. */
static int rank_past_skip(struct walk *walk, const u8 *key, size_t *rank)
{
	u32 shared = walk->skip->shared, byte = walk->skip->byte;
	u8 *bound;

	while (byte <= U8_MAX && walk->tries->symbol[byte] < 0)
		byte++;
	if (byte > U8_MAX)
		return rank_of(walk->tries, key, shared, true, rank);
	if (!pile_reserve(&walk->bound, shared + 1))
		return -ENOMEM;
	bound = memcpy(walk->bound.bytes, key, shared);
	bound[shared] = byte;
	return rank_of(walk->tries, bound, shared + 1, false, rank);
}

/* A structure with its own select is stopped at each long skip, and begun again. */
static int visit_and_skip(const struct tries_entry *entry, void *context)
{
	struct walk *walk = context;
	size_t next;

	if (walk->passed) {
		walk->passed--;
		return 0;
	}
	next = ++walk->rank;
	walk->result = walk->visit(entry, walk->context);
	if (!walk->result && walk->skip->shared < entry->size)
		walk->result = rank_past_skip(walk, entry->key, &walk->rank);
	walk->passed = walk->rank - next;
	if (walk->passed <= SHORT_SKIP || !walk->tries->ops->select)
		return !!walk->result;
	walk->passed = 0;
	return 1;
}

/* The keys in order. @visit sets *@skip each time, and is spared most of what that rules out. */
int dictionary_walk(const struct tries *tries, const struct skip *skip,
		    tries_visit_fn visit, void *context)
{
	u8 own_bound[256];
	struct walk walk = { tries, skip, visit, context,
			     PILE_IN(own_bound, &tries->heap) };
	int err;

	if (tries->sampling != SAMPLE_LEFT)
		return -EOPNOTSUPP;
	if (tries->ops->walk)
		return tries->ops->walk(tries, skip, visit, context);
	do
		err = tries->ops->select ?
			      tries_select(tries, walk.rank, SIZE_MAX,
					   visit_and_skip, &walk) :
			      visit_after(tries, &walk.passed, tries->count,
					  visit_and_skip, &walk);
	while (err > 0 && !walk.result);
	pile_free(&walk.bound);
	return walk.result ?: err;
}

/* What a key has in common with @bytes. */
struct likeness {
	const u8 *bytes;
	size_t size, shared;
	bool is_whole;
	void *value;
};

static int liken(const struct tries_entry *entry, void *context)
{
	struct likeness *to = context;

	to->shared = shared_bytes(entry->key, entry->size, to->bytes, to->size);
	to->is_whole = to->shared == entry->size;
	to->value = entry->value;
	return 0;
}

/* @size, or if that is inside a letter of UTF-8, where the letter begins. */
static size_t whole_letters(const struct tries_entry *entry, size_t size)
{
	const u8 *key = entry->key;
	size_t back;

	for (back = 1; back <= min_t(size_t, size, 3); back++)
		if (utf8_length(key + size - back, entry->size - size + back) >
		    back)
			return size - back;
	return size;
}

/* The keys from @first to the one of rank @last have a prefix of @size bytes. */
struct completion {
	const struct tries *tries;
	size_t size, last;
	tries_visit_fn visit;
	void *context;
	const struct tries_entry *first;
};

static int complete_to(const struct tries_entry *last, void *context)
{
	const struct completion *job = context;
	const struct tries_entry *first = job->first;
	size_t size = shared_bytes(first->key, first->size, last->key, last->size);

	if (size == first->size)
		return job->visit(first, job->context);
	size = min(whole_letters(first, size), whole_letters(last, size));
	return job->visit(&(struct tries_entry){ first->key, max(size, job->size) },
			  job->context);
}

static int complete_from(const struct tries_entry *first, void *context)
{
	struct completion *job = context;

	job->first = first;
	return tries_select(job->tries, job->last, 1, complete_to, job);
}

/**
 * tries_complete() - extend a prefix as far as all its keys agree, in whole letters of UTF-8
 * @tries: the dictionary
 * @prefix: any bytes
 * @size: how many
 * @visit: gets the extension, with its value if it is a key; not called if no key has the prefix
 * @context: for @visit
 *
 * Return: as tries_select().
 */
int tries_complete(const struct tries *tries, const void *prefix, size_t size,
		   tries_visit_fn visit, void *context)
{
	size_t first, count;
	int err = dictionary_range(tries, prefix, size, &first, &count);

	if (err || !count)
		return err;
	return tries_select(tries, first, 1, complete_from,
			    &(struct completion){ tries, size, first + count - 1,
						  visit, context });
}

/**
 * tries_longest_prefix() - the longest key that a query begins with
 * @tries: the dictionary
 * @query: any bytes
 * @size: how many
 * @length: gets the key's size
 * @value: gets its value, unless it is NULL
 *
 * Return: 1, 0 if there is no such key, -ENOMEM or -EOPNOTSUPP.
 */
int tries_longest_prefix(const struct tries *tries, const void *query,
			 size_t size, size_t *length, void **value)
{
	struct likeness before = { query ?: "",
				   keys_known_bytes(tries, query,
						    min(size, TRIES_KEY_MAX)) };
	size_t rank;
	int err;

	/* It is the last key up to the query, or else a prefix of what the two share. */
	for (;; before.size = before.shared) {
		err = tries_rank(tries, query, before.size, &rank);
		if (err)
			return err;
		rank += tries_find(tries, query, before.size, NULL);
		if (!rank)
			return 0;
		err = tries_select(tries, rank - 1, 1, liken, &before);
		if (err)
			return err;
		if (before.is_whole)
			break;
	}
	*length = before.shared;
	if (value)
		*value = before.value;
	return 1;
}
