# SPDX-License-Identifier: GPL-2.0
# The kselftests. "make run_tests" runs them on a machine that has the module
# loaded; they work in namespaces of their own.

ROOT := ..
BUILD := $(ROOT)/build
OUTPUT := $(abspath $(BUILD)/selftests)
KERNEL_TOOLS ?= $(shell vm/kernel-tools)
override KERNEL_TOOLS := $(KERNEL_TOOLS)

TEST_GEN_PROGS := netlink lookup
TEST_GEN_FILES := probe
TEST_PROGS := cli.sh forward.sh differential.sh lifecycle.sh ynl.sh

CFLAGS ?= -O2 -g
OVERRIDE_TARGETS := 1
include $(KERNEL_TOOLS)/tools/testing/selftests/lib.mk
include $(ROOT)/userspace/build.mk
include build.mk

all: $(BUILD)/stridefib

$(OUTPUT)/netlink $(OUTPUT)/lookup: $(OUTPUT)/%: $(BUILD)/obj/selftests/%.o $(TEST_LIB)
	$(LINK)

$(OUTPUT)/probe: $(call objects,selftests/probe.c selftests/lib/frame.c)
	$(LINK)

export PATH := $(abspath $(BUILD)):$(OUTPUT):$(PATH):/usr/sbin:/sbin
export KERNEL_TOOLS
export STRIDEFIB_LOCATION_TABLE ?= $(abspath $(BUILD))/location-table.txt
# The runner looks for a settings file only inside the kernel's tree.
export kselftest_override_timeout := 1200
