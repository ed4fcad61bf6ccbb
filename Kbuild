# SPDX-License-Identifier: GPL-2.0

obj-m := stridefib.o

stridefib-y := $(addprefix module/, \
	main.o net.o table.o stage.o routes.o copy.o hop.o group.o gateway.o \
	attach.o events.o local.o flow.o hash.o rules.o way.o bpf.o \
	forward4.o source4.o forward6.o dst.o trie_env.o \
	netlink.o nl_table.o nl_route.o nl_hop.o nl_load.o nl_batch.o \
	nl_follow.o notify.o)

stridefib-y += $(addprefix module/follow/, \
	follow.o backlog.o sync.o mirror.o paths.o echo6.o exceptions.o hook.o)

stridefib-y += $(addprefix module/trie/, \
	trie.o lookup.o onebit.o pool.o walk.o arena.o multibit.o ranges.o refit.o \
	packed.o packed_shape.o packed_place.o packed_encode.o packed_decode.o)

ccflags-y := -I$(src)/include -I$(src)/module

# On x86 GCC clears a flow with "rep stos", which is slow for so few bytes.
small-memset := unrolled_loop:256:noalign,libcall:-1:noalign
ccflags-y += $(call cc-option,-mmemset-strategy=$(small-memset))
