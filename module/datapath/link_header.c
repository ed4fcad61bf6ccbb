// SPDX-License-Identifier: GPL-2.0

#include <linux/if_arp.h>

#include "link_header.h"
#include "offloads.h"

/* Under the lock no newer header can have been kept while @generation is current. */
static void keep(const struct sfib_net *sn, struct sfib_adjacency *adjacency,
		 const struct sfib_link_header *link, u32 generation)
{
	if (!spin_trylock(&adjacency->link_lock))
		return;
	if (generation == sfib_link_generation(sn, adjacency)) {
		adjacency->link = *link;
		/* Whoever sees the generation must see its header. */
		smp_store_release(&adjacency->generation, generation);
	}
	spin_unlock(&adjacency->link_lock);
}

/* A point-to-point device has one neighbour entry, whatever the gateway. */
static bool has_own_neighbour(const struct sfib_adjacency *adjacency,
			      const struct net_device *dev)
{
	return adjacency && adjacency->key.gateway_family &&
	       !(READ_ONCE(dev->flags) & (IFF_POINTOPOINT | IFF_LOOPBACK));
}

/**
 * sfib_make_link_header() - read a link header from a neighbour and its device
 * @sn: the namespace
 * @adjacency: keeps the header if it is its gateway's; may be NULL
 * @wanted: the neighbour
 * @link: gets the header
 *
 * Only a packet through the stack has a stale neighbour checked again, so the header of
 * one is never kept.
 *
 * Return: false if the neighbour is not known well enough.
 */
bool sfib_make_link_header(struct sfib_net *sn, struct sfib_adjacency *adjacency,
			   const struct sfib_neighbour_wanted *wanted,
			   struct sfib_link_header *link)
{
	u32 generation = adjacency ? sfib_link_generation(sn, adjacency) : 0;
	struct net_device *dev = wanted->dev;
	const struct neighbour *neighbour;
	u8 state;

	/* Pairs with the barrier in end_generation(). */
	smp_rmb();
	neighbour = sfib_neighbour(dev, wanted->family, wanted->address);
	state = neighbour ? READ_ONCE(neighbour->nud_state) : NUD_NONE;
	if (!(state & NUD_VALID) || (state & NUD_STALE && !wanted->may_be_stale))
		return false;
	memcpy(link->addresses, neighbour->ha, ETH_ALEN);
	memcpy(link->addresses + ETH_ALEN, dev->dev_addr, ETH_ALEN);
	link->is_port = dev->type == ARPHRD_ETHER && !netif_is_l3_master(dev) &&
			!is_vlan_dev(dev) && !netif_is_bond_master(dev);
	link->shortest_frame = sfib_shortest_frame(dev);
	if (!(state & NUD_STALE) && has_own_neighbour(adjacency, dev))
		keep(sn, adjacency, link, generation);
	return true;
}

static void end_generation(struct sfib_net *sn, u32 slot)
{
	/* Whoever sees the new generation must see what has changed. */
	smp_mb__before_atomic();
	atomic_inc(&sn->link_generation[slot]);
}

void sfib_link_headers_note_device(const struct net_device *dev)
{
	struct sfib_net *sn = sfib_net(dev_net(dev));
	u32 slot;

	for (slot = 0; slot < ARRAY_SIZE(sn->link_generation); slot++)
		end_generation(sn, slot);
}

void sfib_link_headers_note_neighbour(const struct neighbour *neighbour)
{
	end_generation(sfib_net(dev_net(neighbour->dev)),
		       sfib_neighbour_slot(neighbour->dev->ifindex,
					   neighbour->primary_key,
					   neighbour->tbl->key_len));
}
