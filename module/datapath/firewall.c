// SPDX-License-Identifier: GPL-2.0
/*
 * The netfilter hooks, tc filters and qdiscs that XDP must not bypass. Not all of
 * them announce their arrival, so each frame reads the pointers that the stack would
 * read. Whatever is not known to leave a forwarded packet alone is in the way.
 */

#include <net/sch_generic.h>

#include "kernel/compat.h"
#include "firewall.h"
#include "kernel/symbol.h"

#define FOREIGN_HOOKS_KEPT 16
#define APPARMOR 0

static const struct known_hook {
	const char *name;
	bool is_nat;
} known_hooks[] = {
	/* Acts only on packets that have a socket. */
	[APPARMOR] = { "apparmor_ip_postroute" },
	/* Connection tracking, which a chain for INPUT turns on for all packets. */
	{ "nf_confirm" },
	{ "ipv4_conntrack_defrag" },
	{ "ipv4_conntrack_in" },
	{ "ipv6_defrag" },
	{ "ipv6_conntrack_in" },
	{ "ipv4_confirm" },
	{ "ipv6_confirm" },
	/* br_netfilter's, which acts only on packets that have crossed a bridge. */
	{ "ip_sabotage_in" },
	/* One NAT chain registers all of these, and each runs the chains of its place. */
	{ "nf_nat_ipv4_pre_routing", true },
	{ "nf_nat_ipv4_out", true },
	{ "nf_nat_ipv6_in", true },
	{ "nf_nat_ipv6_out", true },
};

/* Names are slow to look up, so the answers are kept. */
static nf_hookfn *known_hook_fns[ARRAY_SIZE(known_hooks)] __read_mostly;
static nf_hookfn *foreign_hook_fns[FOREIGN_HOOKS_KEPT] __read_mostly;

/* Qdiscs that have no children, and send a packet as soon as the device takes it. */
static const char work_conserving[][IFNAMSIZ] = {
	"fq_codel", "pfifo", "bfifo", "codel", "pie", "fq_pie",
};

static noinline const struct known_hook *identify_hook(nf_hookfn *fn)
{
	static atomic_t next;
	int i;

	if (!IS_ENABLED(CONFIG_KALLSYMS))
		return NULL;
	for (i = 0; i < FOREIGN_HOOKS_KEPT; i++)
		if (READ_ONCE(foreign_hook_fns[i]) == fn)
			return NULL;
	for (i = 0; i < ARRAY_SIZE(known_hooks); i++) {
		if (sfib_may_be_named(fn, known_hooks[i].name)) {
			WRITE_ONCE(known_hook_fns[i], fn);
			return &known_hooks[i];
		}
	}
	i = (u32)atomic_inc_return(&next) % FOREIGN_HOOKS_KEPT;
	WRITE_ONCE(foreign_hook_fns[i], fn);
	return NULL;
}

static const struct known_hook *find_known_hook(nf_hookfn *fn)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(known_hooks); i++)
		if (READ_ONCE(known_hook_fns[i]) == fn)
			return &known_hooks[i];
	return identify_hook(fn);
}

static noinline nf_hookfn *find_foreign_hook(const struct sfib_net *sn,
					     const struct nf_hook_entries *entries)
{
	int i;

	for (i = 0; i < entries->num_hook_entries; i++) {
		const struct nf_hook_entry *entry = &entries->hooks[i];
		const struct known_hook *known;
		nf_hookfn *fn;

		if (entry->priv == sn)
			continue;
		fn = READ_ONCE(entry->hook);
		known = find_known_hook(fn);
		if (!known || (known->is_nat && sfib_nat_has_chains(entry->priv)))
			return fn;
	}
	return NULL;
}

/* The first hook at @hooknum that may act on a forwarded packet, or NULL. */
nf_hookfn *sfib_ip_hook(const struct sfib_net *sn, enum sfib_family family,
			enum nf_inet_hooks hooknum)
{
	const struct nf_hook_entries *entries;

	entries = family == SFIB_INET ?
			  rcu_dereference(sn->net->nf.hooks_ipv4[hooknum]) :
			  rcu_dereference(sn->net->nf.hooks_ipv6[hooknum]);
	if (!entries)
		return NULL;
	/* Without a firewall there are only our hook and AppArmor's. */
	if (likely(entries->num_hook_entries == 1 &&
		   (hooknum == NF_INET_PRE_ROUTING ?
			    entries->hooks[0].priv == sn :
			    READ_ONCE(entries->hooks[0].hook) ==
				    READ_ONCE(known_hook_fns[APPARMOR]))))
		return NULL;
	return find_foreign_hook(sn, entries);
}

/* After the route lookup. A packet for a blackhole does not get this far. */
bool sfib_filters_forwarding(const struct sfib_net *sn, enum sfib_family family)
{
	return sfib_ip_hook(sn, family, NF_INET_FORWARD) ||
	       sfib_ip_hook(sn, family, NF_INET_POST_ROUTING);
}

static bool qdisc_is(const struct Qdisc *qdisc, const char id[IFNAMSIZ])
{
	return !memcmp(qdisc->ops->id, id, IFNAMSIZ);
}

static bool qdisc_has_filters(struct Qdisc *qdisc)
{
	const struct Qdisc_class_ops *ops = qdisc->ops->cl_ops;
	const struct tcf_block *block = NULL;

	if (ops && ops->tcf_block)
		block = ops->tcf_block(qdisc, 0, NULL);
	return block && READ_ONCE(block->chain0.chain);
}

static bool qdisc_only_queues(struct Qdisc *qdisc)
{
	int i;

	if (!qdisc->enqueue)
		return !(qdisc->flags & TCQ_F_MQROOT);
	if (qdisc->ops == &pfifo_fast_ops)
		return true;
	for (i = 0; i < ARRAY_SIZE(work_conserving); i++)
		if (qdisc_is(qdisc, work_conserving[i]))
			return READ_ONCE(qdisc->limit) &&
			       !qdisc_has_filters(qdisc);
	return false;
}

static noinline const struct Qdisc *find_shaper(const struct net_device *dev,
						struct Qdisc *root)
{
	static const char mq[IFNAMSIZ] = "mq", fq[IFNAMSIZ] = "fq";
	struct Qdisc *qdisc;
	unsigned int i;

	if (!qdisc_is(root, mq))
		return qdisc_only_queues(root) ? NULL : root;
	/*
	 * tc cannot address the children of the default mq, which has no handle. So
	 * they are all alike, and an fq there has no maxrate.
	 */
	if (!root->handle) {
		qdisc = rcu_dereference(netdev_get_tx_queue(dev, 0)->qdisc);
		return qdisc_is(qdisc, fq) || qdisc_only_queues(qdisc) ? NULL :
									 qdisc;
	}
	for (i = 0; i < READ_ONCE(dev->real_num_tx_queues); i++) {
		qdisc = rcu_dereference(netdev_get_tx_queue(dev, i)->qdisc);
		if (!qdisc_only_queues(qdisc))
			return qdisc;
	}
	return NULL;
}

/* A qdisc of @dev that may delay, drop or classify a packet on an idle link; or NULL. */
const struct Qdisc *sfib_shaping_qdisc(const struct net_device *dev)
{
	struct Qdisc *root = rcu_dereference(dev->qdisc);

	if (!root->enqueue && likely(!(root->flags & TCQ_F_MQROOT)))
		return NULL;
	return find_shaper(dev, root);
}

bool sfib_filters_ingress(const struct net_device *dev)
{
	return sfib_has_ingress_hook(dev) || sfib_has_tc_ingress(dev);
}

/* Why @dev must get its packets from the stack, or 0. */
enum stridefib_xdp_reason sfib_check_egress(const struct net_device *dev)
{
	if (sfib_has_egress_filter(dev))
		return STRIDEFIB_XDP_REASON_FIREWALL;
	return sfib_shaping_qdisc(dev) ? STRIDEFIB_XDP_REASON_QDISC : 0;
}

/*
 * A new module may get the addresses of one that has gone. It has no hook yet, and
 * a grace period has passed since any frame saw a hook of the old one.
 */
void sfib_forget_hooks(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(known_hook_fns); i++)
		WRITE_ONCE(known_hook_fns[i], NULL);
	for (i = 0; i < ARRAY_SIZE(foreign_hook_fns); i++)
		WRITE_ONCE(foreign_hook_fns[i], NULL);
}
