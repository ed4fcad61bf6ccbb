/* SPDX-License-Identifier: GPL-2.0 */
/* What the dictionaries share. */
#ifndef _TRIES_DICTIONARY_H
#define _TRIES_DICTIONARY_H

#include "ops.h"
#include "pool.h"

/* Digits count from 1, so that the end of a key comes before them all. */
#define KEY_END 0U
#define NO_DIGIT_INDEX U32_MAX

#define RADIX_BITS 20
#define RADIX_MAX (1U << RADIX_BITS)
#define CHOSEN_MAX 64

enum sampling {
	SAMPLE_LEFT,
	SAMPLE_RIGHT,
	SAMPLE_ENDS,
	SAMPLE_RANDOM,
	SAMPLE_CHOSEN
};

/* Where a multiway or ternary trie has its keys, and how it skips digits. */
enum style {
	STYLE_EXISTENCE, /* nowhere: a key is its path */
	STYLE_LEAVES, /* it skips none */
	STYLE_NUMBERS, /* a branch says which digit it tests */
	STYLE_SKIPS, /* or how many it skips */
	STYLE_LABELS, /* and which those are, by a key below it */
};

/**
 * struct tries - a dictionary
 * @ops: its kind of structure
 * @root: that's own, as is @extra
 * @extra: a table at the root, or of all links
 * @count: keys
 * @heap: its memory
 * @pool: for its branches, from @heap
 * @weight: from tries_weigh(), or NULL
 * @weight_context: for that
 * @form: of a multiway node
 * @style: see there
 * @sampling: the order in which digits are tested
 * @seed: for SAMPLE_RANDOM
 * @chosen_count: for SAMPLE_CHOSEN, the levels whose digit was chosen
 * @chosen: those digits, from 0
 * @chosen_sorted: the same, ascending
 * @levels: at most, or 0
 * @root_digits: how many the table at a ternary trie's root takes
 * @balanced: tries_insert_all() sorts, and begins in the middle
 * @borrows: keys are not copied
 * @symbols: bytes that keys may have
 * @radix: of the digits
 * @base: of the units that symbols and digits are made of
 * @width: units in a symbol
 * @span: units in a digit, but for a key's last, which may have fewer
 * @last_digit: the highest; more than @radix if there are short ones
 * @symbol: of each byte, or -1
 * @byte: of each symbol
 * @spelling: the units of each byte, from 0
 */
struct tries {
	const struct dictionary_ops *ops;
	void *root, *extra;
	size_t count;
	struct heap heap;
	struct pool pool;
	double (*weight)(void *value, void *context);
	void *weight_context;

	const struct form *form;
	enum style style;
	enum sampling sampling;
	u64 seed;
	u32 chosen_count, chosen[CHOSEN_MAX], chosen_sorted[CHOSEN_MAX];
	u32 levels, root_digits;
	bool balanced, borrows;

	u32 symbols, radix, base, width, span, last_digit;
	short symbol[256];
	u8 byte[256];
	u8 spelling[256][CHAR_BIT];
};

/**
 * struct key - a key as digits
 * @bytes: the key
 * @size: of @bytes
 * @digits: from this level on it has only KEY_END
 * @start: with SAMPLE_RANDOM, level i tests digit @start + i * @step
 * @step: see @start
 * @is_padded: a short last digit is filled up with the highest unit
 */
struct key {
	const u8 *bytes;
	u32 size, digits;
	u32 start, step;
	bool is_padded;
};

/*
 * How every node begins. @count is of the keys in it and below it. Only a digital
 * search tree has a @fingerprint, of the node's own key.
 */
struct node {
	u32 count;
	bool is_element;
	u16 fingerprint;
};

/* @next leads on through a bucket of synonyms, in order. */
struct element {
	struct node node;
	struct element *next;
	void *value;
	const u8 *bytes;
	u32 size;
	u8 copy[];
};

/**
 * struct position - a node as the shared code sees it
 * @node: the structure's own, as are @own and @partial
 * @own: for that
 * @partial: likewise
 * @kind: a group is only a way to reach its children. A header tests
 *	nothing, and a link up is no node but ends a search
 * @count: keys in it and below it
 * @links: that it has room for
 * @number: the digit or bit that it tests, for drawing; or NO_DIGIT_INDEX
 * @holds: it has a key of its own, with @value
 * @is_aside: it is on its parent's level, so the edge to it takes no digit
 * @value: see @holds
 * @element: that key, or one to draw; NULL if keys are spelled by their paths
 * @byte: what the edge to it adds to such a key, or -1
 * @tail: and after that
 * @tail_size: of @tail
 * @digit_index: every key here has, at this digit, one from @low to @high; or NO_DIGIT_INDEX
 * @low: see @digit_index
 * @high: likewise
 * @bits: with no @digit_index, the edge to it is @low - 1 in this many bits, for drawing
 */
struct position {
	const void *node;
	u32 own, partial;
	enum {
		POSITION_BRANCH,
		POSITION_LEAF,
		POSITION_GROUP,
		POSITION_HEADER,
		POSITION_LINK_UP
	} kind;
	u32 count, links, number;
	bool holds, is_aside;
	void *value;
	const struct element *element;
	int byte;
	const u8 *tail;
	u32 tail_size;
	u32 digit_index, low, high, bits;
};

/* catalog.c */
const struct tries_structure *dictionary_structure(size_t index);

/* keys.c */
const char *keys_spell(struct tries *tries);
size_t keys_known_bytes(const struct tries *tries, const u8 *bytes, size_t size);
struct key key_general_of(const struct tries *tries, const u8 *bytes, u32 size);
u32 key_general_digit(const struct tries *tries, const struct key *key, u32 level);
u32 digit_bytes(const struct tries *tries, u32 digit, u32 position,
		u32 *partial, u8 *bytes);
u32 key_mismatch(const struct tries *tries, const struct key *a,
		 const struct key *b, u32 from);
void key_print_digit(const struct tries *tries, u32 digit, FILE *out);

/* element.c */
struct element *element_new(struct tries *tries, const struct key *key,
			    void *value);
void element_free(struct tries *tries, struct element *element);
void synonyms_add(struct element **head, struct element *element);
void synonyms_remove(struct tries *tries, struct element **head,
		     const struct key *key);
void synonyms_free(struct tries *tries, struct element *head);
size_t synonyms_rank(const struct element *head, const struct key *key,
		     bool or_prefixed);
void position_set_bucket(const struct tries *tries, struct position *position,
			 const struct element *head);
bool position_next_in_bucket(const struct tries *tries,
			     const struct position *bucket, uintptr_t *cursor,
			     struct position *child);

/* order.c */
int dictionary_range(const struct tries *tries, const u8 *prefix, size_t size,
		     size_t *first, size_t *count);

/* soundness.c */
bool dictionary_is_sound(const struct tries *tries);

static inline void *node_take(struct tries *tries, size_t size)
{
	return pool_take(&tries->pool, &tries->heap, size);
}

static inline void node_give(struct tries *tries, void *node, size_t size)
{
	pool_give(&tries->pool, &tries->heap, node, size);
}

static inline bool digits_are_bytes(const struct tries *tries)
{
	return tries->width == 1 && tries->span == 1;
}

/* How many bytes lie wholly in so many digits, if none is short. */
static inline size_t keys_whole_bytes(const struct tries *tries, u32 digits)
{
	return (size_t)digits * tries->span / tries->width;
}

/* Whether level i simply tests unit i. */
static inline bool has_plain_digits(const struct tries *tries)
{
	return tries->sampling == SAMPLE_LEFT && tries->span == 1;
}

static inline struct key key_of(const struct tries *tries, const u8 *bytes,
				u32 size)
{
	if (unlikely(!has_plain_digits(tries)))
		return key_general_of(tries, bytes, size);
	return (struct key){ bytes, size, size * tries->width };
}

/*
 * What a rank descends by. A prefix may end inside a digit, and the last keys
 * that have it are then below the highest digit that begins so.
 */
static inline struct key key_for_rank(const struct key *key, bool or_prefixed)
{
	struct key bound = *key;

	bound.is_padded = or_prefixed;
	return bound;
}

static inline u32 key_unit(const struct tries *tries, const struct key *key,
			   u32 index)
{
	if (tries->width == 1)
		return tries->spelling[key->bytes[index]][0];
	if (tries->width == CHAR_BIT)
		return tries->spelling[key->bytes[index / CHAR_BIT]][index % CHAR_BIT];
	return tries->spelling[key->bytes[index / tries->width]][index % tries->width];
}

/* The digit that a trie tests at @level. */
static inline u32 key_digit(const struct tries *tries, const struct key *key,
			    u32 level)
{
	if (level >= key->digits)
		return KEY_END;
	if (unlikely(!has_plain_digits(tries)))
		return key_general_digit(tries, key, level);
	return 1 + key_unit(tries, key, level);
}

static inline struct key element_key(const struct tries *tries,
				     const struct element *element)
{
	return key_of(tries, element->bytes, element->size);
}

static inline bool element_is(const struct element *element, const u8 *bytes,
			      u32 size)
{
	if (element->size != size)
		return false;
	/* Two words that may overlap are quicker than a call. */
	if (size >= 4 && size <= 8)
		return !memcmp(element->bytes, bytes, 4) &&
		       !memcmp(element->bytes + size - 4, bytes + size - 4, 4);
	return !memcmp(element->bytes, bytes, size);
}

/* As a rank counts it. */
static inline bool is_before(const u8 *bytes, u32 size, const struct key *key,
			     bool or_prefixed)
{
	if (or_prefixed)
		return compare_bytes(bytes, min(size, key->size), key->bytes,
				     key->size) <= 0;
	return compare_bytes(bytes, size, key->bytes, key->size) < 0;
}

static inline struct element *as_element(const struct node *node)
{
	return (struct element *)node;
}

static inline u32 count_of(const struct node *node)
{
	return node ? node->count : 0;
}

static inline void **synonyms_find(struct element *head, const u8 *bytes, u32 size)
{
	while (head && !element_is(head, bytes, size))
		head = head->next;
	return head ? &head->value : NULL;
}

static inline void position_init(struct position *position, const void *node,
				 u32 count)
{
	*position = (struct position){ node, .count = count,
				       .number = NO_DIGIT_INDEX, .byte = -1,
				       .digit_index = NO_DIGIT_INDEX };
}

/*
 * It is reached by this digit. An existence trie's keys are spelled so: here, or
 * if a digit has several units by the walk, which has room for the bytes.
 */
static inline void position_set_edge(const struct tries *tries,
				     struct position *position, u32 partial,
				     u32 digit_index, u32 digit)
{
	position->digit_index = digit_index;
	position->low = digit;
	position->high = digit;
	if (tries->style != STYLE_EXISTENCE || digit == KEY_END)
		return;
	position->partial = partial;
	if (tries->span > 1)
		return;
	position->partial = partial * tries->base + digit - 1;
	if ((digit_index + 1) % tries->width)
		return;
	position->byte = tries->byte[position->partial];
	position->partial = 0;
}

#endif
