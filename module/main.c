// SPDX-License-Identifier: GPL-2.0

#include <linux/module.h>

#include "datapath/bpf.h"
#include "datapath/events.h"
#include "datapath/hook.h"
#include "follow/follow.h"
#include "netlink/family.h"
#include "table/load.h"
#include "table/pernet.h"

static int __init sfib_init(void)
{
	int err = sfib_net_register(&sfib_datapath);

	if (err)
		return err;
	err = sfib_following_register();
	if (err)
		goto unregister_net;
	err = sfib_load_register();
	if (err)
		goto unregister_following;
	err = sfib_events_register();
	if (err)
		goto unregister_load;
	err = sfib_nl_register();
	if (err)
		goto unregister_events;
	sfib_bpf_register();
	return 0;

unregister_events:
	sfib_events_unregister();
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
	sfib_nl_unregister();
	sfib_events_unregister();
	sfib_load_unregister();
	sfib_following_unregister();
	sfib_net_unregister();
	synchronize_rcu(); /* a lookup may still be in our rules' suppress */
	rcu_barrier(); /* some memory is freed by callbacks of our own */
}

module_init(sfib_init);
module_exit(sfib_exit);

MODULE_DESCRIPTION("IPv4 and IPv6 route lookup in multibit tries");
MODULE_LICENSE("GPL");
MODULE_ALIAS_GENL_FAMILY(STRIDEFIB_FAMILY_NAME);
