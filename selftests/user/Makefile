# SPDX-License-Identifier: GPL-2.0
# The tests that need no kernel, and the command, under ASan and UBSan.

ROOT := ../..
BUILD := $(ROOT)/build/sanitized
KERNEL_TOOLS := $(shell ../vm/kernel-tools)
CFLAGS := -O2 -g -fsanitize=address,undefined -fno-sanitize-recover=all \
	-DTRIE_COUNT_READS
PROGRAMS := $(addprefix $(BUILD)/,engines planner real_tables library)

all: $(PROGRAMS) $(BUILD)/stridefib

include $(ROOT)/userspace/build.mk
include ../build.mk

$(PROGRAMS): $(BUILD)/%: $(BUILD)/obj/selftests/user/%.o \
		$(BUILD)/obj/selftests/user/env.o $(TEST_LIB)
	$(LINK)
