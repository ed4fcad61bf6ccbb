// SPDX-License-Identifier: GPL-2.0
/*
 * Batches: changes that happen at once or not at all. They wait in a pending load as
 * they came, and at the end are made in a copy of the table, which takes its
 * place. So packets never see half of them, and nothing needs undoing.
 */

#include "batch.h"
#include "route.h"
#include "table/notify.h"
#include "table/refresh.h"

#define sfib_for_each_change(nest, load, left)                                \
	nla_for_each_attr(nest, (const struct nlattr *)(load)->changes.bytes, \
			  (load)->changes.size, left)

int sfib_nl_batch_add(struct sfib_net *sn, struct sfib_load *load,
		      struct genl_info *info)
{
	const struct nlattr *nest;
	int err = 0, left;

	sfib_for_each_attr(nest, STRIDEFIB_A_ROUTE, info, left)
		err = err ?: sfib_load_add_change(load, nest, info->extack);
	return err;
}

static int apply(const struct sfib_own_context *own, struct sfib_load *load,
		 struct sfib_change *change, struct genl_info *info)
{
	const struct nlattr *nest;
	int err, left;
	u32 index = 0;

	sfib_for_each_change(nest, load, left) {
		err = sfib_nl_get_change(own->sn->net, nest, change, info->extack) ?:
			      sfib_own_change(own, change, info->extack);
		if (err) {
			NL_SET_BAD_ATTR(info->extack, NULL);
			sfib_nl_reply_u32(info, STRIDEFIB_A_FAILED, index);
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
	return sfib_fib_exact(&routes->fib[change->key.family], &change->prefix);
}

/*
 * Announce each prefix's final route. The changes have been parsed once, so their
 * prefixes are good.
 */
static void announce(struct sfib_net *sn, struct sfib_load *load,
		     struct sfib_routes *old, struct sfib_change *change)
{
	const struct nlattr *nest;
	int left;

	sfib_for_each_change(nest, load, left) {
		sfib_nl_get_change(sn->net, nest, change, NULL);
		sfib_notify_route(sn, load->routes, change->key.family,
				  &change->prefix, nexthop_for(old, change),
				  nexthop_for(load->routes, change));
		cond_resched();
	}
}

static int commit(struct sfib_net *sn, struct sfib_table *table,
		  struct sfib_load *load, struct sfib_change *change,
		  struct genl_info *info)
{
	struct sfib_own_context own = sfib_own_context(sn, load->name, table,
						       load->routes);
	struct sfib_routes *old = sfib_table_own(sn, table);
	int err = 0, family;

	load->routes->kind = table->kind;
	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = sfib_own_copy(sn, load->routes, old, family);
	err = err ?: apply(&own, load, change, info);
	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = sfib_load_build_like(load, old, family);
	if (err == -E2BIG && !info->extack->_msg)
		NL_SET_ERR_MSG(info->extack,
			       "The trie would need more than 1 GiB, or 2^27 units");
	err = err ?: sfib_own_prepare(&own, info->extack);
	if (err)
		return err;

	load->routes->table = table;
	if (sfib_is_monitored(sn))
		announce(sn, load, old, change);
	sfib_table_set_own(sn, table, load->routes);
	load->routes = NULL;
	return 0;
}

/* The caller drops the load afterwards, whatever the result. */
int sfib_nl_batch_commit(struct sfib_net *sn, struct sfib_load *load,
			 struct genl_info *info)
{
	struct sfib_table *table = sfib_table_find(sn, load->name);
	struct sfib_change change = {};
	bool is_new = !table;
	int err;

	if (!sfib_routes_are_empty(load->routes) ||
	    load->plan[SFIB_INET].given || load->plan[SFIB_INET6].given) {
		NL_SET_ERR_MSG(info->extack,
			       "A batch takes nothing from load-add");
		return -EINVAL;
	}
	err = sfib_table_check_manual(table, info->extack);
	if (!err && !sfib_table_own(sn, table))
		err = sfib_table_empty(sn, load->name, info->extack);
	if (err)
		return err;

	table = sfib_table_find(sn, load->name);
	err = commit(sn, table, load, &change, info);
	kvfree(change.paths);
	if (err && is_new)
		sfib_table_destroy(sn, table);
	return err;
}
