# SPDX-License-Identifier: GPL-2.0

obj-m := stridefib.o

stridefib-y := module/main.o

stridefib-y += $(addprefix module/netlink/, \
	batch.o family.o follow.o load.o monitor.o nexthop.o route.o shadow.o \
	table.o xdp.o)

stridefib-y += $(addprefix module/datapath/, \
	fast_path.o hash.o pmtu.o shadow.o trace.o)

stridefib-y += $(addprefix module/follow/, \
	all_tables.o apply.o backlog.o diversion.o follow.o icmp6_listener.o \
	info_ref.o mirror.o notifier.o order.o reread.o rtnl_listener.o \
	shortage.o sync.o worker.o)

stridefib-y += $(addprefix module/table/, \
	attach.o copy.o gateway.o load.o local.o net.o notify.o routes.o table.o \
	unknown_rules.o)

stridefib-y += $(addprefix module/nexthop/, \
	dst_users.o exception_scan.o exceptions.o group.o link.o nexthop.o paths.o)

stridefib-y += $(addprefix module/trie/, \
	arena.o flat.o lookup.o multibit.o multibit_copy.o onebit.o packed.o \
	packed_cost.o packed_decode.o packed_encode.o packed_place.o \
	packed_shape.o pool.o ranges.o refit.o trie.o walk.o)

stridefib-y += $(addprefix module/kernel/, \
	alloc.o fib.o forward.o trie_env.o)

# trie/ finds its trie_env.h in kernel/.
ccflags-y := -I$(src)/include -I$(src)/module -I$(src)/module/kernel
include $(src)/module/kernel/probes.mk

# On x86 GCC clears a flow with "rep stos", which is slow for so few bytes.
small-memset := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(small-memset))
