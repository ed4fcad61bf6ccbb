/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An IPv4 event names the kernel's record of its route's paths, which holds their
 * devices. Events may wait for seconds, but whoever deletes a device must not. So they
 * share one reference to each record, which is given up when a device of it leaves.
 */
#ifndef _STRIDEFIB_FOLLOW_INFO_REF_H
#define _STRIDEFIB_FOLLOW_INFO_REF_H

struct fib_info;
struct net;
struct sfib_info_ref;

/* All in process context, and none sleeps. */
struct sfib_info_ref *sfib_info_ref_get(struct fib_info *info);
void sfib_info_ref_put(struct sfib_info_ref *ref);
struct fib_info *sfib_info_ref_hold(const struct sfib_info_ref *ref);
void sfib_info_refs_forget_devices(const struct net *net);

#endif
