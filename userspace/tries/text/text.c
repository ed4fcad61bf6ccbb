// SPDX-License-Identifier: GPL-2.0
/* The texts under an index, and its life. */

#include "letters.h"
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
	size_t same = shared_bytes(index->bytes + position,
				   index->size - position, pattern, size);

	/* A zero may have been a gap. */
	if (index->gaps && memchr(pattern, 0, same))
		same = 0;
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

static void copy_text(const struct tries_text *index, u8 *to, const u8 *from,
		      size_t size)
{
	size_t i;

	if (index->ignores_case)
		for (i = 0; i < size; i++)
			to[i] = folded_byte(from, size, i);
	else if (size)
		memcpy(to, from, size);
}

static int copy_texts(struct tries_text *index, const struct tries_span *text)
{
	u32 i;

	index->copy = heap_take(&index->heap, index->size);
	index->bytes = index->copy;
	if (!index->copy)
		return -ENOMEM;
	for (i = 0; i < index->texts; i++)
		copy_text(index, index->copy + index->start[i], text[i].bytes,
			  text[i].size);
	return 0;
}

static int mark_gaps(struct tries_text *index)
{
	u32 i;

	index->gaps = heap_take_clear(&index->heap, gaps_size(index));
	if (!index->gaps)
		return -ENOMEM;
	for (i = 1; i < index->texts; i++) {
		u32 gap = index->start[i] - 1;

		index->copy[gap] = 0;
		index->gaps[gap / CHAR_BIT] |= 1 << gap % CHAR_BIT;
	}
	return 0;
}

static bool has_base(const struct tries_text *index, char capital)
{
	return memchr(index->bytes, capital, index->size) ||
	       memchr(index->bytes, capital - 'A' + 'a', index->size);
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
	if ((index->texts > 1 || index->ignores_case) && copy_texts(index, text))
		return -ENOMEM;
	if (index->texts > 1 && mark_gaps(index))
		return -ENOMEM;
	index->is_rna = index->both_strands && !has_base(index, 'T') &&
			has_base(index, 'U');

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

static bool take_flag(const char *option, const char *name, bool *flag)
{
	const char *value = option_value(option, name);

	return value && option_flag(value, flag);
}

static int take_options(struct tries_text *index, const char *const *option,
			const char **why)
{
	for (; option && *option; option++)
		if (!take_flag(*option, "words", &index->words) &&
		    !take_flag(*option, "ignore-case", &index->ignores_case) &&
		    !take_flag(*option, "both-strands", &index->both_strands))
			return refuse(-EINVAL,
				      "a text index has the options words, ignore-case and both-strands, each yes or no",
				      why);
	if (index->words && index->both_strands)
		return refuse(-EINVAL,
			      "words have no other strand: choose words or both-strands",
			      why);
	return 0;
}

/* An index with its texts, yet to be built. Whatever the result, it is for tries_text_free(). */
int text_begin(struct tries_text **index, const struct text_ops *ops,
	       const struct tries_span *text, size_t texts,
	       const struct tries_text_setup *setup, const char **why)
{
	struct heap heap = heap_of(setup ? setup->allocator : NULL);
	struct tries_text begun = { ops, .setup = setup, .texts = texts };

	*index = NULL;
	if (take_options(&begun, setup ? setup->options : NULL, why))
		return -EINVAL;
	if (!texts)
		return refuse(-EINVAL, "there is no text", why);
	if (are_too_long(text, texts))
		return refuse(-E2BIG, "an index holds less than 2 GiB of text",
			      why);

	*index = heap_take(&heap, sizeof(**index));
	if (!*index)
		return -ENOMEM;
	**index = begun;
	(*index)->heap = heap;
	return take_texts(*index, text);
}

/**
 * tries_text_new() - index one text or several
 * @index: the result
 * @name: of a structure
 * @text: their bytes must last, unchanged, as long as the index
 * @texts: how many
 * @setup: or NULL. Its options are words, ignore-case and both-strands, each =yes or =no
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
	heap_give(&index->heap, index->copy, index->size);
	heap_give(&index->heap, index->gaps, gaps_size(index));
	give_positions(&index->heap, index->start, index->texts + 1);
	heap_give(&index->heap, index, sizeof(*index));
}

/**
 * tries_text_draw() - print a tree for Graphviz
 * @index: the index
 * @out: where
 *
 * Return: 0, -ENOMEM, -EIO, or -EOPNOTSUPP for an array or for both strands.
 */
int tries_text_draw(const struct tries_text *index, FILE *out)
{
	if (!index->ops->draw || index->both_strands)
		return -EOPNOTSUPP;
	return index->ops->draw(index, out);
}
