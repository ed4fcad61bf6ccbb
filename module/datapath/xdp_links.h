/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_XDP_LINKS_H
#define _STRIDEFIB_XDP_LINKS_H

#include "xdp.h"

bool sfib_xdp_arrive_at_port(struct sfib_xdp_packet *packet,
			     const struct stridefib_xdp_step *step);
enum stridefib_xdp_reason sfib_xdp_arrive(struct sfib_xdp_packet *packet,
					  const struct stridefib_xdp_step *step);
enum stridefib_xdp_reason sfib_xdp_check_sender(
	const struct net_device *dev, const struct sfib_xdp_packet *packet);
enum stridefib_xdp_reason sfib_xdp_depart(struct net_device *dev,
					  const struct sfib_xdp_packet *packet,
					  struct sfib_xdp_link *link);
void sfib_xdp_put_header(u8 *end, __be16 protocol,
			 const struct sfib_xdp_link *link, u32 tags);

#endif
