/* SPDX-License-Identifier: GPL-2.0 */
/* The argument of an ioctl on /proc/stridefib_bench. */
#ifndef _BENCH_REQUEST_H
#define _BENCH_REQUEST_H

#include <linux/types.h>

/* The ioctl's number. All work in the caller's network namespace. */
enum bench_job {
	BENCH_STRIDEFIB = 0x5f00, /* look up in the table "default" */
	BENCH_FIB, /* in the kernel's main table */
	BENCH_BPF, /* in an LPM-trie map */
	BENCH_FORWARD, /* have packets arrive on "in", and count them on "out" */
	BENCH_KFUNC, /* look up as an XDP program on "in" would, with our kfunc */
	BENCH_HELPER, /* the same, with bpf_fib_lookup() */
	/* These take a struct bench_holds. */
	BENCH_WATCH_LOCKS,
	BENCH_REPLAY, /* have the kernel replay its tables, under RTNL */
	BENCH_END_WATCH,
};

/* The longest since BENCH_WATCH_LOCKS, in nanoseconds. */
struct bench_holds {
	__u64 rtnl, softirqs;
};

/**
 * struct bench_request - one pass over some addresses
 * @addresses: in network order
 * @answers: where to put each one's next hop, or 0
 * @nanoseconds: returns how long the pass took
 * @helper: the address of bpf_xdp_fib_lookup()
 * @count: number of @addresses
 * @size: bytes in each: 4 or 16
 * @chained: each lookup waits for the one before
 * @map: the map's file descriptor
 * @source_by_address: all packets to an address have one source, and so are one flow
 */
struct bench_request {
	__u64 addresses, answers, nanoseconds, helper;
	__u32 count, size, chained, map, source_by_address;
};

/* Packets in a row that have one source. */
#define BENCH_TRAIN 4

/* Next hop n has a gateway that ends in n. */
#define BENCH_NEXTHOP_MASK 0xffffff

#endif
