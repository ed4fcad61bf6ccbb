/* SPDX-License-Identifier: GPL-2.0 */
/* ynl generates split operations, which came with Linux 6.2. */
#ifndef _STRIDEFIB_GENL_OPS_H
#define _STRIDEFIB_GENL_OPS_H

#include <net/genetlink.h>
#include <uapi/linux/stridefib.h>

#ifdef SFIB_HAS_SPLIT_OPS
static inline void sfib_genl_set_ops(struct genl_family *family,
				     const struct genl_split_ops *split, u32 count)
{
	family->split_ops = split;
	family->n_split_ops = count;
}
#else
#define genl_split_ops genl_ops

/* A command's dump follows its do, and has to share its policy. */
static inline void sfib_genl_set_ops(struct genl_family *family,
				     const struct genl_ops *split, u32 count)
{
	static struct genl_ops joined[STRIDEFIB_CMD_MAX] __ro_after_init;

	for (family->ops = joined; count--; split++) {
		struct genl_ops *op;

		if (!family->n_ops || split->cmd != split[-1].cmd)
			joined[family->n_ops++] = *split;
		op = &joined[family->n_ops - 1];
		op->start = split->start;
		op->dumpit = split->dumpit;
	}
}
#endif

#endif
