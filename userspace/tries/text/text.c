// SPDX-License-Identifier: GPL-2.0
/* The texts under an index, and its life. */

#include "text.h"

static const struct text_ops *const kinds[] = {
	&suffix_array_ops, &suffix_tree_ops, &text_patricia_ops,
	&text_ternary_ops, &text_bst_ops,
};

const struct tries_structure *text_structure(size_t index)
{
	return index < ARRAY_SIZE(kinds) ? &kinds[index]->about : NULL;
}

/* Which text has this position. */
u32 text_at(const struct tries_text *index, u32 position)
{
	u32 low = 0, high = index->texts;

	while (high - low > 1) {
		u32 middle = low + (high - low) / 2;

		if (index->start[middle] <= position)
			low = middle;
		else
			high = middle;
	}
	return low;
}

struct tries_substring text_substring(const struct tries_text *index,
				      u32 position, u32 length)
{
	u32 text = text_at(index, position);

	return (struct tries_substring){ text, position - index->start[text],
					 length };
}

/* As memcmp(), of the suffix's first @size bytes. */
int text_compare(const struct tries_text *index, u32 position,
		 const u8 *pattern, size_t size)
{
	size_t same = 0;

	if (!index->gaps)
		same = shared_bytes(index->bytes + position,
				    index->size - position, pattern, size);
	while (same < size && text_symbol(index, position + same) == pattern[same])
		same++;
	return same < size ? text_symbol(index, position + same) - pattern[same] :
			     0;
}

int text_refuse_several(const struct tries_text *index, const char **why)
{
	if (index->texts == 1)
		return 0;
	return refuse(-EINVAL,
		      "this index takes one text; suffix-tree and suffix-array take several",
		      why);
}

int text_refuse_slow(const char **why)
{
	return refuse(-ETIME,
		      "the text is too repetitive or too orderly for this index, whose build would take quadratic time; use suffix-array or suffix-tree",
		      why);
}

static size_t gaps_size(const struct tries_text *index)
{
	return index->size / CHAR_BIT + 1;
}

static int join(struct tries_text *index, const struct tries_span *text)
{
	u8 *bytes;
	u32 i;

	index->gaps = heap_take_clear(&index->heap, gaps_size(index));
	bytes = index->gaps ? heap_take_clear(&index->heap, index->size) : NULL;
	index->bytes = bytes;
	if (!bytes)
		return -ENOMEM;
	for (i = 0; i < index->texts; i++) {
		u32 gap = index->start[i + 1] - 1;

		if (text[i].size)
			memcpy(bytes + index->start[i], text[i].bytes,
			       text[i].size);
		index->gaps[gap / CHAR_BIT] |= 1 << gap % CHAR_BIT;
	}
	return 0;
}

static int take_texts(struct tries_text *index, const struct tries_span *text)
{
	u32 i;

	index->start = take_positions(&index->heap, index->texts + 1);
	if (!index->start)
		return -ENOMEM;
	index->start[0] = 0;
	for (i = 0; i < index->texts; i++)
		index->start[i + 1] = index->start[i] + text[i].size + 1;
	index->size = index->start[i] - 1;
	index->bytes = text->bytes ?: "";
	if (index->texts > 1 && join(index, text))
		return -ENOMEM;

	index->suffixes = index->words ? 0 : index->size - (index->texts - 1);
	for (i = 0; index->words && i < index->size; i++)
		index->suffixes += text_is_indexed(index, i);
	return 0;
}

static bool are_too_long(const struct tries_span *text, size_t texts)
{
	size_t room = TRIES_TEXT_MAX + 1;

	for (; texts--; room -= text++->size + 1)
		if (text->size >= room)
			return true;
	return false;
}

/* An index with its texts, yet to be built. Whatever the result, it is for tries_text_free(). */
int text_begin(struct tries_text **index, const struct text_ops *ops,
	       const struct tries_span *text, size_t texts,
	       const struct tries_text_setup *setup, const char **why)
{
	struct heap heap = heap_of(setup ? setup->allocator : NULL);
	const char *const *option = setup ? setup->options : NULL;
	bool words = false;

	*index = NULL;
	for (; option && *option; option++)
		if (!option_flag(option_value(*option, "words") ?: "", &words))
			return refuse(-EINVAL,
				      "a text index has one option, words=yes or no",
				      why);
	if (!texts)
		return refuse(-EINVAL, "there is no text", why);
	if (are_too_long(text, texts))
		return refuse(-E2BIG, "an index holds less than 2 GiB of text",
			      why);

	*index = heap_take(&heap, sizeof(**index));
	if (!*index)
		return -ENOMEM;
	**index = (struct tries_text){ ops, heap, setup, .texts = texts,
				       .words = words };
	return take_texts(*index, text);
}

/**
 * tries_text_new() - index one text or several
 * @index: the result
 * @name: of a structure
 * @text: their bytes must last, unchanged, as long as the index
 * @texts: how many
 * @setup: or NULL
 * @why: gets a lasting text for any failure but -ENOMEM, unless it is NULL
 *
 * Return: 0, -ENOENT, -EINVAL, -E2BIG, -ENOMEM, or -ETIME if this structure
 * would take too long over this text.
 */
int tries_text_new(struct tries_text **index, const char *name,
		   const struct tries_span *text, size_t texts,
		   const struct tries_text_setup *setup, const char **why)
{
	size_t kind = 0;
	int err;

	*index = NULL;
	while (kind < ARRAY_SIZE(kinds) && strcmp(name, kinds[kind]->about.name))
		kind++;
	if (kind == ARRAY_SIZE(kinds))
		return refuse(-ENOENT, "there is no such text index", why);
	err = text_begin(index, kinds[kind], text, texts, setup, why) ?:
		      kinds[kind]->build(*index, why);
	if (!err) {
		(*index)->setup = NULL;
		return 0;
	}
	tries_text_free(*index);
	*index = NULL;
	return err;
}

/**
 * tries_text_free() - free an index
 * @index: or NULL
 */
void tries_text_free(struct tries_text *index)
{
	if (!index)
		return;
	if (index->ops->clear)
		index->ops->clear(index);
	suffix_array_drop(index);
	if (index->gaps)
		heap_give(&index->heap, index->bytes, index->size);
	heap_give(&index->heap, index->gaps, gaps_size(index));
	give_positions(&index->heap, index->start, index->texts + 1);
	heap_give(&index->heap, index, sizeof(*index));
}

/**
 * tries_text_draw() - print a tree for Graphviz
 * @index: the index
 * @out: where
 *
 * Return: 0, -ENOMEM, -EIO, or -EOPNOTSUPP for an array.
 */
int tries_text_draw(const struct tries_text *index, FILE *out)
{
	return index->ops->draw ? index->ops->draw(index, out) : -EOPNOTSUPP;
}
