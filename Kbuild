# SPDX-License-Identifier: GPL-2.0

obj-m := stridefib.o

stridefib-y := $(addprefix module/, \
	main.o net.o table.o stage.o routes.o hop.o gateway.o \
	attach.o local.o forward4.o source4.o forward6.o dst.o \
	netlink.o nl_table.o nl_route.o nl_load.o trie_env.o)

stridefib-y += $(addprefix module/trie/, \
	trie.o lookup.o onebit.o pool.o walk.o arena.o multibit.o ranges.o \
	packed.o packed_shape.o packed_place.o packed_encode.o packed_decode.o)

ccflags-y := -I$(src)/include -I$(src)/module
