/* SPDX-License-Identifier: GPL-2.0 */
/* Puts the XDP forwarder on devices, and takes it off. */
#ifndef _STRIDEFIB_XDP_H
#define _STRIDEFIB_XDP_H

#include "error.h"

struct forwarder;

struct forwarder *xdp_load(bool bypass_firewall, struct error *error);
void xdp_unload(struct forwarder *forwarder);
int xdp_attach(const struct forwarder *forwarder, u32 ifindex,
	       struct error *error);
int xdp_detach(u32 ifindex, struct error *error);
bool xdp_is_ours(u32 ifindex);
bool xdp_bypasses_firewall(u32 ifindex);
bool xdp_is_hidden(u32 ifindex);

#endif
