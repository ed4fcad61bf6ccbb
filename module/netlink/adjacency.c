// SPDX-License-Identifier: GPL-2.0
/* The command that lists a table's next hops. */

#include "adjacency.h"
#include "follow/worker.h"
#include "table/adjacency_scan.h"
#include "table/pernet.h"
#include "table/refresh.h"

static int put_nest(struct sk_buff *skb, const struct sfib_adjacency *adjacency,
		    bool lacks_carrier)
{
	struct nlattr *nest = nla_nest_start(skb, STRIDEFIB_A_NEXTHOP);
	const struct sfib_adjacency_key *key = &adjacency->key;
	const int pad = STRIDEFIB_A_NEXTHOP_PAD;
	struct sfib_traffic_sum sum = {};

	sfib_traffic_add(&sum, adjacency);
	if (!nest ||
	    (key->gateway_family &&
	     nla_put(skb, STRIDEFIB_A_NEXTHOP_GATEWAY,
		     key->gateway_family == AF_INET ? 4 : 16, &key->gateway)) ||
	    (key->ifindex &&
	     nla_put_u32(skb, STRIDEFIB_A_NEXTHOP_IFINDEX, key->ifindex)) ||
	    (*key->device &&
	     nla_put_string(skb, STRIDEFIB_A_NEXTHOP_DEVICE, key->device)) ||
	    (key->nhid && nla_put_u32(skb, STRIDEFIB_A_NEXTHOP_NHID, key->nhid)) ||
	    (adjacency->is_dead && nla_put_flag(skb, STRIDEFIB_A_NEXTHOP_DEAD)) ||
	    (lacks_carrier && nla_put_flag(skb, STRIDEFIB_A_NEXTHOP_LINKDOWN)) ||
	    nla_put_u32(skb, STRIDEFIB_A_NEXTHOP_ROUTES, adjacency->routes) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_NEXTHOP_PACKETS,
			      sum.packets[0] + sum.packets[1], pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_NEXTHOP_BYTES, sum.bytes, pad))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int sfib_nl_put_adjacency(struct sk_buff *skb,
			  const struct sfib_adjacency *adjacency)
{
	return put_nest(skb, adjacency, false);
}

int stridefib_nl_nexthop_get_start(struct netlink_callback *cb)
{
	struct sfib_net *sn = sfib_net(sock_net(cb->skb->sk));
	struct sfib_table *table;
	int err;

	sfib_followers_settle(sn);
	sfib_own_settle(sn);
	sfib_net_lock(sn);
	table = sfib_nl_table(sn, sfib_dump_attrs(cb), cb->extack);
	err = PTR_ERR_OR_ZERO(table) ?: sfib_adjacencies_scan(sn, table);
	sfib_net_unlock(sn);
	return err;
}

static void dump_table(struct sk_buff *skb, struct netlink_callback *cb,
		       struct sfib_net *sn, const struct sfib_table *table)
{
	const struct sfib_adjacency *each;

	sfib_for_each_adjacency(each, &table->adjacencies) {
		void *header;

		if (each->id <= cb->args[0] ||
		    (!each->routes && !READ_ONCE(each->traffic)))
			continue;
		header = sfib_nl_dump_begin(skb, cb, STRIDEFIB_CMD_NEXTHOP_GET);
		if (!header ||
		    put_nest(skb, each,
			     sfib_adjacency_lacks_carrier(sn->net, each))) {
			genlmsg_cancel(skb, header);
			return;
		}
		sfib_nl_dump_end(skb, cb, header);
		cb->args[0] = each->id;
	}
}

int stridefib_nl_nexthop_get_dumpit(struct sk_buff *skb,
				    struct netlink_callback *cb)
{
	struct sfib_net *sn = sfib_net(sock_net(skb->sk));
	const struct sfib_table *table;

	sfib_net_lock(sn);
	table = sfib_nl_table(sn, sfib_dump_attrs(cb), cb->extack);
	if (!IS_ERR(table))
		dump_table(skb, cb, sn, table);
	sfib_net_unlock(sn);
	return PTR_ERR_OR_ZERO(table) ?: skb->len;
}
