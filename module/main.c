// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>

#include "datapath/bpf.h"
#include "datapath/dst.h"
#include "datapath/firewall.h"
#include "datapath/hook.h"
#include "table/load.h"
#include "follow/follow.h"
#include "netlink/netlink.h"

static int __init sfib_init(void)
{
	int err = sfib_dst_init() ?: sfib_net_register(&sfib_datapath);

	if (err)
		return err;
	err = sfib_following_register();
	if (err)
		goto unregister_net;
	err = sfib_load_register();
	if (err)
		goto unregister_following;
	err = sfib_firewall_register();
	if (err)
		goto unregister_load;
	err = genl_register_family(&sfib_genl_family);
	if (err)
		goto unregister_firewall;
	sfib_set_monitor(&sfib_nl_monitor);
	sfib_bpf_register();
	return 0;

unregister_firewall:
	sfib_firewall_unregister();
unregister_load:
	sfib_load_unregister();
unregister_following:
	sfib_following_unregister();
unregister_net:
	sfib_net_unregister();
	return err;
}

static void __exit sfib_exit(void)
{
	sfib_set_monitor(NULL);
	genl_unregister_family(&sfib_genl_family);
	sfib_firewall_unregister();
	sfib_load_unregister();
	sfib_following_unregister();
	sfib_net_unregister();
	synchronize_rcu(); /* a packet may be in the operations of a dst of ours */
	rcu_barrier(); /* some memory is freed by callbacks of our own */
}

module_init(sfib_init);
module_exit(sfib_exit);

MODULE_DESCRIPTION("IPv4 and IPv6 route lookup in multibit tries");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(STRIDEFIB_FAMILY_NAME);
