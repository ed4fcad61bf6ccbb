// SPDX-License-Identifier: GPL-2.0
/* Which next hops from a daemon lead to another host. */

#include <ifaddrs.h>
#include <netinet/in.h>

#include "log.h"
#include "usable.h"

static bool is_own(const struct nexthop *nh, const struct ifaddrs *own)
{
	struct in6_addr bytes;
	size_t size = address_to_bytes(&nh->gateway, &bytes);

	for (; own; own = own->ifa_next) {
		const struct sockaddr_in6 *six = (const void *)own->ifa_addr;
		const struct sockaddr_in *four = (const void *)own->ifa_addr;

		if (four && four->sin_family == nh->gateway.family &&
		    !memcmp(&bytes,
			    size == sizeof(bytes) ? (const void *)&six->sin6_addr :
						    &four->sin_addr,
			    size) &&
		    (!*nh->device || !strcmp(nh->device, own->ifa_name)))
			return true;
	}
	return false;
}

/* Why the routes by a unicast @nh cannot be installed, or NULL. */
static const char *flaw_of(const struct nexthop *nh, const struct ifaddrs *own)
{
	struct trie_key key = nh->gateway.prefix.key;
	u8 first = key.hi >> 56;

	if (nh->gateway.family == AF_INET ?
		    !first || first == IN_LOOPBACKNET || first >> 4 == 0xe ||
			    key.hi >> 32 == INADDR_BROADCAST :
		    first == 0xff || (!key.hi && key.lo <= 1))
		return "is no other host's address";
	if (is_own(nh, own) || !strcmp(nh->device, "lo"))
		return "is this router's own address";
	if (nh->gateway.family == AF_INET6 && key.hi >> 54 == 0xfe80 >> 6 &&
	    !*nh->device)
		return "is link-local, and came with no device that exists";
	return NULL;
}

/* Fills in @is_usable by each one's index. */
int find_usable(const struct table_part *nexthops, bool *is_usable,
		struct error *error)
{
	char text[PREFIX_TEXT_SIZE];
	struct ifaddrs *own = NULL;
	u32 i;

	if (nexthops->nexthops && getifaddrs(&own))
		return fail(error, "cannot list the router's addresses: %m");
	for (i = 1; i <= nexthops->nexthops; i++) {
		const struct nexthop *nh = &nexthops->nh[i]->nh;
		const char *flaw = nh->gateway.family ? flaw_of(nh, own) : NULL;

		is_usable[i] = !flaw;
		if (flaw)
			log_sparingly("the next hop %s %s, so its routes are left out",
				      address_format(&nh->gateway, text), flaw);
	}
	freeifaddrs(own);
	return 0;
}
