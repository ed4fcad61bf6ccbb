// SPDX-License-Identifier: GPL-2.0
/* Changes and exact lookups, for every structure. */

#include <stdlib.h>

#include "dictionary.h"

static inline void **find(const struct tries *tries, const void *key, size_t size)
{
	if (size > TRIES_KEY_MAX || (tries->symbols <= U8_MAX &&
				     keys_known_bytes(tries, key, size) < size))
		return NULL;
	return tries->ops->find(tries, key ?: "", size);
}

/**
 * tries_find() - look a key up
 * @tries: the dictionary
 * @key: any bytes
 * @size: how many
 * @value: gets the key's value, unless it is NULL
 *
 * Return: 1 if the key is there, or 0.
 */
int tries_find(const struct tries *tries, const void *key, size_t size,
	       void **value)
{
	void **place = find(tries, key, size);

	if (place && value)
		*value = *place;
	return !!place;
}

static int add(struct tries *tries, const void *bytes, size_t size, void *value)
{
	struct key key;
	int err;

	if (size > TRIES_KEY_MAX || tries->count == U32_MAX)
		return -E2BIG;
	if (keys_known_bytes(tries, bytes, size) < size)
		return -EILSEQ;
	key = key_of(tries, bytes ?: "", size);
	err = tries->ops->add(tries, &key, value);
	tries->count += !err;
	return err;
}

/**
 * tries_insert() - add a key, or replace its value
 * @tries: the dictionary
 * @key: any bytes
 * @size: how many
 * @value: is kept, and never looked at
 * @old: gets the value that is replaced, unless it is NULL
 *
 * Return: 0 if the key is new, 1 if it was there, -ENOMEM, -E2BIG or -EILSEQ.
 */
int tries_insert(struct tries *tries, const void *key, size_t size, void *value,
		 void **old)
{
	void **place, *unwanted;
	int result;

	old = old ?: &unwanted;
	if (tries->ops->insert) {
		if (size > TRIES_KEY_MAX)
			return -E2BIG;
		result = tries->ops->insert(tries, key ?: "", size, value, old);
		tries->count += !result;
		return result;
	}
	place = find(tries, key, size);
	if (!place)
		return add(tries, key, size, value);
	*old = *place;
	*place = value;
	return 1;
}

/**
 * tries_find_or_insert() - where a key's value is, which is NULL if the key had to be added
 * @tries: the dictionary, which forgets tries_weigh(), since it cannot see the value change
 * @key: any bytes
 * @size: how many
 * @value: gets the place, which lasts until the next change
 *
 * Return: as tries_insert().
 */
int tries_find_or_insert(struct tries *tries, const void *key, size_t size,
			 void ***value)
{
	int result;

	if (tries->ops->find_or_insert && size <= TRIES_KEY_MAX) {
		result = tries->ops->find_or_insert(tries, key ?: "", size, value);
		tries->count += !result;
	} else {
		*value = find(tries, key, size);
		result = *value ? 1 : add(tries, key, size, NULL);
	}
	if (result < 0)
		return result;
	*value = *value ?: find(tries, key, size);
	tries->weight = NULL;
	return result;
}

/**
 * tries_delete() - take a key out, which cannot fail
 * @tries: the dictionary
 * @key: any bytes
 * @size: how many
 * @value: gets the key's value, unless it is NULL
 *
 * Return: 1 if the key was there, or 0.
 */
int tries_delete(struct tries *tries, const void *key, size_t size, void **value)
{
	struct key digits;
	void *unwanted;

	if (tries->ops->erase) {
		if (size > TRIES_KEY_MAX ||
		    !tries->ops->erase(tries, key ?: "", size, value ?: &unwanted))
			return 0;
	} else {
		if (!tries_find(tries, key, size, value))
			return 0;
		digits = key_of(tries, key ?: "", size);
		tries->ops->remove(tries, &digits);
	}
	tries->count--;
	return 1;
}

/**
 * tries_count() - how many keys there are
 * @tries: the dictionary
 *
 * Return: that.
 */
size_t tries_count(const struct tries *tries)
{
	return tries->count;
}

/* Entries to be added, and the first @added of @log, which have been. */
struct bulk {
	struct tries *tries;
	const struct tries_entry **log;
	size_t added;
};

static int add_if_new(struct bulk *bulk, const struct tries_entry *entry)
{
	int err;

	if (find(bulk->tries, entry->key, entry->size))
		return 0;
	err = tries_insert(bulk->tries, entry->key, entry->size, entry->value,
			   NULL);
	if (!err)
		bulk->log[bulk->added++] = entry;
	return err;
}

static int add_from_middle(struct bulk *bulk, const struct tries_entry **entry,
			   size_t count)
{
	size_t half = count / 2;

	if (!count)
		return 0;
	return add_if_new(bulk, entry[half])		  ?:
		       add_from_middle(bulk, entry, half) ?:
		       add_from_middle(bulk, entry + half + 1, count - half - 1);
}

static int compare_entries(const void *a, const void *b)
{
	const struct tries_entry *x = *(const void *const *)a,
				 *y = *(const void *const *)b;

	return compare_bytes(x->key ?: "", x->size, y->key ?: "", y->size);
}

/* First the keys, which can be taken out again; then the values that stand, which cannot fail. */
static int insert_all(struct tries *tries, const struct tries_entry *entry,
		      size_t count, bool balanced)
{
	struct heap heap = { tries->heap.allocator };
	size_t size = (1 + balanced) * count * sizeof(entry), i;
	struct bulk bulk = { tries, heap_take(&heap, size) };
	int err = 0;

	if (!bulk.log)
		return -ENOMEM;
	for (i = 0; !err && i < count; i++) {
		if (balanced)
			bulk.log[count + i] = &entry[i];
		else
			err = add_if_new(&bulk, &entry[i]);
	}
	if (balanced) {
		qsort(bulk.log + count, count, sizeof(entry), compare_entries);
		err = add_from_middle(&bulk, bulk.log + count, count);
	}
	while (err && bulk.added--)
		tries_delete(tries, bulk.log[bulk.added]->key,
			     bulk.log[bulk.added]->size, NULL);
	for (i = 0; !err && bulk.added < count && i < count; i++)
		tries_insert(tries, entry[i].key, entry[i].size, entry[i].value,
			     NULL);
	heap_give(&heap, bulk.log, size);
	return err;
}

/**
 * tries_insert_all() - insert many keys, or none of them
 * @tries: the dictionary
 * @entry: in any order; of two with one key, the later one's value stands
 * @count: how many
 *
 * Return: 0, -ENOMEM, -E2BIG or -EILSEQ.
 */
int tries_insert_all(struct tries *tries, const struct tries_entry *entry,
		     size_t count)
{
	return insert_all(tries, entry, count, tries->balanced);
}

/* For keys that may come in order, which makes a tree lopsided but suits buckets. */
int dictionary_insert_balanced(struct tries *tries,
			       const struct tries_entry *entry, size_t count)
{
	return insert_all(tries, entry, count, tries->ops != &burst_ops);
}

/* The copies of the keys move while they are gathered, so entries point to them only after. */
struct gathering {
	struct tries_entry *entry;
	struct pile keys;
	size_t count, used;
	bool borrows;
};

static int gather(const struct tries_entry *entry, void *context)
{
	struct gathering *all = context;

	all->entry[all->count++] = *entry;
	if (all->borrows)
		return 0;
	if (!pile_reserve(&all->keys, all->used + entry->size + 1))
		return -ENOMEM;
	memcpy((u8 *)all->keys.bytes + all->used, entry->key, entry->size);
	all->used += entry->size;
	return 0;
}

/**
 * tries_join() - insert all of another dictionary's keys, or none of them
 * @tries: the dictionary
 * @other: of any structure; its values stand, and it stays as it is
 *
 * Return: as tries_insert_all(), or -EINVAL if only @tries borrows its keys.
 */
int tries_join(struct tries *tries, const struct tries *other)
{
	struct gathering all = { .keys.heap = { tries->heap.allocator },
				 .borrows = tries->borrows };
	size_t size = other->count * sizeof(*all.entry), used = 0, i;
	int err;

	if (tries->borrows && !other->borrows)
		return -EINVAL;
	all.entry = heap_take(&all.keys.heap, size);
	err = all.entry ? tries_scan(other, gather, &all) : -ENOMEM;
	for (i = 0; !err && !all.borrows && i < all.count;
	     used += all.entry[i++].size)
		all.entry[i].key = (u8 *)all.keys.bytes + used;
	err = err ?: dictionary_insert_balanced(tries, all.entry, all.count);
	heap_give(&all.keys.heap, all.entry, size);
	pile_free(&all.keys);
	return err;
}
