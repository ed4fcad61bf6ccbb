// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "workload.h"

u32 workload_below(struct workload *load, u32 bound)
{
	load->state = load->state * 6364136223846793005 + 1442695040888963407;
	return (load->state >> 32) * bound >> 32;
}

/* A random address that @net covers. */
struct net workload_inside(struct workload *load, const struct net *net)
{
	struct net address = net_cut(*net, net->len);
	u32 at;

	for (at = net->len / 8; at < load->width / 8; at++)
		address.byte[at] |= workload_below(load, 256) >>
				    (at == net->len / 8 ? net->len % 8 : 0);
	address.len = load->width;
	return address;
}

void workload_init(struct workload *load, enum shape shape, u32 width, u32 nexthops)
{
	const char *seed = getenv("STRIDEFIB_SEED");
	size_t i;

	*load = (struct workload){ shape, width, nexthops };
	load->state = (seed ? strtoull(seed, NULL, 0) : 1) * 1000003 +
		      shape * 1009 + nexthops;
	for (i = 0; i < ARRAY_SIZE(load->centre); i++)
		load->centre[i] = workload_inside(load, &(struct net){});
	memset(load->centre[0].byte, 0, width / 8);
	memset(load->centre[1].byte, 0xff, width / 8);
}

/* A prefix of @len that shares @shared bits with @centre. */
static struct net near(struct workload *load, const struct net *centre,
		       u32 shared, u32 len)
{
	struct net common = net_cut(*centre, shared);

	return net_cut(workload_inside(load, &common), min(len, load->width));
}

static struct net random_net(struct workload *load)
{
	struct net *centre =
		&load->centre[workload_below(load, ARRAY_SIZE(load->centre))];
	u32 width = load->width, usual = width == 32 ? 24 : 48;
	u32 any = workload_below(load, width + 1), few = workload_below(load, 13);
	struct net net;

	switch (load->shape) {
	case SHAPE_INTERNET:
		if (!workload_below(load, 40))
			return near(load, centre, usual - few, any);
		return near(load, centre, usual / 3 + few * usual / 30,
			    workload_below(load, 3) ? usual : usual - few);
	case SHAPE_DENSE:
		return near(load, centre, width - 10,
			    few ? width : width - any % 16);
	case SHAPE_SCATTERED:
		return near(load, centre, 0, few ? width : any);
	case SHAPE_NESTED:
		return near(load, centre, any, any + few % 3);
	default:
		net = near(load, centre, any, any + few);
		if (!workload_below(load, 200))
			*centre = workload_inside(load, &net);
		return net;
	}
}

struct model_route workload_route(struct workload *load)
{
	struct net net = random_net(load);

	return (struct model_route){ net,
				     1 + workload_below(load, load->nexthops) };
}

/* An insert, a replace, or with nexthop 0 a delete, perhaps of what is not there. */
struct model_route workload_change(struct workload *load,
				   const struct model *model, u32 percent_deletes)
{
	struct model_route change = workload_route(load);
	bool delete = workload_below(load, 100) < percent_deletes;

	if (model->count && (delete || !workload_below(load, 8)))
		change.net = model->route[workload_below(load, model->count)].net;
	if (delete)
		change.nh = 0;
	return change;
}
