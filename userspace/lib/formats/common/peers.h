/* SPDX-License-Identifier: GPL-2.0 */
/* The peers of an MRT file, and their BGP sessions. */
#ifndef _STRIDEFIB_PEERS_H
#define _STRIDEFIB_PEERS_H

#include "reader.h"

/**
 * struct peer - a BGP neighbour of the collector
 * @address: its own
 * @session: the present one
 * @is_wanted: --peer does not rule it out
 * @adds_paths: for each family, its session has been seen to use add-path
 */
struct peer {
	struct address address;
	u32 session;
	bool is_wanted, adds_paths[TABLE_PARTS];
};

/* Without a @nexthop it is a withdrawal. One of AF_UNSPEC was missing. */
struct peer_route {
	struct address dst;
	const struct address *nexthop;
	u32 path_id, path_length, origin;
};

struct peers {
	struct reader *reader;
	void *tree;
	u32 sessions;
	bool any_wanted;
	char examples[160];
};

int peers_init(struct peers *peers, struct reader *reader, struct error *error);
void peers_free(struct peers *peers);
struct peer *peers_get(struct peers *peers, const struct address *address,
		       struct error *error);
int peer_offer(struct peers *peers, const struct peer *peer,
	       const struct peer_route *route, u64 place, struct error *error);
int peer_went_down(struct peers *peers, struct peer *peer, struct error *error);
int peers_check_wanted(const struct peers *peers, struct error *error);

#endif
