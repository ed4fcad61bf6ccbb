// SPDX-License-Identifier: GPL-2.0
/* The generic netlink family. ynl generates its operations and their policies. */

#include "family.h"
#include "kernel/genl_ops.h"
#include "monitor.h"
#include "request.h"

/* Not linked, since ynl makes the multicast groups static. */
#include "family_gen.c"

static struct genl_family family __ro_after_init = {
	.name = STRIDEFIB_FAMILY_NAME,
	.version = STRIDEFIB_FAMILY_VERSION,
	.module = THIS_MODULE,
	.netnsok = true,
	.parallel_ops = true,
	.mcgrps = stridefib_nl_mcgrps,
	.n_mcgrps = ARRAY_SIZE(stridefib_nl_mcgrps),
};

int __init sfib_nl_register(void)
{
	int err;

	sfib_genl_set_ops(&family, stridefib_nl_ops, ARRAY_SIZE(stridefib_nl_ops));
	sfib_genl_family = &family;
	err = genl_register_family(&family);
	if (!err)
		sfib_set_monitor(&sfib_nl_monitor);
	return err;
}

void sfib_nl_unregister(void)
{
	sfib_set_monitor(NULL);
	genl_unregister_family(&family);
}
