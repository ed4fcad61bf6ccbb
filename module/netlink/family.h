/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_FAMILY_H
#define _STRIDEFIB_NETLINK_FAMILY_H

int sfib_nl_register(void);
void sfib_nl_unregister(void);

#endif
