# SPDX-License-Identifier: GPL-2.0

obj-m := stridefib.o

stridefib-y := module/main.o module/trie_env.o

stridefib-y += $(addprefix module/netlink/, \
	batch.o family.o follow.o load.o monitor.o nexthop.o route.o table.o)

stridefib-y += $(addprefix module/datapath/, \
	bpf.o dst.o flow.o forward4.o forward6.o hash.o hook.o lookup.o \
	rules.o source.o)

stridefib-y += $(addprefix module/follow/, \
	backlog.o exceptions.o follow.o mirror.o notifier.o paths.o \
	rtnl_listener.o sync.o)

stridefib-y += $(addprefix module/fib/, \
	attach.o copy.o gateway.o group.o load.o local.o net.o nexthop.o \
	routes.o table.o)

stridefib-y += $(addprefix module/trie/, \
	arena.o lookup.o multibit.o onebit.o packed.o packed_decode.o \
	packed_encode.o packed_place.o packed_shape.o pool.o ranges.o refit.o \
	trie.o walk.o)

ccflags-y := -I$(src)/include -I$(src)/module

# On x86 GCC clears a flow with "rep stos", which is slow for so few bytes.
small-memset := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(small-memset))
