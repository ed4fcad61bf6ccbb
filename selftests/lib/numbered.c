// SPDX-License-Identifier: GPL-2.0

#include <linux/rtnetlink.h>
#include <stdlib.h>

#include "numbered.h"
#include "real_table.h"

static struct address gateway_of(u32 nh)
{
	return (struct address){ AF_INET6, { { 0xfe80ULL << 48, nh }, 128 } };
}

/* Add a replace to the request or, for nexthop 0, a delete. */
void numbered_put(struct netlink *nl, const struct model_route *route,
		  u32 width, u32 ifindex)
{
	struct address dst = net_address(&route->net, width);

	if (route->nh)
		client_put_route(nl->request, STRIDEFIB_ROUTE_OP_REPLACE, &dst,
				 &(struct nexthop){
					 .gateway = gateway_of(route->nh) },
				 ifindex);
	else
		client_put_route(nl->request, STRIDEFIB_ROUTE_OP_DEL, &dst,
				 &(struct nexthop){}, 0);
}

/* One with no strides, which the module then picks. */
static void numbered_put_plan(struct netlink *nl, int family,
			      enum stridefib_engine engine)
{
	struct nlattr *nest = mnl_attr_nest_start(nl->request, STRIDEFIB_A_PLAN);

	mnl_attr_put_u8(nl->request, STRIDEFIB_A_PLAN_FAMILY, family);
	mnl_attr_put_u8(nl->request, STRIDEFIB_A_PLAN_ENGINE, engine);
	mnl_attr_nest_end(nl->request, nest);
}

/* These return 0 or the kernel's errno. */
int numbered_send(struct netlink *nl, struct error *error)
{
	return netlink_send(nl, NULL, NULL, error) ? error->refusal : 0;
}

int numbered_command(struct netlink *nl, u8 cmd, const char *table,
		     struct error *error)
{
	netlink_begin(nl, cmd, table);
	return numbered_send(nl, error);
}

int numbered_optimize(struct netlink *nl, const char *table,
		      enum stridefib_engine engine, struct error *error)
{
	int err = numbered_command(nl, STRIDEFIB_CMD_LOAD_BEGIN, table, error);

	if (err)
		return err;
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_ADD, NULL);
	numbered_put_plan(nl, AF_INET, engine);
	numbered_put_plan(nl, AF_INET6, engine);
	return numbered_send(nl, error) ?:
		       numbered_command(nl, STRIDEFIB_CMD_LOAD_OPTIMIZE, NULL,
					error);
}

struct tally {
	const struct model *model;
	int right;
};

static int judge(const struct route *answer, void *data, struct error *error)
{
	struct tally *tally = data;
	struct net address = { .len = tally->model->width };

	address_to_bytes(&answer->dst, address.byte);
	tally->right += real_nexthop(&answer->nh) ==
			model_lookup(tally->model, &address);
	return 0;
}

/* On the edges of each prefix that the model has or had. Returns -1 for a failure. */
int numbered_count_wrong(struct netlink *nl, const char *table,
			 const struct model *model, struct error *error)
{
	struct address address[STRIDEFIB_LOOKUP_MAX];
	struct tally tally = { model };
	struct net edge[NET_EDGES];
	u32 count = 0, i, e;

	for (i = 0; i < model->count; i++) {
		net_edges(&model->route[i].net, model->width, edge);
		for (e = 0; e < NET_EDGES; e++)
			address[count++] = net_address(&edge[e], model->width);
		if (count < ARRAY_SIZE(address) && i + 1 < model->count)
			continue;
		if (client_lookup(nl, table, address, count, judge, &tally, error))
			return -1;
		count = 0;
	}
	return model->count * NET_EDGES - tally.right;
}

int rtnetlink_open(struct netlink *nl)
{
	*nl = (struct netlink){ mnl_socket_open(NETLINK_ROUTE),
				.request = calloc(1, NETLINK_REQUEST_SIZE),
				.reply = malloc(NETLINK_REPLY_SIZE) };
	return !nl->socket || mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID) ||
	       mnl_socket_setsockopt(nl->socket, NETLINK_CAP_ACK, &(int){ 1 },
				     sizeof(int));
}

/* Like numbered_put() and numbered_send(), in the kernel's main table. */
int rtnetlink_set(struct netlink *nl, const struct model_route *route,
		  u32 width, u32 ifindex, struct error *error)
{
	struct address gateway = gateway_of(route->nh);
	u32 seq = nl->request->nlmsg_seq;
	struct nlmsghdr *request = mnl_nlmsg_put_header(nl->request);
	struct rtmsg *header = mnl_nlmsg_put_extra_header(request,
							  sizeof(*header));
	struct {
		sa_family_t family;
		u8 address[16];
	} via = { AF_INET6 };

	request->nlmsg_seq = seq + 1;
	request->nlmsg_type = route->nh ? RTM_NEWROUTE : RTM_DELROUTE;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK |
			       (route->nh ? NLM_F_CREATE | NLM_F_REPLACE : 0);
	*header = (struct rtmsg){ width == 32 ? AF_INET : AF_INET6,
				  route->net.len, .rtm_table = RT_TABLE_MAIN,
				  .rtm_protocol = RTPROT_BOOT,
				  .rtm_type = RTN_UNICAST };
	mnl_attr_put(request, RTA_DST, width / 8, route->net.byte);
	address_to_bytes(&gateway, via.address);
	if (route->nh && width == 32)
		mnl_attr_put(request, RTA_VIA, sizeof(via), &via);
	else if (route->nh)
		mnl_attr_put(request, RTA_GATEWAY, sizeof(via.address),
			     via.address);
	if (route->nh)
		mnl_attr_put_u32(request, RTA_OIF, ifindex);
	return numbered_send(nl, error);
}
