# SPDX-License-Identifier: GPL-2.0
# The tests that need no kernel, and the command, under ASan and UBSan.

ROOT := ../..
BUILD := $(ROOT)/build/sanitized
KERNEL_TOOLS := $(shell ../vm/kernel-tools)
CFLAGS := -O2 -g -fsanitize=address,undefined -fno-sanitize-recover=all \
	-DTRIE_COUNT_READS
PROGRAMS := $(addprefix $(BUILD)/,engines planner real_tables library)
TRIES_PROGRAMS := $(addprefix $(BUILD)/tries_,conformance laws text points)

all: $(PROGRAMS) $(TRIES_PROGRAMS) $(BUILD)/stridefib $(BUILD)/tries

include $(ROOT)/userspace/build.mk
include ../build.mk

$(PROGRAMS): $(BUILD)/%: $(BUILD)/obj/selftests/user/%.o \
		$(BUILD)/obj/selftests/user/env.o $(TEST_LIB)
	$(LINK)

$(TRIES_PROGRAMS): $(BUILD)/tries_%: $(BUILD)/obj/selftests/tries/%.o $(BUILD)/libtries.a \
		$(BUILD)/libstridefib.a
	$(LINK) -lm -ldivsufsort
