/* SPDX-License-Identifier: GPL-2.0 */
/* The peers of an MRT file, and their BGP sessions. */
#ifndef _STRIDEFIB_PEERS_H
#define _STRIDEFIB_PEERS_H

#include "reader.h"

/* @is_wanted: --peer does not rule it out. */
struct peer {
	struct address address;
	u32 session;
	bool is_wanted;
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
int peer_went_down(struct peers *peers, struct peer *peer, struct error *error);
int peers_check_wanted(const struct peers *peers, struct error *error);

#endif
