// SPDX-License-Identifier: GPL-2.0

#include <linux/prefetch.h>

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

/*
 * The kernel's trie is path-compressed, so take the prefix from a route at or below
 * the node.
 */
static bool prefix_of(const struct fib6_node *node, struct trie_prefix *prefix)
{
	const struct fib6_info *below = rcu_dereference(node->leaf);

	if (!below)
		return false;
	prefix->len = node->fn_bit;
	prefix->key = key_first(sfib_key6(&below->fib6_dst.addr), prefix->len);
	return true;
}

/* The kernel's node for just this prefix, or NULL. */
struct fib6_node *sfib_find_node6(struct fib6_table *table,
				  const struct trie_prefix *prefix)
{
	struct fib6_node *node = &table->tb6_root;
	struct trie_prefix found;

	sfib_assert_rcu();
	while (node && node->fn_bit < prefix->len)
		node = key_bit(prefix->key, node->fn_bit) ?
			       rcu_dereference(node->right) :
			       rcu_dereference(node->left);
	if (!node || node->fn_bit != prefix->len || !prefix_of(node, &found))
		return NULL;
	return key_common(found.key, prefix->key) >= prefix->len ? node : NULL;
}

/* As trie_prefetch(), for what sfib_find_node6() and its caller will read. */
void sfib_prefetch_nodes6(struct net *net, u32 kernel_table,
			  const struct trie_prefix *prefix, u32 count)
{
	const struct fib6_node *node[TRIE_PREFETCH_MAX];
	const struct fib6_table *table;
	u32 left = count, i;

	rcu_read_lock();
	table = sfib_kernel_table6(net, kernel_table);
	for (i = 0; i < count; i++)
		node[i] = table ? &table->tb6_root : NULL;
	while (left) {
		for (left = 0, i = 0; i < count; i++) {
			if (!node[i] || node[i]->fn_bit >= prefix[i].len)
				continue;
			node[i] = rcu_dereference(
				*(key_bit(prefix[i].key, node[i]->fn_bit) ?
					  &node[i]->right :
					  &node[i]->left));
			left++;
		}
	}
	for (i = 0; i < count; i++) {
		const struct fib6_info *route =
			node[i] ? rcu_dereference(node[i]->leaf) : NULL;

		if (route) {
			prefetch(&route->fib6_dst);
			prefetch(route->fib6_nh);
		}
	}
	rcu_read_unlock();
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
		      const struct trie_prefix *prefix)
{
	const struct fib6_node *node = sfib_find_node6(table, prefix);

	return node && has_routes(net, node);
}

static void take_step(const struct net *net, const struct fib6_node *node,
		      struct sfib_prefixes6 *step)
{
	bool resumed = step->count, descend;
	struct trie_prefix last = {}, at;

	if (resumed)
		last = step->prefix[step->count - 1];
	for (step->count = 0; node && step->count < SFIB_PREFIXES_PER_STEP;
	     node = node_after(node, descend)) {
		descend = true;
		if (!prefix_of(node, &at))
			continue;
		if (resumed && !prefix_less(&last, &at)) {
			descend = prefix_covers(&at, &last);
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
