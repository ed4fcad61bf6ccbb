# SPDX-License-Identifier: GPL-2.0
# The libFuzzer targets, under ASan and UBSan.

ROOT := ../..
BUILD := $(ROOT)/build/fuzz
CC := clang
CFLAGS := -O2 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Wno-gnu \
	-DTRIE_COUNT_READS
TARGETS := $(addprefix $(BUILD)/,text mrt table_file plan saved_index changes tries_files \
	saved_dictionary session)

all: $(TARGETS)

include $(ROOT)/userspace/build.mk
include ../build.mk

here = $(call objects,$(1:%=selftests/fuzz/%.c))

$(BUILD)/text $(BUILD)/mrt $(BUILD)/table_file: $(call here,routes)
$(BUILD)/changes $(BUILD)/plan: $(call objects,selftests/user/env.c selftests/user/manual_rcu.c)
$(BUILD)/session: $(call objects,$(FEED_SOURCES))
$(BUILD)/tries_files: $(call objects,$(filter-out %/main.c,$(HARNESS_SOURCES)))

$(TARGETS): $(BUILD)/%: $(call here,%) $(TEST_LIB) $(BUILD)/libtries.a
	@echo '  LD      $(@F)'
	@$(CC) $(CFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(BUILD)/libstridefib.a $(LIBS) -lm
