# SPDX-License-Identifier: GPL-2.0
# The user-mode build. The caller sets BUILD; ROOT is the top of the tree.

ROOT ?= .
RELEASE := $(shell sed -n '1s/.*(\(.*\)).*/\1/p' $(ROOT)/debian/changelog)
CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wshadow -Wmissing-prototypes -Wvla \
	-Wno-unused-parameter -Wno-missing-field-initializers
INCLUDES := -D_GNU_SOURCE= -D_FILE_OFFSET_BITS=64 -DSTRIDEFIB_RELEASE='"$(RELEASE)"' \
	-I$(ROOT)/include -I$(ROOT)/include/uapi -I$(ROOT)/module/trie \
	-I$(ROOT)/userspace $(addprefix -I$(ROOT)/userspace/,base lib lib/engine tries xdp) \
	-I$(BUILD)/bpf/userspace/xdp
LIBS := -lmnl -larchive -lz -lcsv -lyajl -lurcu-bp -lurcu-common
# Both as in the kernel: the tries see one block of memory as several types, and
# a key moved to a vector register through memory stalls a lookup.
COMPILE = $(CC) -std=gnu11 -fno-strict-aliasing -fno-tree-slp-vectorize \
	-fPIC -fvisibility=hidden $(WARNINGS) $(INCLUDES) $(CPPFLAGS) $(CFLAGS)

sources = $(patsubst $(ROOT)/%,%,$(wildcard $(addprefix $(ROOT)/,$(1))))
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

LIB_SOURCES := $(call sources,module/trie/*.c userspace/base/*.c userspace/lib/*.c \
	$(patsubst %,userspace/lib/%/*.c,client formats formats/common plan routes engine))
TRIES_SOURCES := $(call sources,$(addprefix userspace/tries/,*.c dictionary/*.c text/*.c points/*.c))
HARNESS_SOURCES := $(call sources,userspace/tries/cli/*.c)

# Without clang and libbpf the command is built too, and says so for --xdp.
CLANG ?= clang
HAS_BPF := $(shell $(CLANG) -target bpf -x c -c -o /dev/null /dev/null 2>/dev/null && \
	$(CC) $(CPPFLAGS) -E -include bpf/libbpf.h -x c /dev/null >/dev/null 2>&1 && echo yes)
FEED_SOURCES := $(call sources,userspace/feed/*.c)
CLI_SOURCES := $(call sources,userspace/cli/*.c) $(FEED_SOURCES) userspace/xdp/$(if $(HAS_BPF),loader,absent).c

# make runs in several folders, so each list of headers is rewritten to begin at $(ROOT).
LIST_HEADERS = -MMD -MP -MF $@.headers -MT '$$(BUILD)/$(@:$(BUILD:./%=%)/%=%)'
KEEP_HEADERS = sed -E 's,(^| )($(subst .,\.,$(ROOT))/)?([^ /$$\][^ ]*),\1$$(ROOT)/\3,g' \
	$@.headers >$@.d && rm $@.headers
-include $(shell find $(BUILD)/obj $(BUILD)/bpf -name '*.d' 2>/dev/null)

$(BUILD)/obj/%.o: $(ROOT)/%.c $(ROOT)/userspace/build.mk | $(BUILD)/obj/libraries-found
	@mkdir -p $(@D)
	@echo '  CC      $*.c'
	@$(COMPILE) $(LIST_HEADERS) -c -o $@ $<
	@$(KEEP_HEADERS)

# As a list of bytes, for a C file to include. The verifier needs -O2 and BTF.
$(BUILD)/bpf/%.bpf.inc: $(ROOT)/%.bpf.c $(ROOT)/userspace/build.mk
	@mkdir -p $(@D)
	@echo '  CC      $*.bpf.c'
	@$(CLANG) -target bpf -O2 -g -Wall $(filter -Werror,$(CFLAGS)) $(INCLUDES) \
		-idirafter /usr/include/$$($(CC) -print-multiarch) \
		$(LIST_HEADERS) -fdebug-compilation-dir=. -c -o $(@:.inc=.o) $<
	@$(KEEP_HEADERS)
	@od -An -v -tu1 $(@:.inc=.o) | sed 's/[0-9]\+/&,/g' >$@

$(call objects,userspace/xdp/loader.c): $(BUILD)/bpf/userspace/xdp/forward.bpf.inc

$(BUILD)/obj/libraries-found:
	@printf '#include <%s.h>\n' libmnl/libmnl archive zlib csv yajl/yajl_parse urcu | \
		$(CC) $(CPPFLAGS) -E - >/dev/null || { \
		echo 'Install the libraries: apt install libmnl-dev libarchive-dev' \
			'zlib1g-dev libcsv-dev libyajl-dev liburcu-dev'; \
		exit 1; } >&2
	@mkdir -p $(@D) && touch $@

$(BUILD)/libstridefib.a: $(call objects,$(LIB_SOURCES))
$(BUILD)/libtries.a: $(call objects,$(TRIES_SOURCES))
$(BUILD)/libstridefib.a $(BUILD)/libtries.a:
	@rm -f $@
	@$(AR) rcs $@ $^

LINK = @mkdir -p $(@D); echo '  LD      $(@F)'; $(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

$(BUILD)/stridefib: $(call objects,$(CLI_SOURCES)) $(BUILD)/libstridefib.a
	$(LINK) $(if $(HAS_BPF),-lbpf)

$(BUILD)/tries: $(call objects,$(HARNESS_SOURCES)) $(BUILD)/libtries.a $(BUILD)/libstridefib.a
	$(LINK) -lm

# $(call LINK_SHARED,MAP). Of an archive, only what the exports reach is taken.
LINK_SHARED = @echo '  LD      $(@F)'; $(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@ $^ \
	-Wl,-soname,$(@F),--as-needed,-z,defs,--version-script=$(ROOT)/$(1) $(LIBS) -lm

LIB_EXPORTS := $(call objects,$(call sources,userspace/lib/*.c)) $(BUILD)/libstridefib.a

$(BUILD)/libstridefib.so.1: $(LIB_EXPORTS)
	$(call LINK_SHARED,userspace/lib/libstridefib.map)

$(BUILD)/libtries.so.1: $(call objects,$(TRIES_SOURCES))
	$(call LINK_SHARED,userspace/tries/libtries.map)

# The archives that are installed are of one object, whose inner names cannot clash with a program's.
$(BUILD)/static/libstridefib.a: $(LIB_EXPORTS)
$(BUILD)/static/libtries.a: $(call objects,$(TRIES_SOURCES))
$(BUILD)/static/libstridefib.a $(BUILD)/static/libtries.a:
	@mkdir -p $(@D) && rm -f $@
	@$(CC) -r -nostdlib -o $(@:.a=.o) $^
	@objcopy --localize-hidden $(@:.a=.o)
	@$(AR) rcs $@ $(@:.a=.o)

$(call objects,userspace/cli/main.c userspace/tries/cli/main.c): $(ROOT)/debian/changelog
