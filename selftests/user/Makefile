# SPDX-License-Identifier: GPL-2.0
# The tests that need no kernel, and the commands, under ASan and UBSan.

ROOT := ../..
BUILD := $(ROOT)/build/sanitized
KERNEL_TOOLS := $(shell ../vm/kernel-tools)
# ASan finds what those two would.
SANITIZE := -g1 -fsanitize=address,undefined -fno-sanitize=null,object-size \
	-fno-sanitize-recover=all
CFLAGS := -O2 $(SANITIZE) -DTRIE_COUNT_READS
PROGRAMS := $(addprefix $(BUILD)/,engines planner real_tables library)
TRIES_PROGRAMS := $(patsubst ../tries/%.c,$(BUILD)/tries_%,$(wildcard ../tries/*.c))

all: $(PROGRAMS) $(TRIES_PROGRAMS) $(addprefix $(BUILD)/,burst session races threads stridefib_failing stridefib tries)

include $(ROOT)/userspace/build.mk
include ../build.mk

# The commands then start a quarter sooner.
LDFLAGS += $(call if_archive,libasan.a,-static-libasan -static-libubsan)

# GCC 14 stores 64-byte vectors as aligned in the frames that ASan takes off the stack.
$(call objects,userspace/lib/engine/batch_avx512.c): CFLAGS += --param=asan-use-after-return=0

here = $(call objects,$(1:%=selftests/user/%.c))

# The kernel defines what wrapping pointers do.
$(BUILD)/obj/module/%.o: CFLAGS += -fno-sanitize=pointer-overflow

# Brute force and the counting of reads are not under test, and much of the work.
$(call here,env) $(filter %.o,$(TEST_LIB)): CFLAGS += -fno-sanitize=all

$(PROGRAMS): $(BUILD)/%: $(BUILD)/obj/selftests/user/%.o $(call here,env manual_rcu) $(TEST_LIB)
	$(LINK)

$(BUILD)/session: $(call here,session) $(call objects,$(FEED_SOURCES)) $(BUILD)/libstridefib.a
	$(LINK)

$(BUILD)/burst: $(call here,burst) $(call objects,$(FEED_SOURCES)) $(BUILD)/libstridefib.a
	$(LINK) -Wl,--wrap=netlink_send

$(BUILD)/threads: $(call here,threads) $(BUILD)/libstridefib.a
	$(LINK)

# TSan knows neither fences nor dependent loads, so each atomic access orders. It finds the others.
ORDER_ATOMICS = "-D__atomic_load_n(at,order)=__atomic_load_n(at,__ATOMIC_SEQ_CST)" \
		"-D__atomic_store_n(at,to,order)=__atomic_store_n(at,to,__ATOMIC_SEQ_CST)"

.PHONY: tsan
tsan:
	@$(MAKE) BUILD=$(ROOT)/build/tsan $(ROOT)/build/tsan/threads \
		CFLAGS='-O1 -g1 -fsanitize=thread -Wno-tsan $(ORDER_ATOMICS)' \
		LDFLAGS=-Wl,--wrap=urcu_bp_read_unlock,--wrap=urcu_bp_call_rcu

$(BUILD)/races: $(call here,races env urcu_env) $(TEST_LIB)
	$(LINK) -lurcu-memb -lurcu-common

$(BUILD)/stridefib_failing: $(call here,failing_malloc) $(call objects,$(CLI_SOURCES)) \
		$(BUILD)/libstridefib.a
	$(LINK) $(if $(HAS_BPF),-lbpf) \
		$(foreach name,malloc calloc realloc reallocarray aligned_alloc tsearch,-Wl,--wrap=$(name))

$(TRIES_PROGRAMS): $(BUILD)/tries_%: $(BUILD)/obj/selftests/tries/%.o $(BUILD)/libtries.a \
		$(BUILD)/libstridefib.a
	$(LINK) -lm -ldivsufsort
