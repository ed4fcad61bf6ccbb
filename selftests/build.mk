# SPDX-License-Identifier: GPL-2.0
# What the kselftests and the user-mode tests share. Follows userspace/build.mk.

TEST_LIB := $(call objects,$(addprefix selftests/lib/,model.c workload.c real_table.c)) \
	$(BUILD)/libstridefib.a

# $(call if_archive,NAME,FLAGS): some distributions have no static libraries.
if_archive = $(if $(filter /%,$(shell $(CC) -print-file-name=$(1))),$(2))

# The harness's macros compare and declare as they please.
$(BUILD)/obj/selftests/%.o: WARNINGS += -Wno-sign-compare -Wno-shadow \
	-Wno-missing-prototypes
$(BUILD)/obj/selftests/%.o: INCLUDES += -I$(ROOT)/selftests/lib \
	-isystem $(KERNEL_TOOLS)/tools/testing/selftests
