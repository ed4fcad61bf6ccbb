// SPDX-License-Identifier: GPL-2.0
/* Addresses and prefixes: as text, as network bytes and as trie keys. */

#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "address.h"

/* Returns false unless @size is that of an IPv4 or IPv6 address. */
bool address_from_bytes(struct address *address, const void *bytes, size_t size)
{
	struct in6_addr padded = {};

	if (size == sizeof(struct in_addr))
		memcpy(&padded, bytes, sizeof(struct in_addr));
	else if (size == sizeof(struct in6_addr))
		memcpy(&padded, bytes, sizeof(struct in6_addr));
	else
		return false;
	*address = (struct address){
		.family = size == sizeof(struct in_addr) ? AF_INET : AF_INET6,
		.prefix.key = key_from_in6(&padded),
		.prefix.len = size * CHAR_BIT,
	};
	return true;
}

/* Returns how many @bytes it wrote. */
size_t address_to_bytes(const struct address *address, void *bytes)
{
	const struct trie_key *key = &address->prefix.key;
	u64 halves[2] = { htobe64(key->hi), htobe64(key->lo) };
	size_t size = family_width(address->family) / CHAR_BIT;

	memcpy(bytes, halves, size);
	return size;
}

static bool has_leading_zero(const char *text)
{
	const char *c;

	for (c = text; *c; c++)
		if (*c == '0' && isdigit((u8)c[1]) && (c == text || c[-1] == '.'))
			return true;
	return false;
}

int address_parse(struct address *address, const char *text, struct error *error)
{
	int family = strchr(text, ':') ? AF_INET6 : AF_INET;
	struct in6_addr bytes;

	if (inet_pton(family, text, &bytes) == 1) {
		address_from_bytes(address, &bytes,
				   family_width(family) / CHAR_BIT);
		return 0;
	}
	if (family == AF_INET && has_leading_zero(text))
		return fail(error,
			    "'%.80s' has a leading zero, which some read as octal; remove it",
			    text);
	return fail(error, "'%.80s' is not an IP address", text);
}

/* Returns -1 unless @mask is ones and then zeros. */
int netmask_length(const struct address *mask)
{
	u32 len = key_reach(mask->prefix.key);
	struct trie_key ones = key_last((struct trie_key){}, 0);

	return key_equal(mask->prefix.key, key_first(ones, len)) ? (int)len : -1;
}

static int parse_length(struct address *prefix, const char *length,
			const char *text, struct error *error)
{
	struct address mask;
	unsigned long len;
	char *end;

	len = strtoul(length, &end, 10);
	if (isdigit((u8)*length) && !*end && len <= prefix->prefix.len) {
		prefix->prefix.len = len;
		return 0;
	}
	if (address_parse(&mask, length, error) || mask.family != prefix->family)
		return fail(error,
			    "the length of '%.80s' must be a number from 0 to %u",
			    text, prefix->prefix.len);
	if (netmask_length(&mask) < 0)
		return fail(error,
			    "the netmask of '%.80s' is not ones and then zeros, as 255.255.0.0 is; is it a wildcard mask?",
			    text);
	prefix->prefix.len = netmask_length(&mask);
	return 0;
}

/* As ip(8) does, take 10/8 for 10.0.0.0/8. */
static void add_octets(char *text)
{
	size_t size = strspn(text, "0123456789."), dots = 0, i;

	if (text[size] || !size || text[size - 1] == '.')
		return;
	for (i = 0; i < size; i++)
		dots += text[i] == '.';
	for (; dots < 3 && size < INET_ADDRSTRLEN; dots++, size += 2)
		memcpy(text + size, ".0", sizeof(".0"));
}

/* ADDRESS/LENGTH, ADDRESS/NETMASK, or an address alone for a host. */
int prefix_parse(struct address *prefix, const char *text, struct error *error)
{
	const char *slash = strchr(text, '/');
	char part[PREFIX_TEXT_SIZE];
	struct trie_key first;

	if (!slash || slash - text >= INET6_ADDRSTRLEN)
		return address_parse(prefix, text, error);
	*(char *)mempcpy(part, text, slash - text) = '\0';
	add_octets(part);
	if (address_parse(prefix, part, error) ||
	    parse_length(prefix, slash + 1, text, error))
		return -1;

	first = key_first(prefix->prefix.key, prefix->prefix.len);
	if (key_equal(first, prefix->prefix.key))
		return 0;
	prefix->prefix.key = first;
	return fail(error, "'%.80s' has host bits set; did you mean %s?", text,
		    prefix_format(prefix, part));
}

/* @text holds PREFIX_TEXT_SIZE bytes, and is returned. */
char *address_format(const struct address *address, char *text)
{
	struct in6_addr bytes;

	address_to_bytes(address, &bytes);
	inet_ntop(address->family, &bytes, text, INET6_ADDRSTRLEN);
	return text;
}

/* Always with a length, so that the text names its family and is a prefix. */
char *prefix_format(const struct address *prefix, char *text)
{
	size_t used = strlen(address_format(prefix, text));

	snprintf(text + used, PREFIX_TEXT_SIZE - used, "/%u", prefix->prefix.len);
	return text;
}
