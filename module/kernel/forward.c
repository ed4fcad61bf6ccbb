// SPDX-License-Identifier: GPL-2.0
/*
 * ip6_forward() is not exported, so its address is taken, once, from a route that the
 * kernel has made. All namespaces then use it, and any user can make a namespace with
 * odd routes; so no route is taken on trust.
 */

#include <net/ip6_route.h>

#include "forward.h"
#include "symbol.h"

static sfib_input_fn kernel_forward6 __read_mostly;

static bool is_plain(const struct rt6_info *rt)
{
	return rt->rt6i_flags & RTF_PCPU &&
	       !(rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST | RTF_REJECT)) &&
	       !ipv6_addr_is_multicast(&rt->rt6i_dst.addr) && !rt->dst.error &&
	       !rt->dst.lwtstate;
}

static bool learn_from(struct net_device *dev, const struct in6_addr *daddr)
{
	struct flowi6 flow = { .flowi6_oif = dev->ifindex, .daddr = *daddr };
	struct dst_entry *dst = ip6_route_output(dev_net(dev), NULL, &flow);
	/* Read once: a dst whose device leaves gets another function. */
	sfib_input_fn input = READ_ONCE(dst->input);

	if (is_plain(container_of(dst, struct rt6_info, dst)) &&
	    input != dst_discard && input != ip6_input &&
	    sfib_may_be_named(input, "ip6_forward"))
		WRITE_ONCE(kernel_forward6, input);
	dst_release(dst);
	return READ_ONCE(kernel_forward6);
}

/* ip6_forward(), or NULL if neither the route to @gateway nor that to @daddr shows it. */
sfib_input_fn sfib_kernel_forward6(struct net_device *dev,
				   const struct in6_addr *gateway,
				   const struct in6_addr *daddr)
{
	if (!READ_ONCE(kernel_forward6) && !learn_from(dev, gateway))
		learn_from(dev, daddr);
	return READ_ONCE(kernel_forward6);
}
