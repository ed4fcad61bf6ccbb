// SPDX-License-Identifier: GPL-2.0
/* A structure's figures, and its picture. */

#include "tour.h"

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
	struct stop *stop;
	struct tour tour;
	size_t i;

	tour_begin(&tour, tries);
	/* A stop's mark counts the branches down to it. */
	while ((stop = tour_next(&tour, true))) {
		const struct spot *spot = &stop->spot;
		bool is_leaf = spot->kind == SPOT_LEAF && spot->element;

		stop->mark += spot->kind == SPOT_BRANCH;
		all[TRIES_BRANCHES] += spot->kind == SPOT_BRANCH;
		all[TRIES_NODES] += spot->kind == SPOT_BRANCH ||
				    spot->kind == SPOT_HEADER || is_leaf;
		all[TRIES_LINKS] += spot->links;
		all[TRIES_HEIGHT] = max(all[TRIES_HEIGHT], stop->mark + is_leaf);
		all[TRIES_PATH_LENGTH] += spot->holds ? stop->mark : 0;
	}
	for (i = 0; i < count; i++)
		figure[i] = i < ARRAY_SIZE(all) ? all[i] : 0;
	return tour_end(&tour);
}

static void draw_node(const struct tries *tries, const struct spot *spot,
		      u64 id, FILE *out)
{
	bool is_branch = spot->kind == SPOT_BRANCH || spot->kind == SPOT_HEADER;

	fprintf(out, "\tn%llu [label=\"", (unsigned long long)id);
	if (is_branch && tries->ops->caption) {
		tries->ops->caption(tries, spot, out);
		fputs(spot->element ? ": " : "", out);
	}
	if (spot->element)
		dot_print_bytes(out, spot->element->bytes, spot->element->size);
	dot_print_bytes(out, spot->tail, spot->tail_size);
	fputs(spot->kind == SPOT_GROUP ? "\", shape=point, width=0.1];\n" :
	      is_branch		       ? "\", shape=box, style=rounded];\n" :
			  "\", shape=box, style=filled, fillcolor=\"" DOT_KEY_COLOUR
			  "\"];\n",
	      out);
}

static void draw_range(const struct tries *tries, const struct spot *spot,
		       FILE *out)
{
	key_print_digit(tries, spot->low, out);
	if (spot->high == spot->low)
		return;
	fputs("–", out);
	key_print_digit(tries, spot->high, out);
}

static void draw_edge(const struct tries *tries, const struct spot *spot,
		      u64 from, u64 to, FILE *out)
{
	u32 bit;

	fprintf(out, "\tn%llu -> n%llu [label=\"", (unsigned long long)from,
		(unsigned long long)to);
	if (spot->is_aside && spot->kind == SPOT_GROUP)
		draw_range(tries, spot, out);
	else if (spot->is_aside)
		putc(spot->low == KEY_END ? '<' : '>', out);
	else if (spot->position != NO_POSITION)
		key_print_digit(tries, spot->low, out);
	for (bit = spot->bits; bit--;)
		putc('0' + ((spot->low - 1) >> bit & 1), out);
	fputs(spot->kind == SPOT_LINK_UP ?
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
	struct stop *stop, *above;
	struct tour tour;
	u64 nodes = 0;

	dot_begin(out);
	tour_begin(&tour, tries);
	/* A stop's mark is its node's number. */
	while ((stop = tour_next(&tour, true))) {
		if (stop->spot.kind == SPOT_LINK_UP) {
			for (above = stop - 1;
			     above->spot.node != stop->spot.node;)
				above--;
			stop->mark = above->mark;
		} else {
			stop->mark = nodes++;
			draw_node(tries, &stop->spot, stop->mark, out);
		}
		if (tour.depth > 1)
			draw_edge(tries, &stop->spot, stop[-1].mark, stop->mark,
				  out);
	}
	return tour_end(&tour) ?: dot_end(out);
}
