/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SELFTESTS_QUESTION_H
#define _SELFTESTS_QUESTION_H

#include <linux/bpf.h>

/* The packet that ask_bpf gives its programs. The kernel may rewrite @ethernet. */
struct question {
	__u8 ethernet[16];
	int by_helper, result;
	__u32 flags;
	struct bpf_fib_lookup params;
};

#endif
