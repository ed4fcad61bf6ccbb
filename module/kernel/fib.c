// SPDX-License-Identifier: GPL-2.0

#include "compat.h"
#include "fib.h"

/*
 * Wait for a change under way. Some are announced before they are made, but under the
 * same hold of RTNL.
 */
void sfib_await_changes(struct net *net)
{
	rtnl_net_lock(net);
	rtnl_net_unlock(net);
}

/* As fib_get_table(), which is not exported. */
struct fib_table *sfib_kernel_table4(const struct net *net, u32 id)
{
	struct fib_table *table;

	hlist_for_each_entry_rcu(table,
				 &net->ipv4.fib_table_hash[id % FIB_TABLE_HASHSZ],
				 tb_hlist)
		if (table->tb_id == id)
			return table;
	return NULL;
}

/* NULL if there is none, or the kernel was booted without IPv6. */
struct fib6_table *sfib_kernel_table6(struct net *net, u32 id)
{
	return ipv6_mod_enabled() ? sfib_get_table6(net, id) : NULL;
}

/* The table that comes after @last, or the first; or NULL. None is ever freed. */
struct fib6_table *sfib_next_table6(struct net *net, struct fib6_table *last)
{
	u32 bucket = last ? last->tb6_id % FIB6_TABLE_HASHSZ + 1 : 0;
	struct hlist_node *node = NULL;

	rcu_read_lock();
	if (last)
		node = rcu_dereference(hlist_next_rcu(&last->tb6_hlist));
	for (; !node && ipv6_mod_enabled() && bucket < FIB6_TABLE_HASHSZ; bucket++)
		node = rcu_dereference(
			hlist_first_rcu(&net->ipv6.fib_table_hash[bucket]));
	rcu_read_unlock();
	return hlist_entry_safe(node, struct fib6_table, tb6_hlist);
}

/*
 * Tell @listener of each prefix's first route, in every table. Like the kernel's own
 * dumps this needs only RCU, and finds all routes that stay as they are meanwhile.
 * Their trie is private to the kernel, so it cannot be done in steps.
 */
int sfib_replay4(struct net *net, struct notifier_block *listener)
{
	int err;

	rcu_read_lock();
	err = net->ipv4.notifier_ops->fib_dump(net, listener, NULL);
	rcu_read_unlock();
	cond_resched();
	return err;
}

static struct fib6_node *child_toward(const struct fib6_node *node,
				      const struct in6_addr *addr)
{
	if (node->fn_bit >= 128)
		return NULL;
	return addr->s6_addr[node->fn_bit / 8] & 0x80 >> node->fn_bit % 8 ?
		       rcu_dereference(node->right) :
		       rcu_dereference(node->left);
}

/*
 * The kernel's trie is path-compressed, so take the prefix from a route at or below
 * the node.
 */
static bool prefix_of(const struct fib6_node *node, struct rt6key *prefix)
{
	const struct fib6_info *below = rcu_dereference(node->leaf);

	if (!below)
		return false;
	prefix->plen = node->fn_bit;
	ipv6_addr_prefix(&prefix->addr, &below->fib6_dst.addr, prefix->plen);
	return true;
}

static bool covers(const struct rt6key *outer, const struct rt6key *inner)
{
	return outer->plen <= inner->plen &&
	       ipv6_prefix_equal(&outer->addr, &inner->addr, outer->plen);
}

/* The kernel's node for just this prefix, or NULL. */
struct fib6_node *sfib_find_node6(struct fib6_table *table,
				  const struct rt6key *prefix)
{
	struct fib6_node *node = &table->tb6_root;
	struct rt6key found;

	sfib_assert_rcu();
	while (node && node->fn_bit < prefix->plen)
		node = child_toward(node, &prefix->addr);
	return node && prefix_of(node, &found) && covers(&found, prefix) ? node :
									   NULL;
}

static bool is_usable(const struct fib6_info *route, const struct flowi6 *fl6,
		      int flags)
{
	const struct fib6_nh *nh = route->nh ? nexthop_fib6_nh(route->nh) :
					       route->fib6_nh;
	int oif = flags & RT6_LOOKUP_F_IFACE ? fl6->flowi6_oif : 0;

	/* Only the null entry has no table. */
	if (!route->fib6_table || fib6_check_expired(route) || !nh)
		return false;
	if (route->nh)
		return !oif ||
		       nexthop_uses_dev(route->nh,
					dev_get_by_index_rcu(route->nh->net, oif));
	if (nh->fib_nh_flags & RTNH_F_DEAD ||
	    (oif && nh->fib_nh_dev->ifindex != oif))
		return false;
	return !(nh->fib_nh_flags & RTNH_F_LINKDOWN) ||
	       flags & RT6_LOOKUP_F_IGNORE_LINKSTATE ||
	       !ip6_ignore_linkdown(nh->fib_nh_dev);
}

/* The node's first route, if it is for the flow's addresses. */
static const struct fib6_info *routes_for(const struct fib6_node *node,
					  const struct flowi6 *fl6)
{
	const struct fib6_info *route = node->fn_flags & RTN_RTINFO ?
						rcu_dereference(node->leaf) :
						NULL;

	if (route &&
	    ipv6_prefix_equal(&route->fib6_dst.addr, &fl6->daddr,
			      route->fib6_dst.plen) &&
	    ipv6_prefix_equal(&route->fib6_src.addr, &fl6->saddr,
			      route->fib6_src.plen))
		return route;
	return NULL;
}

static const struct fib6_info *first_usable(const struct fib6_info *route,
					    const struct flowi6 *fl6, int flags)
{
	while (route && !is_usable(route, fl6, flags))
		route = rcu_dereference(route->fib6_next);
	return route;
}

/*
 * The route that a lookup in @table would find, or NULL. The lookup itself would count
 * the flow in a nexthop group, and gives a dst, which routes of all lengths may share.
 * If a prefix has routes by source, it comes to the others only on its way back.
 */
const struct fib6_info *sfib_match6(const struct fib6_table *table,
				    const struct flowi6 *fl6, int flags)
{
	const struct fib6_info *best = NULL, *latest = NULL, *routes;
	const struct fib6_node *node, *source;

	for (node = &table->tb6_root; node;
	     node = child_toward(node, &fl6->daddr)) {
		routes = routes_for(node, fl6);
		latest = first_usable(routes, fl6, flags) ?: latest;
		if (routes && (!FIB6_SUBTREE(node) || !node->fn_bit))
			best = latest;
		for (source = FIB6_SUBTREE(node); source;
		     source = child_toward(source, &fl6->saddr)) {
			routes = routes_for(source, fl6);
			latest = first_usable(routes, fl6, flags) ?: latest;
			if (routes)
				best = latest;
		}
	}
	return best;
}

/* Ends the dsts of a table's default route, once the kernel has changed any other. */
void sfib_expire_default6(struct net *net, struct fib6_table *table)
{
	spin_lock_bh(&table->tb6_lock);
	WRITE_ONCE(table->tb6_root.fn_sernum, rt_genid_ipv6(net));
	spin_unlock_bh(&table->tb6_lock);
}

/* In preorder, but past all that is below @node unless @descend. */
static const struct fib6_node *node_after(const struct fib6_node *node,
					  bool descend)
{
	const struct fib6_node *next = NULL, *parent;

	if (descend)
		next = rcu_dereference(node->left) ?:
						     rcu_dereference(node->right);
	for (; !next && !(node->fn_flags & RTN_TL_ROOT); node = parent) {
		parent = rcu_dereference(node->parent);
		if (node == rcu_access_pointer(parent->left))
			next = rcu_dereference(parent->right);
	}
	return next;
}

/* A table's root has the null entry while there is no default route. */
static bool has_routes(const struct net *net, const struct fib6_node *node)
{
	return FIB6_SUBTREE(node) ||
	       (node->fn_flags & RTN_RTINFO &&
		rcu_access_pointer(node->leaf) != net->ipv6.fib6_null_entry);
}

/* Under the table's lock. */
bool sfib_has_routes6(const struct net *net, struct fib6_table *table,
		      const struct rt6key *prefix)
{
	const struct fib6_node *node = sfib_find_node6(table, prefix);

	return node && has_routes(net, node);
}

static void take_step(const struct net *net, const struct fib6_node *node,
		      struct sfib_prefixes6 *step)
{
	bool resumed = step->count, descend;
	struct rt6key last = {}, at;

	if (resumed)
		last = step->prefix[step->count - 1];
	for (step->count = 0; node && step->count < SFIB_PREFIXES_PER_STEP;
	     node = node_after(node, descend)) {
		descend = true;
		if (!prefix_of(node, &at))
			continue;
		if (resumed && (ipv6_addr_cmp(&at.addr, &last.addr) ?:
					at.plen - last.plen) <= 0) {
			descend = covers(&at, &last);
		} else if (has_routes(net, node)) {
			step->by_source[step->count] = FIB6_SUBTREE(node);
			step->is_local[step->count] =
				rcu_dereference(node->leaf)->fib6_type ==
				RTN_LOCAL;
			step->prefix[step->count++] = at;
		}
	}
}

/* Finds those that come after the last of @step. Returns false if there are none. */
bool sfib_next_prefixes6(struct net *net, u32 kernel_table,
			 struct sfib_prefixes6 *step)
{
	struct fib6_table *table = sfib_kernel_table6(net, kernel_table);

	if (!table)
		return false;
	rcu_read_lock();
	spin_lock_bh(&table->tb6_lock);
	take_step(net, &table->tb6_root, step);
	spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
	return step->count;
}
