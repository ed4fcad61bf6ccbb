// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>

#include "datapath/bpf.h"
#include "fib/load.h"
#include "fib/notify.h"
#include "netlink/netlink.h"

static int __init sfib_init(void)
{
	int err = sfib_net_register();

	if (err)
		return err;
	err = sfib_load_register();
	if (err)
		goto unregister_net;
	err = genl_register_family(&sfib_genl_family);
	if (err)
		goto unregister_load;
	sfib_bpf_register();
	return 0;

unregister_load:
	sfib_load_unregister();
unregister_net:
	sfib_net_unregister();
	return err;
}

static void __exit sfib_exit(void)
{
	sfib_notify_stop();
	genl_unregister_family(&sfib_genl_family);
	sfib_load_unregister();
	sfib_net_unregister();
	rcu_barrier(); /* the tries free memory by callbacks of their own */
}

module_init(sfib_init);
module_exit(sfib_exit);

MODULE_DESCRIPTION("IPv4 and IPv6 route lookup in multibit tries");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(STRIDEFIB_FAMILY_NAME);
