// SPDX-License-Identifier: GPL-2.0
/*
 * The suffix tree, built in linear time from the sorted suffixes, which stay as
 * its leaves. Its branches lie in postorder, so they need no links: a branch's
 * last child branch is just before it, and the one before that is just before
 * that one's descendants.
 */

#include "text.h"

/**
 * struct branch - a node that has children
 * @depth: bytes on the way to it
 * @leaf: the rank of its first leaf
 * @descendants: where they begin; at itself, if it has none
 */
struct branch {
	u32 depth, leaf, descendants;
};

/* A child, with the leaves from @leaf up to @end. Unless it @is_branch, that is one. */
struct child {
	u32 branch, leaf, end;
	bool is_branch;
};

/* Those of a branch that are still to come, from the last one back. */
struct children {
	const struct branch *parent;
	u32 branches_end, end;
};

static int count_branches(struct tries_text *index, const u32 *lcp)
{
	u32 own[256], open = 1, rank, *depth;
	struct pile stack = PILE_IN(own, &index->heap);

	own[0] = 0;
	index->own_count = 1;
	for (rank = 1; rank < index->suffixes &&
		       pile_reserve(&stack, (open + 1) * sizeof(*own));
	     rank++) {
		for (depth = stack.bytes; depth[open - 1] > lcp[rank];)
			open--;
		if (depth[open - 1] < lcp[rank]) {
			depth[open++] = lcp[rank];
			index->own_count++;
		}
	}
	pile_free(&stack);
	return rank < index->suffixes ? -ENOMEM : 0;
}

/* Branches that are still open wait at the far end of the same array. */
static void link_branches(const struct tries_text *index, const u32 *lcp)
{
	struct branch *all = index->own, *open = all + index->own_count - 1;
	u32 closed = 0, rank;

	*open = (struct branch){};
	for (rank = 1; rank <= index->suffixes; rank++) {
		struct branch next = { lcp[rank], rank - 1, closed };

		for (; open->depth > next.depth; open++) {
			next.leaf = open->leaf;
			next.descendants = open->descendants;
			all[closed++] = *open;
		}
		if (open->depth < next.depth)
			*--open = next;
	}
}

static size_t branches_size(const struct tries_text *index)
{
	return index->own_count * sizeof(struct branch);
}

static int tree_build(struct tries_text *index, const char **why)
{
	struct sorted sorted;
	int err = suffix_array_build(index, why);

	if (err)
		return err;
	err = sorted_make(&sorted, index) ?: count_branches(index, sorted.lcp);
	text_progress(index, 97);
	if (!err &&
	    branches_size(index) / sizeof(struct branch) == index->own_count)
		index->own = heap_take(&index->heap, branches_size(index));
	if (index->own)
		link_branches(index, sorted.lcp);
	sorted_free(&sorted, index);
	return index->own ? 0 : -ENOMEM;
}

static void tree_clear(struct tries_text *index)
{
	heap_give(&index->heap, index->own, branches_size(index));
}

static struct children children_of(const struct tries_text *index,
				   const struct child *of)
{
	return (struct children){ (const struct branch *)index->own + of->branch,
				  of->branch, of->end };
}

/* There is one. Returns its first symbol. */
static int next_child(const struct tries_text *index, struct children *left,
		      struct child *child)
{
	const struct branch *last = (const struct branch *)index->own +
				    left->branches_end;
	u32 depth = left->parent->depth;
	int symbol = text_symbol(index, index->order[left->end - 1] + depth);

	*child = (struct child){ left->branches_end - 1, left->end - 1,
				 left->end };
	child->is_branch = left->branches_end > left->parent->descendants &&
			   text_symbol(index, index->order[last[-1].leaf] +
						      depth) == symbol;
	if (child->is_branch) {
		child->leaf = last[-1].leaf;
		left->branches_end = last[-1].descendants;
	}
	left->end = child->leaf;
	return symbol;
}

static struct child root_of(const struct tries_text *index)
{
	return (struct child){ index->own_count - 1, 0, index->suffixes, true };
}

/* A branch has at most 256 children to pass, however long the text is. */
static struct ranks tree_search(const struct tries_text *index,
				const u8 *pattern, size_t size)
{
	const struct branch *all = index->own;
	struct child at = root_of(index);

	while (at.is_branch && all[at.branch].depth < size) {
		struct children left = children_of(index, &at);
		int wanted = pattern[left.parent->depth], symbol = U8_MAX + 1;

		while (symbol > wanted && left.end > left.parent->leaf)
			symbol = next_child(index, &left, &at);
		if (symbol != wanted)
			return (struct ranks){};
	}
	/* The edges' other bytes are compared once, here. */
	if (size && text_compare(index, index->order[at.leaf], pattern, size))
		return (struct ranks){};
	return (struct ranks){ at.leaf, at.end - at.leaf };
}

static void draw_child(const struct tries_text *index, u32 parent,
		       const struct child *child, FILE *out)
{
	const struct branch *all = index->own;
	u32 position = index->order[child->leaf],
	    from = position + all[parent].depth;
	u32 end = child->is_branch ?
			  position + all[child->branch].depth :
			  index->start[text_at(index, position) + 1] - 1;
	struct tries_substring leaf = text_substring(index, position, 0);

	if (child->is_branch) {
		fprintf(out, "\tb%u -> b%u", parent, child->branch);
	} else {
		fprintf(out,
			"\tl%u [shape=box, style=filled, fillcolor=\"" DOT_KEY_COLOUR
			"\", label=\"",
			position);
		if (index->texts > 1)
			fprintf(out, "%zu:", leaf.text);
		fprintf(out, "%zu\"];\n\tb%u -> l%u", leaf.offset, parent,
			position);
	}
	fputs(" [label=\"", out);
	dot_print_bytes(out, index->bytes + from, end - from);
	fputs(from == end ? DOT_END_MARK "\"];\n" : "\"];\n", out);
}

/* From the root down, since only a branch's parent knows where its leaves end. */
static int tree_draw(const struct tries_text *index, FILE *out)
{
	struct heap heap = { index->heap.allocator };
	struct pile found = { heap };
	u32 *end = take_positions(&heap, index->own_count),
	    branch = index->own_count;
	int err = end ? 0 : -ENOMEM;

	dot_begin(out);
	if (end)
		end[branch - 1] = index->suffixes;
	while (!err && branch--) {
		struct children left =
			children_of(index, &(struct child){ branch,
							    .end = end[branch] });
		struct child *child;
		size_t count = 0;

		fprintf(out,
			"\tb%u [shape=circle, width=0.15, height=0.15, label=\"\"];\n",
			branch);
		for (; !err && left.end > left.parent->leaf; count++) {
			if (pile_reserve(&found, (count + 1) * sizeof(*child)))
				next_child(index, &left,
					   (struct child *)found.bytes + count);
			else
				err = -ENOMEM;
		}
		while (!err && count--) {
			child = (struct child *)found.bytes + count;
			if (child->is_branch)
				end[child->branch] = child->end;
			draw_child(index, branch, child, out);
		}
	}
	pile_free(&found);
	give_positions(&heap, end, index->own_count);
	return err ?: dot_end(out);
}

const struct text_ops suffix_tree_ops = {
	.about = { "suffix-tree", "text",
		   "counts in a time that the text's length does not change" },
	.build = tree_build,
	.clear = tree_clear,
	.search = tree_search,
	.draw = tree_draw,
};
