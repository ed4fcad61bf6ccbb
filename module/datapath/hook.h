/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_HOOK_H
#define _STRIDEFIB_HOOK_H

#include <linux/netfilter.h>

#include "pmtu.h"

/* What a namespace has while any table is attached. */
struct sfib_datapath {
	struct nf_hook_ops hooks[SFIB_FAMILIES];
	struct rcu_head rcu;
	struct sfib_pmtu_cache pmtu;
};

extern const struct sfib_datapath_ops sfib_datapath;

/* Has any loaded table a PMTU exception? */
static inline bool sfib_has_pmtus(const struct sfib_net *sn)
{
	const struct sfib_datapath *datapath = rcu_dereference(sn->datapath);

	return datapath && READ_ONCE(datapath->pmtu.count);
}

#endif
