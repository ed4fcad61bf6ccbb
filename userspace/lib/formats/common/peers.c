// SPDX-License-Identifier: GPL-2.0

#include <search.h>
#include <stdlib.h>

#include "peers.h"

static int compare_peers(const void *a, const void *b)
{
	return address_compare(a, b);
}

static int new_session(struct peers *peers, u32 *session, struct error *error)
{
	bool **is_down = &peers->reader->session_is_down;

	if (!grow_array(is_down, peers->sessions, sizeof(**is_down)))
		return fail_memory(error);
	*session = peers->sessions++;
	(*is_down)[*session] = false;
	return 0;
}

int peers_init(struct peers *peers, struct reader *reader, struct error *error)
{
	u32 unused;

	*peers = (struct peers){ reader };
	return new_session(peers, &unused, error);
}

void peers_free(struct peers *peers)
{
	tdestroy(peers->tree, free);
}

static void note_example(struct peers *peers, const struct address *address)
{
	size_t used = strlen(peers->examples);
	char text[PREFIX_TEXT_SIZE];

	if (used + sizeof(", ") + sizeof(text) < sizeof(peers->examples))
		sprintf(peers->examples + used, "%s%s", used ? ", " : "",
			address_format(address, text));
}

struct peer *peers_get(struct peers *peers, const struct address *address,
		       struct error *error)
{
	const struct address *wanted = &peers->reader->options->peer;
	struct peer **found = tfind(address, &peers->tree, compare_peers), *peer;

	if (found)
		return *found;
	peer = malloc(sizeof(*peer));
	if (peer)
		*peer = (struct peer){ *address };
	if (!peer || new_session(peers, &peer->session, error) ||
	    !tsearch(peer, &peers->tree, compare_peers)) {
		free(peer);
		fail_memory(error);
		return NULL;
	}
	peer->is_wanted = !wanted->family || !address_compare(wanted, address);
	peers->any_wanted |= peer->is_wanted;
	note_example(peers, address);
	return peer;
}

/* @place is where in the file it was said. */
int peer_offer(struct peers *peers, const struct peer *peer,
	       const struct peer_route *route, u64 place, struct error *error)
{
	struct offer offer = { VERB_WITHDRAW,
			       { route->dst },
			       route->path_length,
			       .session = peer->session,
			       .tag = route->path_id };
	const struct address *nexthop = route->nexthop;
	struct reader *reader = peers->reader;

	if (!peer->is_wanted)
		return 0;
	if (reader->options->bgp_origins)
		offer.route.nh.origin = route->origin;
	if (nexthop && (nexthop->family == AF_INET6 ||
			nexthop->family == route->dst.family)) {
		offer.verb = VERB_ANNOUNCE;
		offer.route.nh.gateway = *nexthop;
	} else if (nexthop &&
		   (reader->options->vias || reader->options->bgp_origins)) {
		offer.verb = VERB_ANNOUNCE;
	} else if (nexthop && table_keeps(reader->table, route->dst.family)) {
		table_note(reader->table, NOTE_NO_NEXTHOP, place);
	}
	return reader_offer(reader, &offer, error);
}

/* Withdraws all that @peer has announced, by giving it a new session. */
int peer_went_down(struct peers *peers, struct peer *peer, struct error *error)
{
	peers->reader->session_is_down[peer->session] = true;
	memset(peer->adds_paths, 0, sizeof(peer->adds_paths));
	return new_session(peers, &peer->session, error);
}

int peers_check_wanted(const struct peers *peers, struct error *error)
{
	const struct address *wanted = &peers->reader->options->peer;
	char text[PREFIX_TEXT_SIZE];

	if (!wanted->family || peers->any_wanted)
		return 0;
	return fail(error, "%s has no peer %s; among its peers are: %s",
		    peers->reader->table->name, address_format(wanted, text),
		    *peers->examples ? peers->examples : "none");
}
