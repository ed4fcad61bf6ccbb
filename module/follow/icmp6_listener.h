/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Hears the ICMPv6 messages that make exceptions. A route that shares its nexthop has
 * nothing by which a packet could tell that it has got one.
 */
#ifndef _STRIDEFIB_FOLLOW_ICMP6_LISTENER_H
#define _STRIDEFIB_FOLLOW_ICMP6_LISTENER_H

#include "table/net.h"

int sfib_icmp6_listener_start(struct sfib_net *sn);
void sfib_icmp6_listener_stop(struct sfib_net *sn);

#endif
