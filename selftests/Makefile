# SPDX-License-Identifier: GPL-2.0
# The kselftests. "make run_tests" runs them on a machine that has the module
# loaded; they work in namespaces of their own.

ROOT := ..
BUILD := $(ROOT)/build
OUTPUT := $(abspath $(BUILD)/selftests)
KERNEL_TOOLS ?= $(shell vm/kernel-tools)
override KERNEL_TOOLS := $(KERNEL_TOOLS)
ifeq ($(KERNEL_TOOLS),)
$(error the kselftest framework is missing)
endif

TEST_GEN_PROGS := netlink lookup follow_lookup no_memory bad_requests
TEST_GEN_FILES := probe in_netns edges speaker torturer large nexthop_stats add_rule
TEST_PROGS := cli.sh files.sh forward.sh differential.sh lifecycle.sh ynl.sh \
	follow.sh follow_stress.sh ecmp.sh xdp.sh torture.sh bad_packets.sh \
	follow_state.sh no_waiting.sh low_memory.sh \
	interrupted.sh cgroup.sh dst_users.sh not_plain.sh shadow.sh walk.sh walk_own.sh \
	new_settings.sh follow_all.sh wear.sh xdp_links.sh \
	xdp_events.sh xdp_firewall.sh xdp_offloads.sh layouts.sh own.sh block.sh operate.sh \
	recursive.sh feed.sh feed_stream.sh

# TESTS picks some, by their names without ".sh".
ifdef TESTS
TEST_GEN_PROGS := $(filter $(TESTS),$(TEST_GEN_PROGS))
TEST_PROGS := $(filter $(TESTS:=.sh),$(TEST_PROGS))
endif
TEST_PROGS := $(addprefix kernel/,$(TEST_PROGS))

CFLAGS ?= -O2 -g
OVERRIDE_TARGETS := 1
include $(KERNEL_TOOLS)/tools/testing/selftests/lib.mk
include $(ROOT)/userspace/build.mk
include build.mk

all: $(BUILD)/stridefib $(if $(HAS_BPF),$(OUTPUT)/ask_bpf)

$(addprefix $(OUTPUT)/,netlink lookup follow_lookup no_memory bad_requests edges torturer large): \
		$(OUTPUT)/%: $(BUILD)/obj/selftests/kernel/%.o \
		$(call objects,selftests/lib/numbered.c selftests/lib/frame.c) $(TEST_LIB)
	$(LINK)

$(OUTPUT)/no_memory: private LDFLAGS += -Wl,--wrap=mnl_socket_sendto

# These two start thousands of times, which a loader makes slow under emulation.
$(OUTPUT)/probe $(OUTPUT)/in_netns: $(OUTPUT)/%: $(BUILD)/obj/selftests/kernel/%.o
	$(LINK) $(call if_archive,libc.a,-static)

$(OUTPUT)/probe $(OUTPUT)/in_netns: LIBS :=
$(OUTPUT)/probe: $(call objects,selftests/lib/frame.c)

$(OUTPUT)/nexthop_stats $(OUTPUT)/add_rule: $(OUTPUT)/%: $(BUILD)/obj/selftests/kernel/%.o
	$(LINK) -lmnl

$(OUTPUT)/ask_bpf: $(call objects,selftests/kernel/ask_bpf.c selftests/lib/frame.c)
	$(LINK) -lbpf

$(call objects,selftests/kernel/ask_bpf.c): $(BUILD)/bpf/selftests/kernel/ask.bpf.inc
$(call objects,selftests/kernel/ask_bpf.c): INCLUDES += -I$(BUILD)/bpf/selftests/kernel

$(OUTPUT)/speaker: $(call objects,selftests/system/bgp/speaker.c)
	$(LINK)

# For compile_commands.json.
objects: $(call objects,$(filter-out %.bpf.c,$(call sources,$(patsubst %,selftests/%/*.c,kernel lib user tries))))

names:
	@echo $(notdir $(TEST_GEN_PROGS) $(TEST_PROGS:.sh=))

export PATH := $(abspath $(BUILD)):$(OUTPUT):$(PATH):/usr/sbin:/sbin
export KERNEL_TOOLS
export STRIDEFIB_LOCATION_TABLE ?= $(abspath $(BUILD))/location-table.txt
# The runner looks for a settings file only inside the kernel's tree.
export kselftest_override_timeout := 2400
