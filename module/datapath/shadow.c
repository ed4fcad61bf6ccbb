// SPDX-License-Identifier: GPL-2.0

#include <linux/rtnetlink.h>
#include <net/inet_dscp.h>
#include <net/ip6_route.h>

#include "forward.h"
#include "shadow.h"

static void free_shadow(struct rcu_head *rcu)
{
	struct sfib_shadow *shadow = container_of(rcu, struct sfib_shadow, rcu);

	free_percpu(shadow->counters);
	kfree(shadow);
}

static void replace(struct sfib_table *table, struct sfib_shadow *shadow)
{
	shadow = unrcu_pointer(xchg(&table->shadow, RCU_INITIALIZER(shadow)));
	if (shadow)
		call_rcu(&shadow->rcu, free_shadow);
}

/*
 * Before a device goes into shadow. The table's first such device resets the counters
 * and differences.
 */
int sfib_shadow_begin(struct sfib_table *table)
{
	struct sfib_shadow *shadow;

	if (table->use.is_in_shadow)
		return 0;
	shadow = kzalloc(sizeof(*shadow), SFIB_GFP);
	if (!shadow)
		return -ENOMEM;
	shadow->counters = sfib_counters_alloc();
	if (!shadow->counters) {
		kfree(shadow);
		return -ENOMEM;
	}
	spin_lock_init(&shadow->lock);
	replace(table, shadow);
	return 0;
}

void sfib_shadow_release(struct sfib_table *table)
{
	replace(table, NULL);
}

static void count(const struct sfib_table *table, enum sfib_fate fate)
{
	sfib_count(table->counters, fate);
	sfib_count(rcu_dereference(table->shadow)->counters, fate);
}

/* The kernel's lookup, a moment early. The packet keeps the dst, so it runs once. */
static struct dst_entry *route_in_kernel(const struct sfib_flow *flow)
{
	struct sk_buff *skb = flow->skb;
	struct dst_entry *metadata = skb_dst(skb);
	const struct iphdr *iph = ip_hdr(skb);

	if (flow->family == SFIB_INET6) {
		sfib_route_input6(skb);
		return skb_dst(skb);
	}
	if (metadata && !dst_hold_safe(metadata))
		metadata = NULL;
	if (!ip_route_input_noref(skb, iph->daddr, iph->saddr,
				  inet_dsfield_to_dscp(iph->tos), flow->dev)) {
		dst_release(metadata);
		return skb_dst(skb);
	}
	/*
	 * The stack will repeat the lookup, get the same error, and drop the packet
	 * itself.
	 */
	skb_dst_drop(skb);
	skb_dst_set(skb, metadata);
	return NULL;
}

static enum stridefib_verdict verdict_of(const struct dst_entry *dst,
					 enum sfib_family family)
{
	int error = dst ? abs(dst->error) : EINVAL;
	bool local;

	if (error == EINVAL)
		return STRIDEFIB_VERDICT_DROP;
	if (error)
		return error == EACCES ? STRIDEFIB_VERDICT_PROHIBIT :
					 STRIDEFIB_VERDICT_UNREACHABLE;
	if (family == SFIB_INET)
		local = container_of(dst, struct rtable, dst)->rt_flags &
			RTCF_LOCAL;
	else
		local = dst->input == ip6_input;
	return local ? STRIDEFIB_VERDICT_LOCAL : STRIDEFIB_VERDICT_FORWARD;
}

static struct sfib_answer answer_of(enum stridefib_verdict verdict,
				    const struct dst_entry *dst,
				    enum sfib_family family)
{
	const struct rt6_info *rt6 = container_of(dst, struct rt6_info, dst);
	const struct rtable *rt = container_of(dst, struct rtable, dst);
	struct sfib_answer answer = { verdict };

	if (verdict != STRIDEFIB_VERDICT_FORWARD)
		return answer;
	answer.ifindex = dst->dev->ifindex;
	answer.mtu = dst_mtu(dst);
	if (family == SFIB_INET)
		answer.gateway_family = rt->rt_gw_family;
	else if (rt6->rt6i_flags & RTF_GATEWAY)
		answer.gateway_family = AF_INET6;

	if (answer.gateway_family == AF_INET)
		answer.gateway.s6_addr32[0] = rt->rt_gw4;
	else if (answer.gateway_family)
		answer.gateway = family == SFIB_INET ? rt->rt_gw6 :
						       rt6->rt6i_gateway;
	return answer;
}

static bool has_pmtu_exception(const struct dst_entry *dst, enum sfib_family family)
{
	if (family == SFIB_INET)
		return container_of(dst, struct rtable, dst)->rt_pmtu;
	return container_of(dst, struct rt6_info, dst)->rt6i_flags & RTF_CACHE;
}

/* An own route has no dst while the kernel does not use it. */
static struct sfib_answer answer_of_path(const struct sfib_result *res,
					 enum sfib_family family)
{
	struct sfib_answer answer = { STRIDEFIB_VERDICT_FORWARD,
				      .ifindex = res->dev->ifindex };
	const void *gateway;

	answer.mtu = (res->nh ?: res->route)->key.mtu ?:
			     sfib_result_mtu(family, res);
	answer.gateway_family = sfib_result_gateway(res, &gateway);
	if (answer.gateway_family)
		memcpy(&answer.gateway, gateway,
		       answer.gateway_family == AF_INET ? 4 : 16);
	return answer;
}

/* Fills in the table's side of @found. @dst is the kernel's. */
static bool differs(const struct sfib_result *res, const struct dst_entry *dst,
		    struct sfib_difference *found)
{
	struct sfib_answer ours;

	if (res->verdict == STRIDEFIB_VERDICT_FORWARD && !res->dst)
		ours = answer_of_path(res, found->family);
	else
		ours = answer_of(res->verdict, res->dst, found->family);
	found->table = ours;
	/* An own route learns path MTUs from packets that it forwards, and here it has none. */
	if (res->is_own && found->kernel.mtu &&
	    has_pmtu_exception(dst, found->family))
		ours.mtu = found->kernel.mtu;
	return memcmp(&ours, &found->kernel, sizeof(ours));
}

static void record(struct sfib_shadow *shadow, const struct sfib_flow *flow,
		   struct sfib_difference *found)
{
	found->when = get_jiffies_64();
	found->ifindex = flow->dev->ifindex;
	if (flow->family == SFIB_INET) {
		found->src.s6_addr32[0] = flow->fl.u.ip4.saddr;
		found->dst.s6_addr32[0] = flow->fl.u.ip4.daddr;
	} else {
		found->src = flow->fl.u.ip6.saddr;
		found->dst = flow->fl.u.ip6.daddr;
	}
	/* When every packet differs, CPUs must not queue up here. */
	if (!spin_trylock_bh(&shadow->lock))
		return;
	shadow->last[shadow->differences++ % STRIDEFIB_DIFFERENCES_MAX] = *found;
	spin_unlock_bh(&shadow->lock);
}

/*
 * A change may have come between the two lookups, so look again. Links change a
 * step at a time under RTNL, and meanwhile a table cannot be judged.
 */
static enum stridefib_reason look_again(struct sfib_flow *flow,
					struct sfib_result *res)
{
	if (rtnl_is_locked())
		return STRIDEFIB_REASON_BEHIND;
	return sfib_decide(flow, SFIB_UNMATCHED, res);
}

/* Compare @res with the kernel's answer. With a @reason, only count the packet. */
void sfib_shadow_compare(struct sfib_flow *flow, const struct sfib_result *res,
			 enum stridefib_reason reason)
{
	struct sfib_difference found = { .family = flow->family };
	const struct sfib_table *table = flow->table;
	const struct dst_entry *dst;
	struct sfib_result again;

	if (!reason) {
		dst = route_in_kernel(flow);
		found.kernel = answer_of(verdict_of(dst, flow->family), dst,
					 flow->family);
		if (differs(res, dst, &found)) {
			reason = look_again(flow, &again);
			if (!reason && differs(&again, dst, &found)) {
				count(table, SFIB_DIFFERED);
				record(rcu_dereference(table->shadow), flow,
				       &found);
			}
		}
	}
	count(table, reason ? sfib_passed_for(reason) : SFIB_COMPARED);
}

/* Copies the difference that has @later newer ones. Returns false if there is none. */
bool sfib_shadow_difference(struct sfib_shadow *shadow, u32 later,
			    struct sfib_difference *copy)
{
	bool exists;

	spin_lock_bh(&shadow->lock);
	exists = later < shadow->differences;
	if (exists)
		*copy = shadow->last[(shadow->differences - later - 1) %
				     STRIDEFIB_DIFFERENCES_MAX];
	spin_unlock_bh(&shadow->lock);
	return exists;
}
