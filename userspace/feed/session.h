/* SPDX-License-Identifier: GPL-2.0 */
/* A receive-only iBGP session (RFC 4271), from the daemon's OPEN on. */
#ifndef _STRIDEFIB_FEED_SESSION_H
#define _STRIDEFIB_FEED_SESSION_H

#include "burst.h"
#include "formats/common/bytes.h"

#define SESSION_KNOWN_BITS 11

/* The subcodes of a Cease (RFC 4486). */
enum cease {
	CEASE_SHUTDOWN = 2,
	CEASE_RESET = 4,
};

/**
 * struct session - the state of one connection
 * @socket: for what is sent; the caller receives
 * @metric: for the routes
 * @burst: where they go, for IPv4 and IPv6
 * @state: how far it is
 * @as_size: in bytes
 * @awaits: for each family: its End-of-RIB is yet to come
 * @is_restarting: the daemon sends that only when it has heard its other peers (RFC 4724)
 * @was_ceased: the daemon has ended the session on purpose
 * @hold_ms: or 0, if silence never ends the session
 * @heard_at: in ms
 * @sent_at: likewise
 * @known: for each family, a hash table of some of the nexthops in its burst
 */
struct session {
	int socket;
	u32 metric;
	struct burst *burst;
	enum {
		SESSION_CONNECTED,
		SESSION_OPENED,
		SESSION_ESTABLISHED
	} state;
	size_t as_size;
	bool awaits[TABLE_PARTS], is_restarting, was_ceased;
	u64 hold_ms, heard_at, sent_at;
	struct known_nexthop {
		struct address gateway;
		u32 ifindex, burst_serial, index;
	} known[TABLE_PARTS][1 << SESSION_KNOWN_BITS];
};

/* A failure of these ends the session, and the daemon has then been told why. */
int session_take(struct session *session, struct bytes *input,
		 struct error *error);
int session_keep_alive(struct session *session, struct error *error);

void session_begin(struct session *session, int socket, u32 metric,
		   struct burst *burst);
void session_cease(struct session *session, enum cease why);

#endif
