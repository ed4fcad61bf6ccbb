// SPDX-License-Identifier: GPL-2.0
/* In place of loader.c, where the build finds no clang or no libbpf. */

#include "xdp.h"

struct forwarder *xdp_load(bool bypass_firewall, struct error *error)
{
	fail(error,
	     "this command was built without XDP; install clang and libbpf-dev, and run 'make tools' again");
	return NULL;
}

void xdp_unload(struct forwarder *forwarder)
{
}

int xdp_attach(const struct forwarder *forwarder, u32 ifindex, struct error *error)
{
	return -1;
}

int xdp_detach(u32 ifindex, struct error *error)
{
	return 0;
}

bool xdp_is_ours(u32 ifindex)
{
	return false;
}

bool xdp_bypasses_firewall(u32 ifindex)
{
	return false;
}

bool xdp_is_hidden(u32 ifindex)
{
	return false;
}
