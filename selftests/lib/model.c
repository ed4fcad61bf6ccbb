// SPDX-License-Identifier: GPL-2.0

#include <assert.h>
#include <stdlib.h>

#include "model.h"

struct net net_cut(struct net net, u32 len)
{
	if (len < 128) {
		net.byte[len / 8] &= 0xff00 >> len % 8;
		memset(net.byte + len / 8 + 1, 0, 15 - len / 8);
	}
	net.len = len;
	return net;
}

bool net_covers(const struct net *net, const struct net *address)
{
	u32 bit;

	for (bit = 0; bit < net->len; bit++)
		if ((net->byte[bit / 8] ^ address->byte[bit / 8]) &
		    0x80 >> bit % 8)
			return false;
	return true;
}

struct address net_address(const struct net *net, u32 width)
{
	struct address address;

	address_from_bytes(&address, net->byte, width / 8);
	address.prefix.len = net->len;
	return address;
}

void net_edges(const struct net *net, u32 width, struct net *edges)
{
	struct net first = *net, last;
	int at;
	u32 bit;

	first.len = width;
	last = first;
	for (bit = net->len; bit < width; bit++)
		last.byte[bit / 8] |= 0x80 >> bit % 8;
	edges[0] = first;
	edges[1] = last;

	for (at = width / 8 - 1; at >= 0 && !first.byte[at]--; at--)
		;
	for (at = width / 8 - 1; at >= 0 && !++last.byte[at]; at--)
		;
	edges[2] = first;
	edges[3] = last;
}

/* The hash slot that has @net, or the empty one where it belongs. */
static u32 *find(const struct model *model, const struct net *net)
{
	u64 half[2], hash;

	memcpy(half, net->byte, sizeof(half));
	hash = (half[0] ^ half[0] >> 29) * 0x9e3779b97f4a7c15 + half[1] + net->len;
	hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93 >> 32;
	for (;; hash++) {
		u32 *slot = &model->hash[hash & (model->hash_size - 1)];

		if (!*slot ||
		    !memcmp(&model->route[*slot - 1].net, net, sizeof(*net)))
			return slot;
	}
}

static void grow(struct model *model)
{
	u32 i;

	model->hash_size = model->hash_size * 2 ?: 64;
	free(model->hash);
	model->hash = calloc(model->hash_size, sizeof(*model->hash));
	model->route = reallocarray(model->route, model->hash_size / 2,
				    sizeof(*model->route));
	assert(model->hash && model->route);
	for (i = 0; i < model->count; i++)
		*find(model, &model->route[i].net) = i + 1;
}

void model_init(struct model *model, u32 width)
{
	*model = (struct model){ width };
	grow(model);
}

void model_free(struct model *model)
{
	free(model->hash);
	free(model->route);
}

/* Returns the nexthop that the prefix had. */
u32 model_set(struct model *model, const struct net *net, u32 nh)
{
	struct model_route route = { *net };
	u32 *slot, old;

	if (model->count == model->hash_size / 2)
		grow(model);
	slot = find(model, &route.net);
	if (!*slot) {
		model->route[model->count] = route;
		*slot = ++model->count;
	}
	old = model->route[*slot - 1].nh;
	model->route[*slot - 1].nh = nh;
	model->live += !!nh - !!old;
	model->with_len[route.net.len] += !!nh - !!old;
	return old;
}

/* Try every length, the longest first. */
u32 model_lookup(const struct model *model, const struct net *address)
{
	int len;

	for (len = model->width; len >= 0; len--) {
		struct net net;
		u32 slot;

		if (!model->with_len[len])
			continue;
		net = net_cut(*address, len);
		slot = *find(model, &net);
		if (slot && model->route[slot - 1].nh)
			return model->route[slot - 1].nh;
	}
	return 0;
}
