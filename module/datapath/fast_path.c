// SPDX-License-Identifier: GPL-2.0
/*
 * The steps of a packet's path are short, and a call from each to the next would be
 * a good part of their cost. So they are compiled as one, for the hooks and the
 * kfuncs to inline.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include "block.c"
#include "bpf.c"
#include "bpf_flow.c"
#include "caller.c"
#include "dst.c"
#include "early_demux.c"
#include "firewall.c"
#include "flow.c"
#include "forward.c"
#include "hook.c"
#include "lookup.c"
#include "multipath.c"
#include "offloads.c"
#include "rules.c"
#include "search.c"
#include "source.c"
#include "xdp.c"
#include "xdp_links.c"
