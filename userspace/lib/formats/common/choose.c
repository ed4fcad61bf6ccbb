// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses among a file's routes for one prefix and metric. All are kept until the file
 * ends, since a delete or a withdrawal may uncover the next best.
 */

#include <stdlib.h>

#include "reader.h"
#include "walk.h"

/* The most routes for one prefix. Each new one costs a search of them all. */
#define CANDIDATES_MAX 16384

/* The rest is as in &struct offer. */
struct candidate {
	u32 next, nh;
	u32 rank, session, tag;
};

static bool leads_there(const struct nexthop *have, const struct nexthop *want)
{
	struct nexthop with_metric = *want;

	with_metric.metric = have->metric;
	if (want->paths)
		return !nexthop_compare(have, &with_metric);
	if (want->nhid && want->nhid != have->nhid)
		return false;
	if (want->gateway.family &&
	    address_compare(&want->gateway, &have->gateway))
		return false;
	if (want->device[0] && strcmp(want->device, have->device))
		return false;
	return want->type == have->type || nexthop_is_blank(want);
}

static bool is_meant(const struct table_part *part,
		     const struct candidate *have, const struct offer *offer)
{
	if (offer->verb == VERB_REPLACE)
		return have->rank == offer->rank;
	if (offer->verb == VERB_DELETE)
		return (!offer->ranked || have->rank == offer->rank) &&
		       leads_there(&part->nh[have->nh]->nh, &offer->route.nh);
	return have->session == offer->session && have->tag == offer->tag;
}

/* The link to the best and oldest candidate that @offer means, or NULL. */
static u32 *find(struct reader *reader, const struct table_part *part,
		 u32 *link, const struct offer *offer)
{
	struct candidate *all = reader->candidate;
	u32 *best = NULL;

	for (; *link; link = &all[*link].next)
		if (is_meant(part, &all[*link], offer) &&
		    (!best || all[*link].rank <= all[*best].rank))
			best = link;
	return best;
}

/* Makes sure of an unused candidate, so that taking it cannot move the array. */
static int reserve(struct reader *reader)
{
	u32 next = reader->candidates + 1;

	if (reader->unused)
		return 0;
	if (next > S32_MAX ||
	    !grow_array(&reader->candidate, next, sizeof(*reader->candidate)))
		return -1;
	reader->candidate[next].next = 0;
	reader->unused = ++reader->candidates;
	return 0;
}

static void move(struct reader *reader, u32 *from, u32 *to)
{
	u32 index = *from;

	*from = reader->candidate[index].next;
	reader->candidate[index].next = *to;
	*to = index;
}

static bool are_too_many(const struct reader *reader, u32 index)
{
	u32 count = 0;

	for (; index && count <= CANDIDATES_MAX; count++)
		index = reader->candidate[index].next;
	return count > CANDIDATES_MAX;
}

/* The kernel makes one IPv6 route with several paths of such. */
static bool adds_path(const struct reader *reader, const struct table_part *part,
		      u32 index, const struct offer *offer)
{
	if (part->family != AF_INET6 ||
	    (offer->verb != VERB_APPEND && offer->verb != VERB_PREPEND) ||
	    !nexthop_has_gateway(&offer->route.nh, AF_INET6))
		return false;
	for (; index; index = reader->candidate[index].next)
		if (reader->candidate[index].rank == offer->rank &&
		    nexthop_has_gateway(&part->nh[reader->candidate[index].nh]->nh,
					AF_INET6))
			return true;
	return false;
}

static void apply(struct reader *reader, struct table_part *part, u32 *head,
		  const struct offer *offer, u32 nh)
{
	u32 *link = offer->verb >= VERB_REPLACE ?
			    find(reader, part, head, offer) :
			    NULL;

	if (offer->verb == VERB_DELETE || offer->verb == VERB_WITHDRAW) {
		if (link)
			move(reader, link, &reader->unused);
		else if (offer->verb == VERB_DELETE)
			table_note(reader->table, NOTE_NOT_THERE, offer->tag);
		return;
	}
	if (!link) {
		for (link = head; offer->verb == VERB_PREPEND && *link;)
			link = &reader->candidate[*link].next;
		move(reader, &reader->unused, link);
	}
	reader->candidate[*link] =
		(struct candidate){ reader->candidate[*link].next, nh,
				    offer->rank, offer->session, offer->tag };
}

int reader_offer(struct reader *reader, const struct offer *offer,
		 struct error *error)
{
	bool is_command = offer->verb > VERB_LIST && offer->verb < VERB_ANNOUNCE;
	const struct address *dst = &offer->route.dst;
	struct table_part *part = table_part(reader->table, dst->family);
	u32 head, old, nh;

	/* The check for a cut needs every next hop, even of routes that are not kept. */
	nh = table_intern(part, &offer->route.nh,
			  offer->verb < VERB_ANNOUNCE ? offer->tag : 0, error);
	if (!nh)
		return -1;
	reader->last = (struct route){ *dst, part->nh[nh]->nh };
	reader->has_route |= offer->verb != VERB_WITHDRAW;
	if (!table_keeps(reader->table, dst->family))
		return 0;
	if (reader->changes && is_command && reader->options->vias)
		return fail(error,
			    "--via is for dumps, not for a batch of commands");
	if (reader->changes && is_command)
		return changes_note(reader->changes, offer, error);

	old = onebit_get(&part->trie.onebit, &dst->prefix);
	if (reader->changes && !old && changes_note(reader->changes, offer, error))
		return -1;
	if (offer->verb >= VERB_APPEND && are_too_many(reader, old))
		return fail(error,
			    "a prefix has at most %d routes to choose among",
			    CANDIDATES_MAX);
	if (adds_path(reader, part, old, offer))
		return fail(error,
			    "'append' and 'prepend' give an IPv6 route one more path; write one route, with 'nexthop' before each path");
	if (reserve(reader))
		return fail_memory(error);
	head = old;
	apply(reader, part, &head, offer, nh);
	return head == old ? 0 : table_set(part, &dst->prefix, head, error);
}

static bool is_dead(const struct table_part *part,
		    const struct candidate *candidate)
{
	const struct nexthop *nh = &part->nh[candidate->nh]->nh, *path;

	nexthop_for_each_path(path, nh)
		if (!path->unchecked)
			return false;
	return nh->paths || nh->unchecked;
}

/* The routes that a prefix keeps, with room for one too many. */
struct choice {
	u32 count;
	const struct candidate *best[STRIDEFIB_METRICS_MAX + 1];
};

static u32 metric_in(const struct table_part *part,
		     const struct candidate *candidate)
{
	return metric_of(&part->nh[candidate->nh]->nh, part->family);
}

/* Of two with one metric. @older was offered first. */
static const struct candidate *better_of(struct reader *reader,
					 const struct table_part *part,
					 const struct candidate *older,
					 const struct candidate *newer)
{
	int deader = is_dead(part, older) - is_dead(part, newer);
	bool older_wins = deader < 0 || (!deader && older->rank <= newer->rank);
	const struct candidate *loser = older_wins ? newer : older;

	if (!loser->session)
		table_note(reader->table, deader ? NOTE_DEAD : NOTE_DUPLICATE,
			   loser->tag);
	return older_wins ? older : newer;
}

/* Keeps @choice in order of metric. */
static void consider(struct reader *reader, const struct table_part *part,
		     struct choice *choice, const struct candidate *each)
{
	u32 metric = metric_in(part, each), i = 0;

	while (i < choice->count && metric_in(part, choice->best[i]) < metric)
		i++;
	if (i < choice->count && metric_in(part, choice->best[i]) == metric) {
		choice->best[i] = better_of(reader, part, each, choice->best[i]);
		return;
	}
	memmove(&choice->best[i + 1], &choice->best[i],
		(choice->count++ - i) * sizeof(*choice->best));
	choice->best[i] = each;
	if (choice->count > STRIDEFIB_METRICS_MAX)
		table_note(reader->table, NOTE_METRICS,
			   choice->best[--choice->count]->tag);
}

/* Finds none if each one's session has gone down. */
static void choose(struct reader *reader, const struct table_part *part,
		   u32 index, struct choice *choice)
{
	const struct candidate *each;

	for (choice->count = 0; index; index = each->next) {
		each = &reader->candidate[index];
		if (!reader->session_is_down ||
		    !reader->session_is_down[each->session])
			consider(reader, part, choice, each);
	}
}

/* The next gateway of --via, in turn. IPv4 gets IPv6 ones only if there is no other. */
static const struct nexthop *deal(const struct read_options *options,
				  int family, size_t *turn)
{
	size_t tries;

	for (tries = 0; tries < options->vias; tries++) {
		const struct nexthop *via =
			&options->via[(*turn)++ % options->vias];

		if (via->gateway.family == family ||
		    via->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
			return via;
	}
	return family == AF_INET ? deal(options, AF_INET6, turn) : NULL;
}

static u32 keep_nexthop(struct reader *reader, struct table_part *part,
			const struct table_nexthop *old, size_t *turn,
			struct error *error)
{
	const struct nexthop *nh = &old->nh;
	struct nexthop kept;

	if (reader->options->vias && (nh->gateway.family || nh->paths ||
				      nh->nhid || nexthop_is_blank(nh)))
		nh = deal(reader->options, part->family, turn);
	if (nh) {
		kept = *nh;
		kept.metric = old->nh.metric;
		kept.origin = old->nh.origin;
		return table_intern(part, &kept, old->line, error);
	}
	fail(error,
	     "%s has IPv6 routes, and --via no IPv6 gateway; add one, or give -4",
	     reader->table->name);
	return 0;
}

/* Next hops are numbered anew, so that the file's order and losers leave no trace. */
struct renaming {
	const struct table_part *old;
	u32 *index;
	size_t turn;
};

/* Returns the index of the best route, after which come the other live ones; or 0. */
static u32 keep_routes(struct reader *reader, struct table_part *part,
		       const struct choice *choice, struct renaming *renaming,
		       struct error *error)
{
	const struct table_nexthop *kept[STRIDEFIB_METRICS_MAX];
	u32 count = 0, dead, i;

	for (dead = 0; count < choice->count; dead++) {
		for (i = 0; i < choice->count; i++) {
			u32 nh = choice->best[i]->nh,
			    *index = &renaming->index[nh];

			if (choice->count > 1 &&
			    is_dead(renaming->old, choice->best[i]) != dead)
				continue;
			*index = *index ?:
					  keep_nexthop(reader, part,
						       renaming->old->nh[nh],
						       &renaming->turn, error);
			if (!*index || choice->count == 1)
				return *index;
			kept[count++] = part->nh[*index];
		}
	}
	return table_intern_routes(part, kept, count, error);
}

static int settle_part(struct reader *reader, struct table_part *part,
		       struct renaming *renaming, struct error *error)
{
	const struct onebit *onebit = &part->trie.onebit;
	struct choice choice;
	struct walk walk;
	bool more;

	for (more = walk_first_route(&walk, onebit); more;) {
		struct trie_prefix prefix = walk.at;
		u32 best;

		choose(reader, renaming->old, walk.nh, &choice);
		best = keep_routes(reader, part, &choice, renaming, error);
		if (choice.count && !best)
			return -1;
		table_set(part, &prefix, best, error);
		more = best ? walk_next_route(&walk) :
			      walk_route_after(&walk, onebit, &prefix);
	}
	return 0;
}

/* In a list of routes, a line that has lost its next hop is a mistake. */
static int check_all_alike(const struct table *table, struct error *error)
{
	const struct table_nexthop *blank = NULL;
	const struct table_part *part;
	bool has_gateway = false;
	u32 i;

	table_for_each_part(part, table) {
		for (i = 1; i <= part->nexthops; i++) {
			const struct nexthop *nh = &part->nh[i]->nh;

			if (!nexthop_is_blank(nh))
				has_gateway |= nh->type ==
					       STRIDEFIB_ROUTE_TYPE_UNICAST;
			else if (part->nh[i]->line)
				blank = blank ?: part->nh[i];
		}
	}
	if (!blank || !has_gateway)
		return 0;
	fail(error,
	     "this route has no gateway or device, and others in the file have one");
	return fail_at(error, table->name, blank->line);
}

/* The file has ended: give each prefix its routes' next hops. */
int reader_settle(struct reader *reader, struct error *error)
{
	struct table_part *part;

	table_for_each_part(part, reader->table) {
		u32 *renamed = calloc(part->nexthops + 1, sizeof(*renamed));
		struct table_part old = *part;
		int err;

		if (!renamed)
			return fail_memory(error);
		part->nh = NULL;
		part->nexthops = 0;
		part->nexthop_tree = NULL;
		err = settle_part(reader, part,
				  &(struct renaming){ &old, renamed }, error);
		table_free_nexthops(&old);
		free(renamed);
		if (err)
			return -1;
	}
	return reader->options->takes_lists ?
		       check_all_alike(reader->table, error) :
		       0;
}
