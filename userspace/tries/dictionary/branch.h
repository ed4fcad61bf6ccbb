/* SPDX-License-Identifier: GPL-2.0 */
/* A multiway node, whichever form holds its links. */
#ifndef _TRIES_BRANCH_H
#define _TRIES_BRANCH_H

#include "dictionary.h"

/* For KEY_END, 0 and 1. */
#define INLINE_LINKS 3

/**
 * struct branch - a node that tests one digit
 * @node: see there
 * @element: with STYLE_LABELS, one below; in a digital search tree, its own
 * @parent: or NULL. By this, no walk needs a stack that could fail to grow
 * @number: the digit that it tests, or with skips how many come before that
 * @digit: by which @parent leads here
 * @ways: children
 * @low: none has a lower digit
 * @high: nor a higher one
 * @links: the form's. With inline_form, the first of INLINE_LINKS
 */
struct branch {
	struct node node;
	struct element *element;
	struct branch *parent;
	u32 number, digit, ways, low, high;
	void *links;
};

/**
 * struct form - a way to map a branch's digits to its children
 * @slot: where the child is, or NULL
 * @add: for a digit that has none. Returns 0 or -ENOMEM
 * @remove: for one that has. With the last, all memory is given back
 * @next: the child with the least digit from *@digit on; or NULL to try each in turn
 * @count_links: as the textbooks count them
 * @is_sound: for tests; or NULL
 */
struct form {
	struct node **(*slot)(const struct tries *tries,
			      const struct branch *branch, u32 digit);
	int (*add)(struct tries *tries, struct branch *branch, u32 digit,
		   struct node *child);
	void (*remove)(struct tries *tries, struct branch *branch, u32 digit);
	struct node *(*next)(const struct tries *tries,
			     const struct branch *branch, u32 *digit);
	u32 (*count_links)(const struct tries *tries, const struct branch *branch);
	bool (*is_sound)(const struct branch *branch);
};

extern const struct form array_form, inline_form, chain_form, tree_form,
	bits_form, hash_form;

struct branch *branch_new(struct tries *tries, u32 number);
void branch_free(struct tries *tries, struct branch *branch);
int branch_add(struct tries *tries, struct branch *branch, u32 digit,
	       struct node *child);
void branch_set(struct tries *tries, struct branch *branch, u32 digit,
		struct node *child);
void branch_remove(struct tries *tries, struct branch *branch, u32 digit);
struct node *branch_next(const struct tries *tries, const struct branch *branch,
			 u32 *digit);
size_t branch_count_before(const struct tries *tries,
			   const struct branch *branch, u32 digit);
void branch_count_up(struct branch *branch, int change);
void branch_free_all(struct tries *tries, struct node *top,
		     const struct node *spared);
bool branch_is_sound(const struct tries *tries, const struct branch *branch);

static inline struct branch *as_branch(const struct node *node)
{
	return (struct branch *)node;
}

static inline struct node **inline_links(const struct branch *branch)
{
	return (struct node **)((u8 *)branch + offsetof(struct branch, links));
}

/*
 * Whether key_bit() may stand for key_digit(). Searches then have a loop of their
 * own: if it is short enough, a CPU begins the next while one waits for memory.
 */
static inline bool branches_on_bits(const struct tries *tries)
{
	return tries->form == &inline_form && tries->symbols > U8_MAX &&
	       tries->sampling == SAMPLE_LEFT;
}

static inline u32 key_bit(const u8 *bytes, u32 size, u32 level)
{
	if (unlikely(level / CHAR_BIT >= size))
		return KEY_END;
	return 1 + (bytes[level / CHAR_BIT] >> (~level % CHAR_BIT) & 1);
}

static inline struct node *branch_child(const struct tries *tries,
					const struct branch *branch, u32 digit)
{
	struct node **slot;

	if (tries->form == &inline_form)
		return inline_links(branch)[digit];
	if (!branch->ways || digit < branch->low || digit > branch->high)
		return NULL;
	slot = tries->form->slot(tries, branch, digit);
	return slot ? *slot : NULL;
}

static inline struct node *branch_first(const struct tries *tries,
					const struct branch *branch)
{
	return branch_next(tries, branch, &(u32){ KEY_END });
}

#endif
