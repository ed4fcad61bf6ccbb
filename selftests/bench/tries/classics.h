/* SPDX-License-Identifier: GPL-2.0 */
/* The textbook's contestants, which only insert and find. Each node holds its own key. */
#ifndef _TRIES_BENCH_CLASSICS_H
#define _TRIES_BENCH_CLASSICS_H

#include "peers.h"

/* For integers. */
extern const struct contender red_black_peer, bare_dst_peer;
/* For strings. */
extern const struct contender bst_peer, chaining_peer, bare_tst_peer;

#endif
