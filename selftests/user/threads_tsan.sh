#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# threads.c under ThreadSanitizer, which cannot run with all the randomness of addresses
# that newer kernels have.

set -eu
setarch -R true || { echo "1..0 # SKIP this machine will not turn random addresses off" && exit 4; }
make -s -C "${0%/*}" tsan >&2
TSAN_OPTIONS=halt_on_error=1 exec setarch -R "${0%/*}/../../build/tsan/threads"
