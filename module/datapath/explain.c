// SPDX-License-Identifier: GPL-2.0
/*
 * Answers "route get". The kernel does not say which rule has decided, so its rules are
 * walked here, and it is asked what each of them does.
 */

#include <net/ip6_route.h>

#include "explain.h"
#include "lookup.h"
#include "multipath.h"
#include "rules.h"
#include "source.h"
#include "table/attach.h"
#include "table/own_match.h"

static bool has_arrived(const struct sfib_flow *flow)
{
	return !(flow->dev->flags & IFF_LOOPBACK);
}

static void describe(struct sfib_flow *flow, const struct sfib_ends *ends, u32 mark)
{
	flow->dev = ends->dev;
	flow->family = ends->family;
	flow->dst = ends->dst;
	flow->fl.flowi_iif = ends->dev->ifindex;
	flow->fl.flowi_mark = mark;
	flow->fl.flowi_proto = IPPROTO_UDP;
	flow->fl.flowi_uid = sock_net_uid(flow->sn->net, NULL);
	sfib_flow_set_vrf(flow);
	if (ends->family == SFIB_INET) {
		flow->fl.u.ip4.saddr = htonl(ends->src.hi >> 32);
		flow->fl.u.ip4.daddr = htonl(ends->dst.hi >> 32);
		return;
	}
	flow->fl.u.ip6.saddr = sfib_rt6key(&(struct trie_prefix){ ends->src }).addr;
	flow->fl.u.ip6.daddr = sfib_rt6key(&(struct trie_prefix){ ends->dst }).addr;
	flow->fl.flowi_iif = flow->fl.flowi_l3mdev ?: flow->fl.flowi_iif;
}

/* Returns -EAGAIN if the kernel would go on to the next rule. */
static int act(struct fib_rule *rule, struct sfib_flow *flow, int flags,
	       struct fib_lookup_arg *arg)
{
	const struct fib_rules_ops *ops = sfib_rules_of(flow->sn->net,
							flow->family);
	int err;

	arg->table = flow->vrf_table;
	err = READ_ONCE(ops->action)(rule, &flow->fl, flags, arg);
	return !err && READ_ONCE(ops->suppress)(rule, flags, arg) ? -EAGAIN : err;
}

static void set_path(struct sfib_answer *answer, const struct net_device *dev,
		     u8 family, const void *gateway)
{
	answer->ifindex = dev->ifindex;
	answer->gateway_family = family;
	if (family)
		memcpy(&answer->gateway, gateway, family == AF_INET ? 4 : 16);
}

static int apply4(struct fib_rule *rule, struct sfib_flow *flow,
		  struct sfib_answer *answer)
{
	struct fib_result res = {};
	int err = act(rule, flow, 0,
		      &(struct fib_lookup_arg){ .result = &res,
						.flags = FIB_LOOKUP_NOREF });

	if (err)
		return err;
	if (res.type != RTN_UNICAST)
		answer->verdict = STRIDEFIB_VERDICT_LOCAL;
	else if (fib_info_num_path(res.fi) == 1)
		set_path(answer, res.nhc->nhc_dev, res.nhc->nhc_gw_family,
			 &res.nhc->nhc_gw);
	return 0;
}

static struct rt6_info *look_up6(struct net *net, struct fib6_table *table,
				 struct flowi6 *fl6, const struct sk_buff *skb,
				 int flags)
{
	return ip6_pol_route(net, table,
			     fl6->flowi6_iif == LOOPBACK_IFINDEX ? 0 :
								   fl6->flowi6_iif,
			     fl6, skb, flags);
}

static int apply6(struct fib_rule *rule, struct sfib_flow *flow,
		  struct sfib_answer *answer)
{
	struct fib6_result res = {};
	int err = act(rule, flow, RT6_LOOKUP_F_HAS_SADDR | RT6_LOOKUP_F_DST_NOREF,
		      &(struct fib_lookup_arg){ .lookup_ptr = look_up6,
						.result = &res,
						.flags = FIB_LOOKUP_NOREF });

	if (err)
		return err;
	if (res.rt6->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST))
		answer->verdict = STRIDEFIB_VERDICT_LOCAL;
	else
		set_path(answer, res.rt6->dst.dev,
			 res.rt6->rt6i_flags & RTF_GATEWAY ? AF_INET6 : 0,
			 &res.rt6->rt6i_gateway);
	return 0;
}

static void find_route(const struct sfib_flow *flow, struct sfib_explanation *why)
{
	struct sfib_kernel_match kernel =
		sfib_flow_kernel_match(flow, why->kernel_table);
	const struct sfib_table *owner =
		sfib_own_table(flow->sn, why->kernel_table, &flow->fl, false);
	struct sfib_own_match own = { why->prefix };

	why->prefix.len = max(kernel.length, 0);
	if (!owner ||
	    !sfib_own_winner(flow->sn->net,
			     &rcu_dereference(owner->own)->fib[flow->family],
			     &kernel, &own))
		return;
	why->owner = owner;
	why->prefix = own.prefix;
	why->route = own.route;
}

static int ask_kernel(struct sfib_flow *flow, struct sfib_explanation *why)
{
	bool maybe_local = sfib_flow_maybe_local(flow);
	struct fib_rule *rule = NULL;
	int err = -EAGAIN;

	while (err == -EAGAIN && (rule = sfib_next_rule(flow, rule, maybe_local))) {
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule))
			return -EOPNOTSUPP;
		err = flow->family == SFIB_INET ?
			      apply4(rule, flow, &why->answer) :
			      apply6(rule, flow, &why->answer);
	}
	if (err)
		why->answer.verdict = err == -EINVAL ?
					      STRIDEFIB_VERDICT_DROP :
				      err == -EACCES ?
					      STRIDEFIB_VERDICT_PROHIBIT :
					      STRIDEFIB_VERDICT_UNREACHABLE;
	why->rule = rule;
	if (rule && rule->action == FR_ACT_TO_TBL) {
		why->kernel_table = rule->l3mdev ? flow->vrf_table : rule->table;
		find_route(flow, why);
	}
	return 0;
}

static bool forwards(const struct sfib_flow *flow)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);

	if (flow->family == SFIB_INET6)
		return sfib_is_router6(flow->sn->net) ||
		       sfib_forces_forwarding(flow->dev);
	return in_dev && IN_DEV_FORWARD(in_dev);
}

/* The fast path also chooses among IPv4's paths, which the kernel's rules leave open. */
static enum stridefib_reason try_fast_path(struct sfib_flow *flow,
					   struct sfib_answer *answer)
{
	const struct sfib_attachment *attachment =
		sfib_attached_in(&flow->sn->routing, flow->dev->ifindex,
				 flow->fl.flowi_l3mdev);
	enum stridefib_reason reason;
	struct sfib_result res;
	const void *gateway;
	u8 family;

	if (!attachment || attachment->shadow)
		return STRIDEFIB_REASON_NO_TABLE;
	if (answer->verdict == STRIDEFIB_VERDICT_LOCAL)
		return STRIDEFIB_REASON_LOCAL;
	if (has_arrived(flow) && !forwards(flow))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	flow->table = attachment->table;
	reason = sfib_lookup(flow, SFIB_UNMATCHED, &res);
	sfib_result_uncount(&res);
	/* A real packet could have the exception's dst. */
	if (reason && !res.dst)
		return reason;
	if (res.verdict != STRIDEFIB_VERDICT_FORWARD)
		return res.verdict == STRIDEFIB_VERDICT_DROP ?
			       0 :
			       STRIDEFIB_REASON_REJECT;
	family = sfib_result_gateway(&res, &gateway);
	if (!answer->ifindex)
		set_path(answer, res.dev, family, gateway);
	return flow->family == SFIB_INET && has_arrived(flow) &&
			       flow->fl.u.ip4.saddr ?
		       sfib_validate_source(flow, &res) :
		       0;
}

static void find_entry(const struct sfib_ends *ends, struct sfib_explanation *why)
{
	const struct sfib_routes *routes = rcu_dereference(why->block.list->own);

	if (why->block.by_source)
		why->prefix.key = ends->src;
	onebit_match(&routes->fib[ends->family].trie.onebit, &why->prefix);
	why->route = why->block.route;
	why->answer.verdict = why->route->key.type;
}

/* Under RCU, with bottom halves off. Returns -EOPNOTSUPP at a rule that we cannot judge. */
int sfib_explain(struct sfib_net *sn, const struct sfib_ends *ends, u32 mark,
		 struct sfib_explanation *why)
{
	struct sfib_flow flow = { sn };
	int err;

	*why = (struct sfib_explanation){
		.prefix = { ends->dst, sfib_width(ends->family) }
	};
	if (sfib_find_block(sn, ends, &why->block) && !why->block.shadow) {
		find_entry(ends, why);
		return 0;
	}
	why->block.list = NULL;
	describe(&flow, ends, mark);
	err = ask_kernel(&flow, why);
	if (!err)
		why->reason = try_fast_path(&flow, &why->answer);
	return err;
}
