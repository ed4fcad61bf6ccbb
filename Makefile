# SPDX-License-Identifier: GPL-2.0

KDIR ?= /lib/modules/$(shell uname -r)/build
BUILD := build
MODULE_DIR ?= $(BUILD)/module
LOCATION_TABLE := $(BUILD)/location-table.txt
# A second table for the tests, which the benchmarks then use in place of that one.
FULL_TABLE ?=
# A folder of real MRT files, and those of them that have BGP churn.
MRT ?=
UPDATES ?= $(if $(MRT),$(MRT)/updates.*.gz)
JOBS := $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc))
MAKEFLAGS += --no-print-directory

all: tools module ## the module for the running kernel or KDIR=, and the tools

help: ## this list
	@sed -n 's/^\([a-z_.-]*\):.* ## /\1\t/p' Makefile userspace/install.mk | \
		awk -F'\t' '{ printf "  %-22s %s\n", $$1, $$2 }'

include userspace/build.mk
include userspace/install.mk

# kbuild writes beside its sources, so it gets a tree of links to them.
module: ## only the module
	@test -e '$(KDIR)/Makefile' || { \
		echo 'No kernel headers in $(KDIR).'; \
		echo 'Install them (apt install linux-headers-$(shell uname -r)), or set KDIR.'; \
		echo '"make tools", "make demo" and "make test" need none.'; \
		exit 1; } >&2
	@mkdir -p $(MODULE_DIR)
	@find $(MODULE_DIR) -type l -delete
	@cp -rs $(addprefix '$(CURDIR)'/,Kbuild include module) $(MODULE_DIR)
	$(MAKE) -C '$(KDIR)' M='$(abspath $(MODULE_DIR))' modules

tools: $(addprefix $(BUILD)/,stridefib tries libstridefib.so.1 libtries.so.1) ## only the commands and libraries, with no kernel headers

$(BUILD)/demo/probe: $(call objects,selftests/kernel/probe.c selftests/lib/frame.c)
	$(LINK)

$(BUILD)/selftests/upstream-ip: $(call objects,selftests/system/upstream/ip.c)
	$(LINK) -static

$(BUILD)/selftests/upstream-ip: LIBS :=

$(BUILD)/location_table: $(call objects,selftests/demo/location_table.c)
	$(LINK) -lloc

$(LOCATION_TABLE): $(BUILD)/location_table
	$< /usr/share/libloc-location/location.db >$@.part && mv $@.part $@

table: ## build/location-table.txt, a real table of a million routes
	@selftests/vm/packages tools table
	@$(MAKE) -s $(LOCATION_TABLE)

demo: ## forward packets in a guest; TABLE=FILE for your table
	@selftests/vm/packages tools xdp guest $(if $(TABLE),,table)
	@$(MAKE) -s $(JOBS) tools $(BUILD)/demo/probe $(if $(TABLE),,$(LOCATION_TABLE))
	@selftests/demo/run "$${TABLE:-$(LOCATION_TABLE)}"

TEST_DATA := STRIDEFIB_FULL_TABLE='$(abspath $(FULL_TABLE))' \
	$(if $(MRT),STRIDEFIB_MRT='$(abspath $(MRT))') \
	STRIDEFIB_LOCATION_TABLE='$(abspath $(LOCATION_TABLE))'

kselftests: ## build the kselftests
	@selftests/vm/packages tools xdp guest table test
	@$(MAKE) -s $(JOBS) tools $(LOCATION_TABLE)
	@$(MAKE) -s $(JOBS) -C selftests

# Runs of 64 lines, which keep their nesting: a 24th of the table in all.
sample-table: kselftests
	@zcat -f '$(or $(wildcard $(FULL_TABLE)),$(LOCATION_TABLE))' | \
		awk 'int(NR / 64) % 24 == 0' >$(BUILD)/sample-table.txt

# ONLY, KERNEL and ALL_ON choose what runs; see the top of run-all.
test: sample-table ## the user-mode tests, and kselftests in guests; ONLY=NAME for one
	@$(MAKE) -s $(JOBS) -C selftests/user
	@$(TEST_DATA) selftests/run-all

# Each suite runs, whatever became of those before it.
test-all: ## every suite of tests; takes hours
	@$(MAKE) -k -j1 test test-debug fuzz bench-check test-configs test-install test-daemons \
		test-large test-cross test-upstream-all ALL_ON='6.1 6.12 newest'

test-upstream-all: test-upstream
	@$(MAKE) test-upstream KERNEL=newest

test-configs: kselftests ## build for kernels that lack options
	@selftests/vm/packages debug
	@selftests/system/configs

# Each daemon learns a part of the table, and then the updates that are at hand.
test-daemons: kselftests ## run under BIRD and FRR
	@selftests/vm/packages daemons
	@selftests/system/bgp/run '$(or $(wildcard $(FULL_TABLE)),$(LOCATION_TABLE))' $(wildcard $(UPDATES))

# ONLY picks tests, KERNEL a series, and GUESTS how many run at a time.
test-upstream: ## the kernel's own net selftests, with the module following
	@selftests/vm/packages tools xdp guest upstream
	@$(MAKE) -s $(JOBS) tools $(BUILD)/selftests/upstream-ip
	@set -f; selftests/system/upstream/run $(ONLY)

test-install: kselftests ## build, install and boot the packages
	@selftests/vm/packages install
	@$(MAKE) -s deb >$(BUILD)/deb.log 2>&1 || { cat $(BUILD)/deb.log; exit 1; }
	@selftests/system/install/run

# On a sample of the table: the checkers make each lookup many times as slow.
test-debug: kselftests ## the kselftests under KASAN and lockdep
	@selftests/vm/packages debug
	@awk 'NR % 25 == 0' $(LOCATION_TABLE) >$(BUILD)/debug-table.txt
	@selftests/run-debug '$(abspath $(BUILD))/debug-table.txt'

test-large: kselftests ## the limits that take gigabytes
	@selftests/run-large '$(abspath $(or $(wildcard $(FULL_TABLE)),$(LOCATION_TABLE)))'

test-cross: ## the tests on arm64 and PowerPC
	@selftests/vm/packages tools xdp guest table test cross
	@$(MAKE) -s $(JOBS) tools $(LOCATION_TABLE)
	@$(TEST_DATA) selftests/system/cross/run $(MACHINES)

fuzz: ## each fuzzer, briefly
	@selftests/vm/packages tools fuzz
	@$(MAKE) -s $(JOBS) -C selftests/fuzz
	@selftests/fuzz/run $(FUZZERS)

# PARTS picks some of a benchmark; see the top of its main file.
BENCH_TABLE = "$${TABLE:-$(or $(wildcard $(FULL_TABLE)),$(LOCATION_TABLE))}"
NEEDS_LOCATION = $(if $(TABLE)$(wildcard $(FULL_TABLE)),,yes)

bench bench-kernel bench-instructions: bench-table

bench-table:
	@selftests/vm/packages tools $(if $(NEEDS_LOCATION),table)
	@$(MAKE) -s $(JOBS) tools $(if $(NEEDS_LOCATION),$(LOCATION_TABLE))

bench: ## lookups beside DPDK; TABLE=FILE for your table
	@selftests/vm/packages bench
	@$(MAKE) -s $(JOBS) -C selftests/bench user-program
	@selftests/bench/report $(BUILD)/bench $(BUILD)/bench/user $(BUILD)/stridefib \
		$(BENCH_TABLE) $(PARTS)

bench-kernel: ## forwarding beside the kernel's FIB, in User-Mode Linux
	@selftests/vm/packages uml
	@$(MAKE) -s $(JOBS) -C selftests/bench kernel-program
	@selftests/bench/report $(BUILD)/bench-kernel selftests/bench/run-kernel \
		$(BENCH_TABLE) $(PARTS)

bench-instructions: ## instructions a packet, under QEMU
	@selftests/vm/packages xdp guest instructions
	@$(MAKE) -s $(JOBS) -C selftests/bench instructions-program
	@selftests/bench/report $(BUILD)/bench-instructions selftests/bench/run-instructions \
		$(BENCH_TABLE) $(PARTS)

bench-tries: ## libtries beside Judy, HAT-trie, marisa and libdivsufsort; FILE= for your words or text
	@selftests/vm/packages tools bench
	@$(MAKE) -s $(JOBS) -C selftests/bench tries-program
	@$(BUILD)/bench/tries $(PARTS)

bench-daemons: kselftests bench-table ## a fed router beside a stock one, with BIRD and FRR, under QEMU
	@selftests/vm/packages daemons
	@ONLY=bench selftests/bench/report $(BUILD)/bench-daemons selftests/system/bgp/run $(BENCH_TABLE)

# Only that they run, and agree with their peers, on a hundredth of a table.
BENCHES ?= bench bench-kernel bench-instructions
bench-check: ## see that the benchmarks run, and agree with their peers
	@selftests/vm/packages tools table
	@$(MAKE) -s $(JOBS) $(LOCATION_TABLE)
	@awk 'NR % 100 == 0' $(LOCATION_TABLE) >$(BUILD)/small-table.txt
	@$(MAKE) $(BENCHES) TABLE=$(BUILD)/small-table.txt PARTS=quick -j1
	@$(MAKE) bench-tries PARTS=quick

lint: ## the linters and type checkers
	@selftests/vm/packages tools xdp guest lint
	@selftests/lint

format: ## format all C code
	@selftests/vm/packages lint
	@find include module userspace selftests -name '*.[ch]' -exec grep -L YNL-GEN {} + | xargs clang-format -i

netlink: ## the uAPI header and the policies, from docs/stridefib.yaml
	@selftests/vm/packages lint
	@selftests/generate-netlink .

# From a build of its own, whose links to the module's sources are then resolved.
CLANGD := $(abspath $(BUILD))/clangd
compile_commands.json: ## for clangd, with the module and the tests
	@selftests/vm/packages tools xdp guest test clangd
	@rm -rf '$(CLANGD)' && mkdir -p '$(CLANGD)'
	@kdir='$(KDIR)'; [ -e "$$kdir/Makefile" ] || \
		kdir=$$(selftests/vm/kernel "$$(selftests/vm/kernel default)")/build && \
	bear --output '$(CLANGD)/commands.json' -- $(MAKE) -s $(JOBS) module tools test-objects \
		KDIR="$$kdir" BUILD='$(BUILD)/clangd' CFLAGS=-DTRIE_COUNT_READS >/dev/null
	@jq --arg links '$(CLANGD)/module/' --arg top '$(CURDIR)/' \
		'map(walk(if type == "string" then split($$links) | join($$top) else . end))' \
		'$(CLANGD)/commands.json' >$@

test-objects:
	@$(MAKE) -C selftests objects BUILD='../$(BUILD)'

# Sparse lacks what float.h is made from.
sparse: tools
	$(CC) -dM -E - </dev/null | grep __DBL_ >$(BUILD)/floats.h
	printf '%s\n' $(LIB_SOURCES) $(CLI_SOURCES) $(TRIES_SOURCES) $(HARNESS_SOURCES) \
		userspace/lib/example/lookup.c | xargs -n 1 sparse -Wno-unknown-attribute \
		-D__x86_64__ -gcc-base-dir "$$($(CC) -print-file-name=)" \
		-include $(BUILD)/floats.h $(INCLUDES)

clean: ## remove build/
	rm -rf $(BUILD) compile_commands.json

.PHONY: all help module tools table demo kselftests sample-table test test-all test-configs \
	test-upstream-all test-daemons test-install test-debug \
	test-large test-cross test-upstream fuzz bench bench-kernel \
	bench-instructions bench-daemons bench-tries bench-table bench-check lint format netlink \
	compile_commands.json test-objects sparse clean
