# SPDX-License-Identifier: GPL-2.0

obj-m := stridefib.o

stridefib-y := module/main.o

stridefib-y += $(addprefix module/netlink/, \
	adjacency.o attach.o batch.o explain.o family.o feed.o follow.o load.o \
	monitor.o nexthop.o request.o route.o route_get.o shadow.o table.o xdp.o)

stridefib-y += $(addprefix module/datapath/, \
	answer.o events.o explain.o hash.o link_header.o shadow.o trace.o)

# "make lint" compiles the fast path's files apart, to see what each calls.
ifdef SFIB_APART
fast-path := $(shell sed -n 's/^.include "\(.*\)\.c"/\1.o/p' $(src)/module/datapath/fast_path.c)
endif
stridefib-y += $(addprefix module/datapath/, $(or $(fast-path),fast_path.o))

stridefib-y += $(addprefix module/follow/, \
	all_tables.o apply.o backlog.o follow.o follower.o \
	icmp6_listener.o info_ref.o mirror.o notifier.o order.o prefixes.o \
	reread.o rtnl_listener.o shortage.o sync.o tell.o worker.o)

stridefib-y += $(addprefix module/table/, \
	adjacency.o adjacency_scan.o attach.o connected.o feed.o gateway.o layout.o \
	load.o local.o named.o net.o notify.o overlap.o own_routes.o pernet.o \
	recursion.o refresh.o routes.o rule_summary.o scans.o table.o)

stridefib-y += $(addprefix module/nexthop/, \
	describe.o dst_users.o exception_scan.o exceptions.o group.o \
	kernel_route.o link.o nexthop.o own_nexthop.o paths.o)

stridefib-y += $(addprefix module/trie/, \
	arena.o engine.o flat.o improve.o lookup.o multibit.o multibit_copy.o onebit.o \
	packed.o packed_cost.o packed_decode.o packed_encode.o packed_place.o \
	packed_shape.o packed_span.o pool.o ranges.o refit.o trie.o walk.o)

stridefib-y += $(addprefix module/kernel/, \
	alloc.o fib.o forward.o rtnl.o rules.o subscribe.o trie_env.o \
	unknown_rule.o)

# trie/ finds its trie_env.h in kernel/.
ccflags-y := -I$(src)/include -I$(src)/module -I$(src)/module/kernel
include $(src)/module/kernel/probes.mk

# On x86 GCC clears a flow with "rep stos", which is slow for so few bytes.
small-memset := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(small-memset))
