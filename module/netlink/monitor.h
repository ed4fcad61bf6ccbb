/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_MONITOR_H
#define _STRIDEFIB_NETLINK_MONITOR_H

#include "table/notify.h"

extern const struct sfib_monitor_ops sfib_nl_monitor;

#endif
