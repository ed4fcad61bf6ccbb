/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SELFTESTS_QUESTION_H
#define _SELFTESTS_QUESTION_H

#include <linux/bpf.h>

enum lookup {
	BY_HELPER,
	BY_KFUNC,
	BY_KFUNC_WITH_NULL,
};

/* The packet that ask_bpf gives its programs. The kernel may rewrite @ethernet. */
struct question {
	__u8 ethernet[16];
	int lookup, result;
	struct bpf_fib_lookup params;
};

#endif
