// SPDX-License-Identifier: GPL-2.0

#include "describe.h"
#include "kernel/fib.h"
#include "kernel/rtnl.h"
#include "kernel_route.h"

#define FIRST_TABLE 0x73660000U
/* IPv6 hashes tables by their last byte. This keeps ours out of main's and local's chains. */
#define TABLES_PER_RUN 128
#define LAST_TABLE (FIRST_TABLE + 2 * STRIDEFIB_OWN_NEXTHOPS_MAX)

#define LAST_WITH_METRIC 4096
#define ROUTE_ROOM 128
#define PATH_ROOM 40
#define MOST_WEIGHT 256

static const u8 kernel_type[] = {
	[STRIDEFIB_ROUTE_TYPE_UNICAST] = RTN_UNICAST,
	[STRIDEFIB_ROUTE_TYPE_BLACKHOLE] = RTN_BLACKHOLE,
	[STRIDEFIB_ROUTE_TYPE_UNREACHABLE] = RTN_UNREACHABLE,
	[STRIDEFIB_ROUTE_TYPE_PROHIBIT] = RTN_PROHIBIT,
};

u32 sfib_kernel_route_table(const struct sfib_own_nexthop *own)
{
	if (own->key.family == SFIB_INET)
		return FIRST_TABLE;
	return FIRST_TABLE + 2 * own->id - own->id % TABLES_PER_RUN;
}

/* As fib_table_lookup(), for any destination. */
int sfib_kernel_route_lookup4(const struct net *net,
			      const struct sfib_own_nexthop *own,
			      struct flowi4 fl4, struct fib_result *res, int flags)
{
	struct fib_table *table = sfib_kernel_table4(net, FIRST_TABLE);

	fl4.daddr = htonl(own->id);
	return table ? fib_table_lookup(table, &fl4, res, flags) : -EAGAIN;
}

/* Routing daemons and network managers pass over the routes that the kernel has made. */
static struct sk_buff *begin(const struct sfib_own_nexthop *own, u16 type,
			     struct rtmsg header, __be32 dst, u32 paths)
{
	struct sk_buff *request;

	header.rtm_family = sfib_af(own->key.family);
	header.rtm_dst_len = own->key.family == SFIB_INET ? 32 : 0;
	header.rtm_protocol = RTPROT_KERNEL;
	request = sfib_rtnl_begin(type,
				  type == RTM_NEWROUTE ?
					  NLM_F_CREATE | NLM_F_REPLACE :
					  0,
				  &header, sizeof(header),
				  ROUTE_ROOM + paths * PATH_ROOM);
	if (request)
		nla_put_u32(request, RTA_TABLE, sfib_kernel_route_table(own));
	if (request && header.rtm_dst_len)
		nla_put_in_addr(request, RTA_DST, dst);
	return request;
}

static int send(struct sfib_own_nexthops *all, struct sk_buff *request)
{
	int err;

	WRITE_ONCE(all->installer, current);
	err = sfib_rtnl_send(all->mirrors.links->net, request);
	WRITE_ONCE(all->installer, NULL);
	return err;
}

static int send_delete(struct sfib_own_nexthops *all,
		       const struct sfib_own_nexthop *own, __be32 dst)
{
	return send(all, begin(own, RTM_DELROUTE,
			       (struct rtmsg){ .rtm_scope = RT_SCOPE_NOWHERE },
			       dst, 0));
}

static void put_gateway(struct sk_buff *request, const struct sfib_own_key *key,
			const struct sfib_resolved_path *path)
{
	struct {
		__kernel_sa_family_t family;
		struct in6_addr address;
	} __packed via = { AF_INET6, path->gateway };

	if (path->gateway_family == sfib_af(key->family))
		nla_put(request, RTA_GATEWAY,
			sfib_width(key->family) / BITS_PER_BYTE, &path->gateway);
	else if (path->gateway_family)
		nla_put(request, RTA_VIA, sizeof(via), &via);
}

static u8 flags_of(const struct sfib_resolved_path *path, bool onlink)
{
	return path->gateway_family && (path->onlink || onlink) ? RTNH_F_ONLINK :
								  0;
}

static void put_paths(struct sk_buff *request, const struct sfib_own_key *key,
		      const struct sfib_resolution *to, bool onlink)
{
	struct nlattr *nest = nla_nest_start_noflag(request, RTA_MULTIPATH);
	const struct sfib_resolved_path *path, *end = to->path + to->count;
	u32 heaviest = MOST_WEIGHT;

	for (path = to->path; path < end; path++)
		heaviest = max(heaviest, path->weight);
	for (path = to->path; path < end; path++) {
		u32 weight =
			DIV_ROUND_CLOSEST_ULL((u64)path->weight * MOST_WEIGHT, heaviest) ?:
				1;
		struct rtnexthop *hop = skb_put(request, sizeof(*hop));

		*hop = (struct rtnexthop){ 0, flags_of(path, onlink),
					   weight - 1, path->ifindex };
		put_gateway(request, key, path);
		hop->rtnh_len = skb_tail_pointer(request) - (u8 *)hop;
	}
	nla_nest_end(request, nest);
}

/*
 * IPv4 hashes a route by its metric but not by its gateway, so adding many that differ
 * only in that takes quadratic time. Only "ip route get fibmatch" shows this metric.
 */
static u32 helper_metric(const struct sfib_own_nexthop *own)
{
	return own->key.family == SFIB_INET && own->id > LAST_WITH_METRIC ?
		       own->id :
		       own->key.metric;
}

static void put_options(struct sk_buff *request, const struct sfib_own_nexthop *own)
{
	const struct sfib_own_key *key = &own->key;
	struct nlattr *nest;

	nla_put_u32(request, RTA_PRIORITY, helper_metric(own));
	if (key->nhid)
		nla_put_u32(request, RTA_NH_ID, key->nhid);
	if (own->has_src)
		nla_put(request, RTA_PREFSRC,
			sfib_width(key->family) / BITS_PER_BYTE, &key->src);
	if (!key->mtu)
		return;
	nest = nla_nest_start_noflag(request, RTA_METRICS);
	nla_put_u32(request, RTAX_MTU, key->mtu);
	nla_put_u32(request, RTAX_LOCK, key->mtu_locked << RTAX_MTU);
	nla_nest_end(request, nest);
}

/* What "ip route replace" would send. With @onlink, the kernel takes any gateway. */
static int replace(struct sfib_own_nexthops *all, struct sfib_own_nexthop *own,
		   const struct sfib_resolution *to, bool onlink)
{
	struct rtmsg header = { .rtm_type = kernel_type[own->key.type] };
	struct sk_buff *request;

	own->paths_sent = to->count;
	if (to->count == 1) {
		header.rtm_flags = flags_of(to->path, onlink);
		header.rtm_scope = to->path->gateway_family ? RT_SCOPE_UNIVERSE :
							      RT_SCOPE_LINK;
	} else if (!to->count && to->is_blackhole) {
		header.rtm_type = RTN_BLACKHOLE;
	}
	own->type_sent = header.rtm_type;
	request = begin(own, RTM_NEWROUTE, header, htonl(own->id), to->count);
	if (!request)
		return -ENOMEM;
	put_options(request, own);
	if (to->count == 1) {
		nla_put_u32(request, RTA_OIF, to->path->ifindex);
		put_gateway(request, &own->key, to->path);
	} else if (to->count) {
		put_paths(request, &own->key, to, onlink);
	}
	return send(all, request);
}

/* IPv4 wants a source address in the route's own table, if the local table lacks it. */
static int add_local_src(struct sfib_own_nexthops *all,
			 const struct sfib_own_nexthop *own)
{
	struct rtmsg header = { .rtm_type = RTN_LOCAL,
				.rtm_scope = RT_SCOPE_HOST };
	struct sk_buff *request = begin(own, RTM_NEWROUTE, header,
					own->key.src.s6_addr32[0], 0);

	if (request)
		nla_put_u32(request, RTA_OIF, LOOPBACK_IFINDEX);
	return send(all, request);
}

/* Give a nexthop that is resolved its kernel route, in place of any that it has. */
int sfib_kernel_route_install(struct sfib_own_nexthops *all,
			      struct sfib_own_nexthop *own,
			      const struct sfib_resolution *to)
{
	__be32 src = own->key.src.s6_addr32[0];
	bool src_is_in_vrf = own->key.family == SFIB_INET && own->has_src &&
			     inet_addr_type(all->mirrors.links->net, src) !=
				     RTN_LOCAL;
	int err = src_is_in_vrf ? add_local_src(all, own) : 0;

	WRITE_ONCE(own->is_installed, true);
	err = err ?: replace(all, own, to, false);
	/* Only a link route of the table's own may reach the gateway. */
	if (err && err != -ENOMEM)
		err = replace(all, own, to, true);
	if (src_is_in_vrf)
		send_delete(all, own, src);
	return err;
}

static void drop_mirror(struct sfib_own_nexthops *all, struct sfib_own_nexthop *own)
{
	RCU_INIT_POINTER(own->route, NULL);
	if (own->mirror)
		sfib_nh_put(&all->mirrors, own->mirror);
	own->mirror = NULL;
}

int sfib_kernel_route_remove(struct sfib_own_nexthops *all,
			     struct sfib_own_nexthop *own)
{
	/* A namespace that is being deleted takes its routes with it. */
	if (own->is_installed && check_net(all->mirrors.links->net) &&
	    send_delete(all, own, htonl(own->id)) == -ENOMEM)
		return -ENOMEM;
	drop_mirror(all, own);
	WRITE_ONCE(own->is_installed, false);
	return 0;
}

static void describe4(struct net *net, const struct sfib_own_nexthop *own,
		      struct sfib_description *route)
{
	struct fib_result res;
	int err;

	rcu_read_lock();
	err = sfib_kernel_route_lookup4(net, own, (struct flowi4){}, &res,
					FIB_LOOKUP_NOREF |
						FIB_LOOKUP_IGNORE_LINKSTATE);
	if (err == -EAGAIN)
		route->is_absent = true;
	else if (!err)
		sfib_describe4(route, RTN_UNICAST,
			       refcount_inc_not_zero(&res.fi->fib_clntref) ?
				       res.fi :
				       NULL);
	else if (own->type_sent != RTN_UNICAST)
		sfib_describe4(route, own->type_sent, NULL);
	else /* a nexthop object that is a blackhole just now */
		sfib_describe_as_left(route, STRIDEFIB_REASON_REJECT);
	rcu_read_unlock();
}

static int read_once(struct sfib_own_nexthops *all,
		     struct sfib_own_nexthop *own, struct sfib_path *room)
{
	struct sfib_links *links = all->mirrors.links;
	struct sfib_description route = { room, READ_ONCE(links->changes) };
	u32 events = READ_ONCE(own->events);
	struct sfib_nexthop *nh;

	sfib_await_changes(links->net);
	if (own->key.family == SFIB_INET)
		describe4(links->net, own, &route);
	else
		sfib_describe6(&route, links->net, sfib_kernel_route_table(own),
			       &(struct rt6key){});
	if (route.is_absent) {
		WRITE_ONCE(own->is_installed, false);
		return 0;
	}
	own->paths_found = route.nh.kind == SFIB_NH_INFO ?
				   route.nh.info->fib_nhs :
			   route.paths ?:
					 1;
	route.nh.digest = own->id;
	nh = sfib_nh_get_described(&all->mirrors, &route);
	sfib_description_release(&route);
	if (IS_ERR(nh))
		return PTR_ERR(nh);
	own->mirror = nh;
	spin_lock_bh(&links->lock);
	if (own->events == events)
		rcu_assign_pointer(own->route, nh);
	spin_unlock_bh(&links->lock);
	return 0;
}

/* Read the kernel route again, if it may have changed. If it has gone, it is not installed. */
int sfib_kernel_route_read(struct sfib_own_nexthops *all,
			   struct sfib_own_nexthop *own)
{
	struct sfib_path *room;
	int err;

	if (!own->is_installed ||
	    (rcu_access_pointer(own->route) && !READ_ONCE(own->mirror->reason)))
		return 0;
	room = kvmalloc_array(STRIDEFIB_PATHS_MAX, sizeof(*room), SFIB_GFP);
	if (!room)
		return -ENOMEM;
	drop_mirror(all, own);
	do
		err = read_once(all, own, room);
	while (err == -EAGAIN);
	kvfree(room);
	return err;
}

/* In any context. Returns false unless the event is of one of our tables. */
bool sfib_kernel_route_hear(struct sfib_own_nexthops *all, u32 table,
			    struct trie_key dst)
{
	struct sfib_links *links = all->mirrors.links;
	u32 id = table - FIRST_TABLE;
	struct sfib_own_nexthop *own;

	if (table < FIRST_TABLE || table > LAST_TABLE)
		return false;
	id = all->mirrors.family == SFIB_INET ? dst.hi >> 32 :
						(id + id % TABLES_PER_RUN) / 2;
	rcu_read_lock();
	spin_lock_bh(&links->lock);
	own = xa_load(&all->by_id, id);
	if (own) {
		WRITE_ONCE(own->events, own->events + 1);
		RCU_INIT_POINTER(own->route, NULL);
	}
	spin_unlock_bh(&links->lock);
	rcu_read_unlock();
	return true;
}
