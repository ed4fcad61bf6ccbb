// SPDX-License-Identifier: GPL-2.0
/* Times lookups and forwarding from inside a kernel. For test guests only. */

#include <linux/bpf.h>
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <linux/proc_fs.h>
#include <linux/udp.h>
#include <net/ip.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>
#include <net/xdp.h>

#include "datapath/bpf.h"
#include "locks.h"
#include "table/pernet.h"
#include "table/table.h"

#define LOOKUPS_PER_BREAK 4096
#define PACKETS_PER_POLL 64
/* The default of net.core.gro_normal_batch. */
#define PACKETS_PER_LIST 8
#define PAYLOAD 18
#define DISCARD_PORT 9

typedef u32 (*lookup_fn)(const void *table, const __be32 *addr);

static u32 nexthop_of(__be32 last_word)
{
	return ntohl(last_word) & BENCH_NEXTHOP_MASK;
}

/* As far as a packet's lookup goes: to a next hop that is resolved. */
static __always_inline const struct in6_addr *gateway_at(const struct sfib_fib *fib,
							 u32 index)
{
	const struct sfib_own_nexthop *own =
		index ? sfib_nh_at(&fib->nexthops, index)->key.own : NULL;

	return own && !own->is_unresolved ? &own->key.path->gateway :
					    &in6addr_any;
}

static __always_inline u32 ours4(const void *table, const __be32 *addr)
{
	const struct sfib_fib *fib =
		&rcu_dereference(((const struct sfib_table *)table)->own)
			 ->fib[SFIB_INET];

	return nexthop_of(gateway_at(fib, trie_lookup32(&fib->trie, ntohl(*addr)))
				  ->s6_addr32[0]);
}

static __always_inline u32 ours6(const void *table, const __be32 *addr)
{
	const struct sfib_fib *fib =
		&rcu_dereference(((const struct sfib_table *)table)->own)
			 ->fib[SFIB_INET6];

	return nexthop_of(
		gateway_at(fib,
			   trie_lookup128(&fib->trie,
					  sfib_key6((const struct in6_addr *)addr)))
			->s6_addr32[3]);
}

static __always_inline u32 fib4(const void *table, const __be32 *addr)
{
	struct flowi4 flow = { .daddr = *addr };
	struct fib_result res;

	if (fib_table_lookup((struct fib_table *)table, &flow, &res,
			     FIB_LOOKUP_NOREF))
		return 0;
	return nexthop_of(res.nhc->nhc_gw.ipv4);
}

#ifdef SFIB_HAS_IPV6_STUBS
static __always_inline u32 fib6(const void *table, const __be32 *addr)
{
	struct flowi6 flow = { .daddr = *(const struct in6_addr *)addr };
	struct net *net = (struct net *)table;
	struct fib6_result res = {};

	ipv6_stub->fib6_table_lookup(net, net->ipv6.fib6_main_tbl, 0, &flow,
				     &res, 0);
	return nexthop_of(res.nh->fib_nh_gw6.s6_addr32[3]);
}
#endif

static __always_inline u32 lpm(const void *table, const __be32 *addr)
{
	struct bpf_map *map = (struct bpf_map *)table;
	u32 key[5] = { (map->key_size - sizeof(u32)) * BITS_PER_BYTE }, *nh;

	if (key[0] == 32)
		memcpy(key + 1, addr, sizeof(*addr));
	else
		memcpy(key + 1, addr, sizeof(struct in6_addr));
	nh = map->ops->map_lookup_elem(map, key);
	return nh ? *nh : 0;
}

/* Both are called as compiled BPF calls them: with five registers. */
struct program {
	u64 (*call)(u64 ctx, u64 params, u64 size, u64 flags, u64 unused);
	struct xdp_buff frame;
	bool ipv4;
};

static __always_inline u32 as_program(const void *table, const __be32 *addr)
{
	const struct program *program = table;
	struct bpf_fib_lookup params = {
		.family = program->ipv4 ? AF_INET : AF_INET6,
		.l4_protocol = IPPROTO_UDP,
		.tot_len = ETH_ZLEN,
		.ifindex = program->frame.rxq->dev->ifindex,
	};

	if (program->ipv4)
		params.ipv4_dst = *addr;
	else
		memcpy(params.ipv6_dst, addr, sizeof(params.ipv6_dst));
	if ((int)program->call((uintptr_t)&program->frame, (uintptr_t)&params,
			       sizeof(params), 0, 0))
		return 0;
	return nexthop_of((__force __be32)params.ipv6_dst[program->ipv4 ? 0 : 3]);
}

static __always_inline int time_lookups(struct bench_request *request,
					lookup_fn look_up, const void *table,
					const __be32 *addr, u32 *answers)
{
	u32 words = request->size / sizeof(*addr), zero = 0, last = 0, done, i;

	if (!table)
		return -ENOENT;
	OPTIMIZER_HIDE_VAR(zero);
	for (done = 0; done < request->count; done += LOOKUPS_PER_BREAK) {
		u64 start = ktime_get_ns();

		rcu_read_lock();
		if (request->chained)
			for (i = 0; i < LOOKUPS_PER_BREAK; i++, addr += words)
				*answers++ = last = look_up(table,
							    addr + (last & zero));
		else
			for (i = 0; i < LOOKUPS_PER_BREAK; i++, addr += words)
				*answers++ = look_up(table, addr);
		rcu_read_unlock();
		request->nanoseconds += ktime_get_ns() - start;
		cond_resched();
	}
	return 0;
}

static int time_program(struct bench_request *request, struct net *net,
			void *call, const __be32 *addr, u32 *answers)
{
	struct xdp_rxq_info queue = { .dev = dev_get_by_name(net, "in") };
	struct program program = { call,
				   { .rxq = &queue },
				   request->size == sizeof(*addr) };
	int err = time_lookups(request, as_program,
			       queue.dev && call ? &program : NULL, addr,
			       answers);

	dev_put(queue.dev);
	return err;
}

static void put_ipv4(struct sk_buff *skb, const __be32 *addr, u32 host)
{
	struct iphdr *ip = skb_put(skb, sizeof(*ip));

	*ip = (struct iphdr){
		.version = 4,
		.ihl = sizeof(*ip) / 4,
		.tot_len = htons(sizeof(*ip) + sizeof(struct udphdr) + PAYLOAD),
		.ttl = 64,
		.protocol = IPPROTO_UDP,
	};
	ip->saddr = htonl(0xf1000000 | host);
	ip->daddr = *addr;
	ip_send_check(ip);
}

static void put_ipv6(struct sk_buff *skb, const __be32 *addr, u32 host)
{
	struct ipv6hdr *ip = skb_put(skb, sizeof(*ip));

	ip6_flow_hdr(ip, 0, 0);
	ip->payload_len = htons(sizeof(struct udphdr) + PAYLOAD);
	ip->nexthdr = IPPROTO_UDP;
	ip->hop_limit = 64;
	ipv6_addr_set(&ip->saddr, htonl(0xfd010000), 0, 0, htonl(host));
	memcpy(&ip->daddr, addr, sizeof(ip->daddr));
}

/* What a driver does for each frame, and less than pktgen does. */
static void add_packet(struct list_head *list, struct net_device *dev,
		       const __be32 *addr, bool ipv4, u32 host)
{
	struct sk_buff *skb = netdev_alloc_skb_ip_align(dev, 128);
	struct ethhdr *eth;
	struct udphdr *udp;

	if (!skb)
		return;
	eth = skb_put_zero(skb, sizeof(*eth));
	ether_addr_copy(eth->h_dest, dev->dev_addr);
	eth->h_proto = htons(ipv4 ? ETH_P_IP : ETH_P_IPV6);
	if (ipv4)
		put_ipv4(skb, addr, host);
	else
		put_ipv6(skb, addr, host);
	udp = skb_put_zero(skb, sizeof(*udp) + PAYLOAD);
	udp->source = htons(DISCARD_PORT);
	udp->dest = htons(DISCARD_PORT);
	udp->len = htons(sizeof(*udp) + PAYLOAD);
	skb->protocol = eth_type_trans(skb, dev);
	list_add_tail(&skb->list, list);
}

/* From any of 65,536 hosts of the link. The packets of a train have the same one. */
static void receive_list(const struct bench_request *request,
			 struct net_device *dev, const __be32 *addr, u32 first)
{
	u32 words = request->size / sizeof(*addr), i;
	LIST_HEAD(list);

	for (i = first; i < first + PACKETS_PER_LIST; i++) {
		const __be32 *dst = addr + (size_t)i * words;
		u32 flow = request->source_by_address ?
				   (__force u32)dst[words - 1] :
				   i / BENCH_TRAIN;

		add_packet(&list, dev, dst, words == 1, 2 + hash_32(flow, 16));
	}
	netif_receive_skb_list(&list);
}

static u64 packets_sent(struct net_device *dev)
{
	struct rtnl_link_stats64 stats;

	return dev_get_stats(dev, &stats)->tx_packets;
}

static int time_forwarding(struct bench_request *request, struct net *net,
			   const __be32 *addr)
{
	struct net_device *in = dev_get_by_name(net, "in"),
			  *out = dev_get_by_name(net, "out");
	int err = -ENODEV;
	u32 done, i;

	if (in && out) {
		u64 before = packets_sent(out), start = ktime_get_ns();

		for (done = 0; done < request->count; done += PACKETS_PER_POLL) {
			local_bh_disable();
			for (i = 0; i < PACKETS_PER_POLL; i += PACKETS_PER_LIST)
				receive_list(request, in, addr, done + i);
			local_bh_enable();
			cond_resched();
		}
		request->nanoseconds = ktime_get_ns() - start;
		err = packets_sent(out) - before < request->count ?
			      -EHOSTUNREACH :
			      0;
	}
	dev_put(in);
	dev_put(out);
	return err;
}

static int run(enum bench_job job, struct bench_request *request,
	       const __be32 *addr, u32 *answers)
{
	struct net *net = current->nsproxy->net_ns;
	bool ipv4 = request->size == sizeof(*addr);
	struct sfib_net *sn = sfib_net(net);
	struct sfib_table *table;
	struct bpf_map *map;
	int err;

	switch (job) {
	case BENCH_STRIDEFIB:
		sfib_net_lock(sn);
		table = sfib_table_find(sn, "default");
		err = ipv4 ? time_lookups(request, ours4, table, addr, answers) :
			     time_lookups(request, ours6, table, addr, answers);
		sfib_net_unlock(sn);
		return err;
	case BENCH_FIB:
		if (ipv4)
			return time_lookups(request, fib4,
					    rcu_access_pointer(net->ipv4.fib_main),
					    addr, answers);
#ifdef SFIB_HAS_IPV6_STUBS
		return time_lookups(request, fib6, net, addr, answers);
#else
		return -EOPNOTSUPP; /* the kernel does not export its lookup */
#endif
	case BENCH_BPF:
		map = bpf_map_get(request->map);
		if (IS_ERR(map))
			return PTR_ERR(map);
		err = time_lookups(request, lpm, map, addr, answers);
		bpf_map_put(map);
		return err;
	case BENCH_FORWARD:
		return time_forwarding(request, net, addr);
	case BENCH_KFUNC:
		return time_program(request, net, bpf_xdp_stridefib_lookup,
				    addr, answers);
	case BENCH_HELPER:
		return time_program(request, net,
				    (void *)(uintptr_t)request->helper, addr,
				    answers);
	default:
		return -ENOTTY;
	}
}

static long bench_ioctl(struct file *file, unsigned int job, unsigned long arg)
{
	struct bench_request request, __user *user = (void __user *)arg;
	__be32 *addr;
	u32 *answers;
	int err;

	if (job >= BENCH_WATCH_LOCKS)
		return bench_locks_ioctl(job, (void __user *)arg);
	if (copy_from_user(&request, user, sizeof(request)))
		return -EFAULT;
	if (request.count % LOOKUPS_PER_BREAK ||
	    (request.size != 4 && request.size != 16))
		return -EINVAL;
	addr = vmemdup_array_user(u64_to_user_ptr(request.addresses),
				  request.count, request.size);
	if (IS_ERR(addr))
		return PTR_ERR(addr);
	answers = kvcalloc(request.count, sizeof(*answers), GFP_KERNEL);

	request.nanoseconds = 0;
	err = answers ? run(job, &request, addr, answers) : -ENOMEM;
	if (!err && request.answers &&
	    copy_to_user(u64_to_user_ptr(request.answers), answers,
			 request.count * sizeof(*answers)))
		err = -EFAULT;
	kvfree(addr);
	kvfree(answers);
	return err ?: put_user(request.nanoseconds, &user->nanoseconds);
}

/* The module has its init function, so "bench=1" starts this, and 0 stops it. */
static int start_or_stop(const char *value, const struct kernel_param *param)
{
	static const struct proc_ops ops = { .proc_ioctl = bench_ioctl };
	static struct proc_dir_entry *entry;

	if (entry && *value == '0') {
		proc_remove(entry);
		entry = NULL;
		module_put(THIS_MODULE);
	} else if (!entry && *value == '1') {
		entry = proc_create("stridefib_bench", 0600, NULL, &ops);
		if (!entry)
			return -ENOMEM;
		__module_get(THIS_MODULE);
	}
	return 0;
}

module_param_call(bench, start_or_stop, NULL, NULL, 0200);
MODULE_INFO(import_ns, "BPF_INTERNAL");
