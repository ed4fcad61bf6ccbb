// SPDX-License-Identifier: GPL-2.0
/* A key with its value, and buckets of them. A bucket's count is in its first. */

#include "dictionary.h"

static bool copies_keys(const struct tries *tries)
{
	return !tries->borrows && tries->style != STYLE_EXISTENCE;
}

/* In an existence trie it has only the value. */
struct element *element_new(struct tries *tries, const struct key *key, void *value)
{
	size_t copied = copies_keys(tries) ? key->size : 0;
	struct element *element =
		heap_take(&tries->heap, offsetof(struct element, copy) + copied);

	if (!element)
		return NULL;
	element->node = (struct node){ 1, true };
	element->next = NULL;
	element->value = value;
	element->size = key->size;
	element->bytes = tries->borrows ?
				 key->bytes :
				 memcpy(element->copy, key->bytes, copied);
	return element;
}

void element_free(struct tries *tries, struct element *element)
{
	if (element)
		heap_give(&tries->heap, element,
			  offsetof(struct element, copy) +
				  (copies_keys(tries) ? element->size : 0));
}

void synonyms_add(struct element **head, struct element *element)
{
	for (; *head && compare_bytes((*head)->bytes, (*head)->size,
				      element->bytes, element->size) < 0;
	     head = &(*head)->next)
		(*head)->node.count++;
	element->next = *head;
	element->node.count = 1 + (*head ? (*head)->node.count : 0);
	*head = element;
}

/* It is there. */
void synonyms_remove(struct tries *tries, struct element **head,
		     const struct key *key)
{
	struct element *gone;

	for (; (*head)->next && !element_is(*head, key->bytes, key->size);
	     head = &(*head)->next)
		(*head)->node.count--;
	gone = *head;
	*head = gone->next;
	element_free(tries, gone);
}

void synonyms_free(struct tries *tries, struct element *head)
{
	while (head) {
		struct element *next = head->next;

		element_free(tries, head);
		head = next;
	}
}

size_t synonyms_rank(const struct element *head, const struct key *key,
		     bool or_prefixed)
{
	size_t rank = 0;

	for (; head && is_before(head->bytes, head->size, key, or_prefixed);
	     head = head->next)
		rank++;
	return rank;
}

static void set_leaf(const struct tries *tries, struct position *position,
		     const struct element *element)
{
	position->kind = POSITION_LEAF;
	position->holds = true;
	position->value = element->value;
	position->element = tries->style == STYLE_EXISTENCE ? NULL : element;
}

/* @position has had position_init(). */
void position_set_bucket(const struct tries *tries, struct position *position,
			 const struct element *head)
{
	if (head->next)
		position->kind = POSITION_GROUP;
	else
		set_leaf(tries, position, head);
}

bool position_next_in_bucket(const struct tries *tries,
			     const struct position *bucket, uintptr_t *cursor,
			     struct position *child)
{
	const struct element *last = (const void *)*cursor;
	const struct element *element = last ? last->next : bucket->node;

	if (!element)
		return false;
	*cursor = (uintptr_t)element;
	position_init(child, element, 1);
	set_leaf(tries, child, element);
	return true;
}
