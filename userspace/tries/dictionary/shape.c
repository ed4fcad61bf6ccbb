// SPDX-License-Identifier: GPL-2.0
/* A structure's figures, and its picture. */

#include "iterator.h"

/**
 * tries_measure() - count what a dictionary is made of
 * @tries: the dictionary
 * @figure: filled in, by enum tries_figure
 * @count: how many are wanted
 *
 * Return: 0 or -ENOMEM.
 */
int tries_measure(const struct tries *tries, uint64_t *figure, size_t count)
{
	u64 all[TRIES_BYTES + 1] = { [TRIES_BYTES] = tries->heap.bytes };
	struct frame *frame;
	struct iterator iter;
	size_t i;

	iterator_begin(&iter, tries);
	/* A frame's mark counts the branches down to it. */
	while ((frame = iterator_next(&iter, true))) {
		const struct position *position = &frame->position;
		bool is_leaf = position->kind == POSITION_LEAF &&
			       position->element;

		frame->mark += position->kind == POSITION_BRANCH;
		all[TRIES_BRANCHES] += position->kind == POSITION_BRANCH;
		all[TRIES_NODES] += position->kind == POSITION_BRANCH ||
				    position->kind == POSITION_HEADER || is_leaf;
		all[TRIES_LINKS] += position->links;
		all[TRIES_HEIGHT] = max(all[TRIES_HEIGHT], frame->mark + is_leaf);
		all[TRIES_PATH_LENGTH] += position->holds ? frame->mark : 0;
	}
	for (i = 0; i < count; i++)
		figure[i] = i < ARRAY_SIZE(all) ? all[i] : 0;
	return iterator_end(&iter);
}

static void draw_node(const struct tries *tries,
		      const struct position *position, u64 id, FILE *out)
{
	bool is_branch = position->kind == POSITION_BRANCH ||
			 position->kind == POSITION_HEADER;

	fprintf(out, "\tn%llu [label=\"", (unsigned long long)id);
	if (is_branch && tries->ops->caption) {
		tries->ops->caption(tries, position, out);
		fputs(position->element ? ": " : "", out);
	}
	if (position->element)
		dot_print_bytes(out, position->element->bytes,
				position->element->size);
	dot_print_bytes(out, position->tail, position->tail_size);
	fputs(position->kind == POSITION_GROUP ? "\", shape=point, width=0.1];\n" :
	      is_branch ? "\", shape=box, style=rounded];\n" :
			  "\", shape=box, style=filled, fillcolor=\"" DOT_KEY_COLOUR
			  "\"];\n",
	      out);
}

static void draw_range(const struct tries *tries,
		       const struct position *position, FILE *out)
{
	key_print_digit(tries, position->low, out);
	if (position->high == position->low)
		return;
	fputs("–", out);
	key_print_digit(tries, position->high, out);
}

static void draw_edge(const struct tries *tries, const struct position *position,
		      u64 from, u64 to, FILE *out)
{
	u32 bit;

	fprintf(out, "\tn%llu -> n%llu [label=\"", (unsigned long long)from,
		(unsigned long long)to);
	if (position->is_aside && position->kind == POSITION_GROUP)
		draw_range(tries, position, out);
	else if (position->is_aside)
		putc(position->low == KEY_END ? '<' : '>', out);
	else if (position->digit_index != NO_DIGIT_INDEX)
		key_print_digit(tries, position->low, out);
	for (bit = position->bits; bit--;)
		putc('0' + ((position->low - 1) >> bit & 1), out);
	fputs(position->kind == POSITION_LINK_UP ?
		      "\", style=dashed, constraint=false];\n" :
		      "\"];\n",
	      out);
}

/**
 * tries_draw() - print a dictionary for Graphviz
 * @tries: the dictionary
 * @out: where
 *
 * Return: 0, -ENOMEM or -EIO.
 */
int tries_draw(const struct tries *tries, FILE *out)
{
	struct frame *frame, *above;
	struct iterator iter;
	u64 nodes = 0;

	dot_begin(out);
	iterator_begin(&iter, tries);
	/* A frame's mark is its node's number. */
	while ((frame = iterator_next(&iter, true))) {
		if (frame->position.kind == POSITION_LINK_UP) {
			for (above = frame - 1;
			     above->position.node != frame->position.node;)
				above--;
			frame->mark = above->mark;
		} else {
			frame->mark = nodes++;
			draw_node(tries, &frame->position, frame->mark, out);
		}
		if (iter.depth > 1)
			draw_edge(tries, &frame->position, frame[-1].mark,
				  frame->mark, out);
	}
	return iterator_end(&iter) ?: dot_end(out);
}
