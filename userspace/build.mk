# SPDX-License-Identifier: GPL-2.0
# The user-mode build. The caller sets BUILD; ROOT is the top of the tree.

ROOT ?= .
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wvla \
	-Wno-unused-parameter -Wno-missing-field-initializers
INCLUDES := -D_GNU_SOURCE= -I$(ROOT)/include -I$(ROOT)/module/trie \
	-I$(ROOT)/userspace/lib
LIBS := -lmnl -lz
# Both as in the kernel: the tries see one block of memory as several types, and
# a key moved to a vector register through memory stalls a lookup.
COMPILE = $(CC) -std=gnu11 -fno-strict-aliasing -fno-tree-slp-vectorize $(WARNINGS) $(INCLUDES) \
	$(CPPFLAGS) $(CFLAGS)

sources = $(patsubst $(ROOT)/%,%,$(wildcard $(addprefix $(ROOT)/,$(1))))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

LIB_SOURCES := $(call sources,module/trie/*.c userspace/lib/*.c)
CLI_SOURCES := $(call sources,userspace/cli/*.c)

# All headers: the compiler's own lists would hold paths for only one of the
# folders that make is run in.
HEADERS := $(wildcard $(addprefix $(ROOT)/,include/uapi/linux/*.h module/trie/*.h \
	userspace/*/*.h selftests/*/*.h selftests/*/*/*.h))

$(BUILD)/obj/%.o: $(ROOT)/%.c $(HEADERS) | $(BUILD)/obj/libraries-found
	@mkdir -p $(@D)
	@echo '  CC      $*.c'
	@$(COMPILE) -c -o $@ $<

$(BUILD)/obj/libraries-found:
	@printf '#include <%s.h>\n' libmnl/libmnl zlib json-c/json | \
		$(CC) $(CPPFLAGS) -E - >/dev/null || { \
		echo 'Install the libraries: apt install libmnl-dev zlib1g-dev libjson-c-dev'; \
		exit 1; } >&2
	@mkdir -p $(@D) && touch $@

$(BUILD)/libstridefib.a: $(call objects,$(LIB_SOURCES))
	@rm -f $@
	@$(AR) rcs $@ $^

LINK = @mkdir -p $(@D); echo '  LD      $(@F)'; $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/stridefib: $(call objects,$(CLI_SOURCES)) $(BUILD)/libstridefib.a
	$(LINK) -ljson-c
