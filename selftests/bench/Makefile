# SPDX-License-Identifier: GPL-2.0
# The benchmarks, linked with the library that the command is linked with.

ROOT := ../..
BUILD := $(ROOT)/build
bench = $(call objects,$(addprefix selftests/bench/,bench.c $(1))) $(BUILD)/libstridefib.a

.PHONY: all user-program kernel-program instructions-program tries-program
all: user-program kernel-program instructions-program tries-program
user-program: $(BUILD)/bench/user
kernel-program: $(BUILD)/bench/kernel
instructions-program: $(BUILD)/bench/instructions
tries-program: $(BUILD)/bench/tries

include $(ROOT)/userspace/build.mk

# Calls into either side's shared libraries need not pay for a PLT.
LIBRARY_USERS := $(call objects,selftests/bench/library.c selftests/bench/tagging.c)
$(LIBRARY_USERS): INCLUDES += -fno-plt
$(call objects,selftests/bench/dpdk.c): INCLUDES += -fno-plt \
	$(patsubst -I%,-isystem %,$(shell pkg-config --cflags-only-I libdpdk))

# The shared library comes before the archive, so the public names are its.
$(BUILD)/bench/user: $(LIBRARY_USERS) $(BUILD)/libstridefib.so.1 \
		$(call bench,user.c lookups.c growth.c dpdk.c)
	$(LINK) -Wl,-rpath,'$$ORIGIN/..' -Wl,--no-as-needed -lrte_eal -lrte_fib -lrte_rib -lrte_mempool \
		-lrte_mempool_ring

$(BUILD)/bench/kernel: $(call bench,kernel.c block.c feed.c follow.c traffic.c routers.c storms.c two_cpus.c \
		jobs.c peers.c)
	$(LINK)

$(call objects,selftests/bench/instructions.c): INCLUDES += -I$(BUILD)/bpf/selftests/bench
$(call objects,selftests/bench/instructions.c): \
	$(addprefix $(BUILD)/bpf/,selftests/bench/count.bpf.inc userspace/xdp/forward.bpf.inc)

$(BUILD)/bench/instructions: $(call bench,instructions.c jobs.c peers.c)
	$(LINK) -lbpf

$(BUILD)/obj/%.o: $(ROOT)/%.cc
	@mkdir -p $(@D)
	@$(CXX) -Wall $(CFLAGS) -c -o $@ $<

$(BUILD)/bench/tries: $(BUILD)/obj/selftests/bench/tries/marisa_peer.o \
		$(call objects,$(call sources,selftests/bench/tries/*.c) \
			$(addprefix userspace/tries/cli/,lines.c spelling.c word_list.c)) \
		$(BUILD)/libtries.a $(BUILD)/libstridefib.a
	$(LINK) -lm -lJudy -lhat-trie -lmarisa -lstdc++ -ldivsufsort
