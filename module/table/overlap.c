// SPDX-License-Identifier: GPL-2.0

#include <linux/inetdevice.h>
#include <linux/rhashtable.h>
#include <net/nexthop.h>

#include "kernel/compat.h"
#include "kernel/fib.h"
#include "overlap.h"

#define NO_MATCH ((struct sfib_kernel_match){ -1 })

/* Compared as bytes. */
struct refusal_key {
	u32 table, dst, len;
};

/* A prefix whose first route makes a lookup fail with @error. With 0, it has none now. */
struct refusal {
	struct refusal_key key;
	int error;
	u32 metric;
	u8 scope;
	struct rhash_head node;
	struct rcu_head rcu;
};

static const struct rhashtable_params hash_params = {
	.head_offset = offsetof(struct refusal, node),
	.key_offset = offsetof(struct refusal, key),
	.key_len = sizeof(struct refusal_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int sfib_overlap_init(struct sfib_overlap *overlap)
{
	spin_lock_init(&overlap->lock);
	return rhashtable_init(&overlap->refusals, &hash_params);
}

static void free_refusal(void *refusal, void *unused)
{
	kfree(refusal);
}

void sfib_overlap_destroy(struct sfib_overlap *overlap)
{
	rhashtable_free_and_destroy(&overlap->refusals, free_refusal, NULL);
}

static void set_bits(unsigned long *map, u32 first, u32 count)
{
	for (; count--; first++)
		if (!test_bit(first, map))
			set_bit(first, map);
}

/* In any context. The kernel has a route for @prefix, or has had one. */
void sfib_overlap_note(struct sfib_overlap *overlap, enum sfib_family family,
		       u32 table, const struct trie_prefix *prefix)
{
	u32 first = prefix->key.hi >> 56, bytes = 256 >> min(prefix->len, 8U);

	if (!prefix->len || table == RT_TABLE_LOCAL)
		return;
	set_bits(overlap->first_bytes[family], first, bytes);
	if (prefix->len + BITS_PER_BYTE <= sfib_region_depth(family))
		set_bits(overlap->wide_first_bytes[family], first, bytes);
	else
		set_bits(overlap->regions, sfib_region(family, prefix->key),
			 sfib_regions_in(family, prefix->len));
}

static int error_of(u8 type)
{
	switch (type) {
	case RTN_BLACKHOLE:
		return -EINVAL;
	case RTN_UNREACHABLE:
		return -EHOSTUNREACH;
	case RTN_PROHIBIT:
		return -EACCES;
	case RTN_THROW:
		return -EAGAIN;
	}
	return 0;
}

static int insert(struct sfib_overlap *overlap, const struct refusal *model)
{
	struct refusal *refusal = kmemdup(model, sizeof(*model),
					  GFP_ATOMIC | __GFP_ACCOUNT |
						  __GFP_NOWARN);
	int err = refusal ? rhashtable_insert_fast(&overlap->refusals,
						   &refusal->node, hash_params) :
			    -ENOMEM;

	if (err)
		kfree(refusal);
	return err ? -ENOMEM : 0;
}

/**
 * sfib_overlap_note_refusal() - learn whether an IPv4 prefix refuses packets
 * @overlap: the namespace's
 * @route: the prefix's first route
 * @is_gone: it was the last
 * @source: whence this is known
 *
 * Return: 0 or -ENOMEM.
 */
int sfib_overlap_note_refusal(struct sfib_overlap *overlap,
			      const struct fib_entry_notifier_info *route,
			      bool is_gone, enum sfib_overlap_source source)
{
	struct refusal now = { { route->tb_id, route->dst, route->dst_len },
			       error_of(route->type),
			       route->fi->fib_priority,
			       route->fi->fib_scope };
	struct refusal *known;
	int err = 0;

	if (route->fi->nh && nexthop_is_blackhole(route->fi->nh))
		now.error = -EINVAL;
	if (is_gone)
		now.error = 0;
	if (!now.error && source != SFIB_EVENT_DURING_REPLAY &&
	    !atomic_read(&overlap->refusals.nelems))
		return 0;
	spin_lock_bh(&overlap->lock);
	known = rhashtable_lookup_fast(&overlap->refusals, &now.key, hash_params);
	if (!known) {
		if (now.error || source == SFIB_EVENT_DURING_REPLAY)
			err = insert(overlap, &now);
	} else if (!now.error && source == SFIB_EVENT) {
		rhashtable_remove_fast(&overlap->refusals, &known->node,
				       hash_params);
		kfree_rcu(known, rcu);
	} else if (source != SFIB_REPLAY) {
		WRITE_ONCE(known->error, now.error);
		WRITE_ONCE(known->metric, now.metric);
		WRITE_ONCE(known->scope, now.scope);
	}
	spin_unlock_bh(&overlap->lock);
	return err;
}

static int look_up4(struct fib_table *table, const struct flowi4 *fl4,
		    struct fib_result *res, int flags)
{
	return fib_table_lookup(table, fl4, res, flags | FIB_LOOKUP_NOREF);
}

static const struct refusal *find_refusal(struct sfib_overlap *overlap,
					  struct refusal_key key, u8 scope,
					  int error)
{
	const struct refusal *refusal;

	for (key.len = 33; atomic_read(&overlap->refusals.nelems) && key.len--;) {
		key.dst &= ntohl(inet_make_mask(key.len));
		refusal = rhashtable_lookup(&overlap->refusals, &key, hash_params);
		if (refusal && READ_ONCE(refusal->error) == error &&
		    READ_ONCE(refusal->scope) >= scope)
			return refusal;
	}
	return NULL;
}

/*
 * Only a prefix's first route is announced. The length of one that is not shows in the
 * nearest address that has a shorter route, or none.
 */
static noinline int measure_refusal(struct fib_table *table, struct flowi4 fl4,
				    int flags, int error)
{
	__be32 dst = fl4.daddr;
	struct fib_result res;
	int len, err;

	for (len = 32; len; len--) {
		fl4.daddr = dst ^ htonl(BIT(32 - len));
		err = look_up4(table, &fl4, &res, flags);
		if (err ? err != error : res.prefixlen < len)
			break;
	}
	return len;
}

/* Older kernels do not say so in the result. */
static noinline bool is_for_one_tos(struct fib_table *table, struct flowi4 fl4,
				    int flags, const struct fib_result *res)
{
	struct fib_result any;

	sfib_set_tos(&fl4, 0);
	return look_up4(table, &fl4, &any, flags) || any.fi != res->fi ||
	       any.prefixlen != res->prefixlen;
}

static struct sfib_kernel_match match4(struct sfib_overlap *overlap,
				       struct fib_table *table,
				       const struct flowi4 *fl4, int flags)
{
	struct refusal_key key = { table->tb_id, ntohl(fl4->daddr) };
	const struct refusal *refusal;
	struct fib_result res;
	int err = look_up4(table, fl4, &res, flags);

	if (!err && sfib_tos(fl4) && is_for_one_tos(table, *fl4, flags, &res))
		return (struct sfib_kernel_match){ res.prefixlen, 0, true };
	if (!err)
		return (struct sfib_kernel_match){ res.prefixlen,
						   res.fi->fib_priority,
						   res.fi->fib_protocol ==
							   RTPROT_KERNEL };
	refusal = find_refusal(overlap, key, fl4->flowi4_scope, err);
	if (refusal)
		return (struct sfib_kernel_match){ refusal->key.len,
						   READ_ONCE(refusal->metric) };
	if (err == -EAGAIN)
		return NO_MATCH;
	return (struct sfib_kernel_match){
		measure_refusal(table, *fl4, flags, err), U32_MAX
	};
}

static struct sfib_kernel_match match6(const struct fib6_table *table,
				       const struct flowi6 *fl6, int flags)
{
	const struct fib6_info *route = sfib_match6(table, fl6, flags);

	if (!route)
		return NO_MATCH;
	if (route->fib6_src.plen)
		return (struct sfib_kernel_match){ route->fib6_dst.plen, 0, true };
	return (struct sfib_kernel_match){
		route->fib6_dst.plen, route->fib6_metric,
		route->fib6_protocol == RTPROT_KERNEL ||
			route->fib6_flags & RTF_PREFIX_RT
	};
}

/* @flags are FIB_LOOKUP_* for IPv4, and RT6_LOOKUP_F_* for IPv6. Under RCU. */
struct sfib_kernel_match sfib_kernel_match(struct sfib_overlap *overlap,
					   struct net *net,
					   enum sfib_family family, u32 table,
					   const struct flowi *fl, int flags)
{
	const struct fib6_table *table6;
	struct fib_table *table4;

	if (family == SFIB_INET) {
		table4 = sfib_kernel_table4(net, table);
		return table4 ? match4(overlap, table4, &fl->u.ip4, flags) :
				NO_MATCH;
	}
	table6 = sfib_kernel_table6(net, table);
	return table6 ? match6(table6, &fl->u.ip6, flags) : NO_MATCH;
}
