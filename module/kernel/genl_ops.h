/* SPDX-License-Identifier: GPL-2.0 */
/* ynl generates split operations, which came with Linux 6.2. */
#ifndef _STRIDEFIB_GENL_OPS_H
#define _STRIDEFIB_GENL_OPS_H

#include <net/genetlink.h>
#include <uapi/linux/stridefib.h>

#ifndef SFIB_HAS_SPLIT_OPS
#define genl_split_ops genl_ops
#endif

/*
 * Joins each command's dump to its do, whose policy it then has. That is done on every
 * kernel, since a split operation with no policy ignores attributes, and does not refuse them.
 */
static inline void sfib_genl_set_ops(struct genl_family *family,
				     const struct genl_split_ops *split, u32 count)
{
	static struct genl_ops joined[STRIDEFIB_CMD_MAX] __ro_after_init;
	struct genl_ops *op = NULL;

	for (family->ops = joined; count--; split++) {
		if (!op || op->cmd != split->cmd) {
			op = &joined[family->n_ops++];
			op->cmd = split->cmd;
			op->flags = split->flags &
				    ~(GENL_CMD_CAP_DO | GENL_CMD_CAP_DUMP);
			op->policy = split->policy;
			op->maxattr = split->maxattr;
		}
		if (split->flags & GENL_CMD_CAP_DO) {
			op->doit = split->doit;
		} else {
			op->start = split->start;
			op->dumpit = split->dumpit;
		}
	}
}

#endif
