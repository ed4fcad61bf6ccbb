// SPDX-License-Identifier: GPL-2.0

#include "fib/notify.h"
#include "netlink.h"

#define EVENT_SIZE 64

/* Work goes on after the family has gone, when its group may be another's. */
static DECLARE_RWSEM(sending);
static bool stopped;

bool sfib_is_monitored(const struct sfib_net *sn)
{
	return genl_has_listeners(&sfib_genl_family, sn->net, 0);
}

void sfib_notify_stop(void)
{
	down_write(&sending);
	stopped = true;
	up_write(&sending);
}

static struct sk_buff *begin(const char *name, enum stridefib_event event,
			     size_t payload)
{
	struct sk_buff *skb = genlmsg_new(EVENT_SIZE + payload, GFP_KERNEL);

	if (skb &&
	    genlmsg_put(skb, 0, 0, &sfib_genl_family, 0, STRIDEFIB_CMD_EVENT) &&
	    !nla_put_string(skb, STRIDEFIB_A_TABLE, name) &&
	    !nla_put_u8(skb, STRIDEFIB_A_EVENT, event))
		return skb;
	nlmsg_free(skb);
	return NULL;
}

/* An event that could not be made is lost like one that finds a socket full. */
static void send(struct sfib_net *sn, struct sk_buff *skb, bool whole)
{
	down_read(&sending);
	if (whole && !stopped) {
		nlmsg_end(skb, (struct nlmsghdr *)skb->data);
		genlmsg_multicast_netns(&sfib_genl_family, sn->net, skb, 0, 0,
					GFP_KERNEL);
	} else {
		nlmsg_free(skb);
		if (!stopped)
			genl_set_err(&sfib_genl_family, sn->net, 0, 0, -ENOBUFS);
	}
	up_read(&sending);
}

void sfib_notify_devices(struct sfib_net *sn, const char *name,
			 enum stridefib_event event, const int *ifindex, int count)
{
	struct sk_buff *skb;
	bool whole;

	if (!sfib_is_monitored(sn))
		return;
	skb = begin(name, event, count * nla_total_size(sizeof(u32)));
	for (whole = skb; whole && count; count--)
		whole = !nla_put_u32(skb, STRIDEFIB_A_IFINDEX, *ifindex++);
	send(sn, skb, whole);
}

void sfib_notify(struct sfib_net *sn, const char *name, enum stridefib_event event)
{
	sfib_notify_devices(sn, name, event, NULL, 0);
}

/* Of @old and @new, either may be NULL. Routes that no table has yet are not announced. */
void sfib_notify_route(struct sfib_net *sn, const struct sfib_routes *routes,
		       enum sfib_family family, const struct trie_prefix *prefix,
		       const struct sfib_nexthop *old,
		       const struct sfib_nexthop *new)
{
	enum stridefib_event event = !new ? STRIDEFIB_EVENT_DEL :
				     old  ? STRIDEFIB_EVENT_REPLACE :
					    STRIDEFIB_EVENT_ADD;
	struct sk_buff *skb;

	if (old == new || !routes->table || !sfib_is_monitored(sn))
		return;
	skb = begin(routes->table->name, event,
		    new &&new->key.kind != SFIB_NH_PLAIN ? SFIB_NL_PATHS_SIZE :
							   SFIB_NL_ROUTE_SIZE);
	send(sn, skb,
	     skb && !sfib_nl_put_route(skb, routes, family, prefix, new, true));
}
