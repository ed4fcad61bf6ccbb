// SPDX-License-Identifier: GPL-2.0
/*
 * Batches: changes that happen at once or not at all. They wait in a pending load as
 * they came, and at the end are made in a copy of the table, which takes its
 * place. So packets never see half of them, and nothing needs undoing.
 */

#include "table/load.h"
#include "table/notify.h"
#include "netlink.h"

#define sfib_for_each_change(nest, load, left)                                \
	nla_for_each_attr(nest, (const struct nlattr *)(load)->changes.bytes, \
			  (load)->changes.size, left)

int sfib_nl_batch_add(struct sfib_load *load, struct genl_info *info)
{
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, info, left)
		err = err ?: sfib_load_add_change(load, nest, info->extack);
	return err;
}

/* An error can point only into its own request, so a reply goes before it. */
static void blame(struct genl_info *info, u32 index)
{
	struct sk_buff *reply =
		sfib_nl_reply_begin(info, nla_total_size(sizeof(index)));

	NL_SET_BAD_ATTR(info->extack, NULL);
	if (reply)
		sfib_nl_reply_end(reply, info,
				  nla_put_u32(reply, STRIDEFIB_A_FAILED, index));
}

static int apply(struct sfib_net *sn, struct sfib_load *load,
		 struct sfib_change *change, struct genl_info *info)
{
	const struct nlattr *nest;
	int err, left;
	u32 index = 0;

	sfib_for_each_change(nest, load, left) {
		err = sfib_nl_get_change(nest, change, info->extack) ?:
			      sfib_routes_change(sn, load->routes, change,
						 info->extack);
		if (err) {
			blame(info, index);
			return err;
		}
		index++;
		cond_resched();
	}
	return 0;
}

static const struct sfib_nexthop *nexthop_for(struct sfib_routes *routes,
					      const struct sfib_change *change)
{
	return sfib_fib_exact(&routes->fib[change->family], &change->prefix);
}

/*
 * Announce each prefix's final route. The changes have been parsed once, so that
 * cannot fail.
 */
static void announce(struct sfib_net *sn, struct sfib_load *load,
		     struct sfib_routes *old, struct sfib_change *change)
{
	const struct nlattr *nest;
	int left;

	sfib_for_each_change(nest, load, left) {
		sfib_nl_get_change(nest, change, NULL);
		sfib_notify_route(sn, load->routes, change->family,
				  &change->prefix, nexthop_for(old, change),
				  nexthop_for(load->routes, change));
		cond_resched();
	}
}

static int commit(struct sfib_net *sn, struct sfib_table *table,
		  struct sfib_load *load, struct sfib_change *change,
		  struct genl_info *info)
{
	struct sfib_routes *old = sfib_table_routes(sn, table);
	int err = 0, family;

	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = sfib_fib_copy(&load->routes->fib[family],
				    &old->fib[family], info->extack);
	err = err ?: apply(sn, load, change, info);
	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = trie_refit_like(&load->routes->fib[family].trie,
				      &old->fib[family].trie);
	if (err == -E2BIG && !info->extack->_msg)
		NL_SET_ERR_MSG(info->extack,
			       "The trie would need more than 1 GiB, or 2^27 units");
	if (err)
		return err;

	load->routes->table = table;
	if (sfib_is_monitored(sn))
		announce(sn, load, old, change);
	sfib_table_replace(sn, table, load->routes);
	load->routes = NULL;
	return 0;
}

/* The caller drops the load afterwards, whatever the result. */
int sfib_nl_batch_commit(struct sfib_net *sn, struct sfib_load *load,
			 struct genl_info *info)
{
	bool is_new = !sfib_table_find(sn, load->name);
	struct sfib_change change = {};
	struct sfib_table *table;
	int err;

	if (!sfib_routes_are_empty(load->routes) ||
	    load->plan[SFIB_INET].given || load->plan[SFIB_INET6].given) {
		NL_SET_ERR_MSG(info->extack,
			       "A batch takes nothing from load-add");
		return -EINVAL;
	}
	err = is_new ? sfib_table_empty(sn, load->name, info->extack) :
		       sfib_table_check_writable(sn, load->name, info->extack);
	if (err)
		return err;

	table = sfib_table_find(sn, load->name);
	err = commit(sn, table, load, &change, info);
	kvfree(change.path);
	if (err && is_new)
		sfib_table_destroy(sn, table);
	return err;
}
