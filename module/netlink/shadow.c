// SPDX-License-Identifier: GPL-2.0
/* What a table says of its time in shadow. */

#include "datapath/shadow.h"
#include "follow.h"
#include "shadow.h"

static bool put_path(struct sk_buff *skb, const struct sfib_answer *answer)
{
	return nla_put_u32(skb, STRIDEFIB_A_ANSWER_IFINDEX, answer->ifindex) ||
	       (answer->mtu &&
		nla_put_u32(skb, STRIDEFIB_A_ANSWER_MTU, answer->mtu)) ||
	       (answer->gateway_family &&
		nla_put(skb, STRIDEFIB_A_ANSWER_GATEWAY,
			answer->gateway_family == AF_INET ? 4 : 16,
			&answer->gateway));
}

int sfib_nl_put_answer(struct sk_buff *skb, int type,
		       const struct sfib_answer *answer)
{
	struct nlattr *nest = nla_nest_start(skb, type);

	if (!nest || nla_put_u8(skb, STRIDEFIB_A_ANSWER_VERDICT, answer->verdict) ||
	    (answer->verdict == STRIDEFIB_VERDICT_FORWARD && answer->ifindex &&
	     put_path(skb, answer)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_difference(struct sk_buff *skb, const struct sfib_difference *found)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_SHADOW_DIFFERENCE);
	int size = sfib_width(found->family) / BITS_PER_BYTE;

	if (!nest ||
	    nla_put_u32(skb, STRIDEFIB_A_DIFFERENCE_AGE,
			div_u64(get_jiffies_64() - found->when, HZ)) ||
	    nla_put_u32(skb, STRIDEFIB_A_DIFFERENCE_IFINDEX, found->ifindex) ||
	    nla_put(skb, STRIDEFIB_A_DIFFERENCE_SRC, size, &found->src) ||
	    nla_put(skb, STRIDEFIB_A_DIFFERENCE_DST, size, &found->dst) ||
	    sfib_nl_put_answer(skb, STRIDEFIB_A_DIFFERENCE_TABLE, &found->table) ||
	    sfib_nl_put_answer(skb, STRIDEFIB_A_DIFFERENCE_KERNEL, &found->kernel))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

static int put_differences(struct sk_buff *skb, struct sfib_shadow *shadow)
{
	struct sfib_difference found;
	u32 later;

	for (later = STRIDEFIB_DIFFERENCES_MAX; later--;)
		if (sfib_shadow_difference(shadow, later, &found) &&
		    put_difference(skb, &found))
			return -EMSGSIZE;
	return 0;
}

/* Nothing, unless some device has the table in shadow. */
int sfib_nl_put_shadow(struct sk_buff *skb, struct sfib_net *sn,
		       struct sfib_table *table)
{
	struct sfib_shadow *shadow = sfib_dereference(sn, table->shadow);
	const int pad = STRIDEFIB_A_SHADOW_PAD;
	struct nlattr *nest;

	if (!shadow || !table->use.is_in_shadow)
		return 0;
	nest = nla_nest_start(skb, STRIDEFIB_A_SHADOW);
	if (!nest ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_SHADOW_COMPARED,
			      sfib_counters_read(shadow->counters, SFIB_COMPARED),
			      pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_SHADOW_DIFFERED,
			      sfib_counters_read(shadow->counters, SFIB_DIFFERED),
			      pad) ||
	    sfib_nl_put_left(skb, STRIDEFIB_A_SHADOW_LEFT, shadow->counters, NULL) ||
	    put_differences(skb, shadow))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}
