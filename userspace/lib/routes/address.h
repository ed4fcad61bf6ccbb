/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ADDRESS_H
#define _STRIDEFIB_ADDRESS_H

#include <netinet/in.h>

#include "engine/key_in6.h"
#include "error.h"

#define PREFIX_TEXT_SIZE (INET6_ADDRSTRLEN + sizeof("/128"))

/* A prefix or, at full length, an address. AF_UNSPEC stands for none. */
struct address {
	int family;
	struct trie_prefix prefix;
};

static inline u32 family_width(int family)
{
	return family == AF_INET ? 32 : 128;
}

static inline const char *family_title(int family)
{
	return family == AF_INET ? "IPv4" : "IPv6";
}

static inline const char *family_key(int family)
{
	return family == AF_INET ? "inet" : "inet6";
}

static inline int address_compare(const struct address *a, const struct address *b)
{
	if (!key_equal(a->prefix.key, b->prefix.key))
		return key_less(a->prefix.key, b->prefix.key) ? -1 : 1;
	return a->family - b->family;
}

bool address_from_bytes(struct address *address, const void *bytes, size_t size);
size_t address_to_bytes(const struct address *address, void *bytes);

int address_parse(struct address *address, const char *text, struct error *error);
int netmask_length(const struct address *mask);
int prefix_parse(struct address *prefix, const char *text, struct error *error);
char *address_format(const struct address *address, char *text);
char *prefix_format(const struct address *prefix, char *text);

#endif
