/* SPDX-License-Identifier: GPL-2.0 */
/* What a packet would meet in the stack, and would miss if XDP forwarded it. */
#ifndef _STRIDEFIB_FIREWALL_H
#define _STRIDEFIB_FIREWALL_H

#include <linux/netfilter.h>
#include <uapi/linux/stridefib.h>

#include "table/net.h"

nf_hookfn *sfib_ip_hook(const struct sfib_net *sn, enum sfib_family family,
			enum nf_inet_hooks hooknum);
const struct Qdisc *sfib_shaping_qdisc(const struct net_device *dev);

bool sfib_filters_ingress(const struct net_device *dev);
enum stridefib_xdp_reason sfib_check_egress(const struct net_device *dev);
bool sfib_filters_forwarding(const struct sfib_net *sn, enum sfib_family family);
void sfib_forget_hooks(void);

#endif
