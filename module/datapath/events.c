// SPDX-License-Identifier: GPL-2.0
/* The events that outdate what XDP knows of hooks, ports and neighbours. */

#include <linux/module.h>
#include <net/netevent.h>

#include "events.h"
#include "firewall.h"
#include "link_header.h"
#include "offloads.h"

static int module_event(struct notifier_block *nb, unsigned long state,
			void *module)
{
	if (state == MODULE_STATE_COMING)
		sfib_forget_hooks();
	return NOTIFY_DONE;
}

static int device_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);

	sfib_ports_note_device(dev);
	sfib_link_headers_note_device(dev);
	return NOTIFY_DONE;
}

static int neighbour_event(struct notifier_block *nb, unsigned long event,
			   void *neighbour)
{
	if (event == NETEVENT_NEIGH_UPDATE)
		sfib_link_headers_note_neighbour(neighbour);
	return NOTIFY_DONE;
}

static struct notifier_block module_events = { module_event };
static struct notifier_block neighbour_events = { neighbour_event };
/* Last, when the namespace has noted its kinds of VLAN. */
static struct notifier_block device_events = { device_event, .priority = INT_MIN };

int __init sfib_events_register(void)
{
	int err = register_netdevice_notifier(&device_events);

	if (err)
		return err;
	/* These fail only for a notifier that is there already. */
	register_module_notifier(&module_events);
	register_netevent_notifier(&neighbour_events);
	return 0;
}

void sfib_events_unregister(void)
{
	unregister_netevent_notifier(&neighbour_events);
	unregister_module_notifier(&module_events);
	unregister_netdevice_notifier(&device_events);
}
