/* SPDX-License-Identifier: GPL-2.0 */
/* libstridefib: the module's lookup engines, for user space. See libstridefib(3). */
#ifndef _STRIDEFIB_H
#define _STRIDEFIB_H

#include <net/if.h>
#include <netinet/in.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include <linux/stridefib.h>

#ifdef __cplusplus
extern "C" {
#endif

#define STRIDEFIB_HOP_MAX ((1U << 27) - 1)

/* IPv4 and IPv6 prefixes, each with a next hop: a number, where 0 is no route. */
struct stridefib;

/**
 * struct stridefib_path - one of the ways that a file's next hop leads
 * @type: only a unicast one has the rest
 * @gateway_family: AF_INET, AF_INET6, or AF_UNSPEC if there is no gateway
 * @gateway: in network order
 * @device: or empty
 * @weight: its share of the flows
 * @mtu: the route's, or 0
 */
struct stridefib_path {
	enum stridefib_route_type type;
	int gateway_family;
	unsigned char gateway[16];
	char device[IF_NAMESIZE];
	uint32_t weight;
	uint32_t mtu;
};

/* @address is in network order. */
struct stridefib_route {
	int family;
	unsigned char address[16];
	unsigned int length;
	uint32_t hop;
};

enum stridefib_format {
	STRIDEFIB_FORMAT_TEXT,
	STRIDEFIB_FORMAT_TABLE_FILE,
};

struct stridefib *stridefib_new(void);
struct stridefib *stridefib_read(const char *path, char *message, size_t size);
struct stridefib *stridefib_read_with(const char *path, const char *const *options,
				      char *message, size_t size);
int stridefib_write(const struct stridefib *table, FILE *out,
		    enum stridefib_format format);
void stridefib_share(struct stridefib *table);
void stridefib_free(struct stridefib *table);

int stridefib_set(struct stridefib *table, int family, const void *address,
		  unsigned int length, uint32_t hop);
int stridefib_build(struct stridefib *table, int family,
		    enum stridefib_engine engine, unsigned int levels);

int stridefib_match(const struct stridefib *table, int family, const void *address,
		    unsigned int length, struct stridefib_route *route);
int stridefib_walk(const struct stridefib *table, int family,
		   const void *address, unsigned int length,
		   int (*visit)(const struct stridefib_route *route, void *data),
		   void *data);
size_t stridefib_count(const struct stridefib *table, int family);
uint32_t stridefib_origin(const struct stridefib *table, int family, uint32_t hop);
int stridefib_path(const struct stridefib *table, int family, uint32_t hop,
		   unsigned int index, struct stridefib_path *path);

uint32_t stridefib_lookup4(const struct stridefib *table, struct in_addr address);
uint32_t stridefib_lookup6(const struct stridefib *table,
			   const struct in6_addr *address);
void stridefib_batch4(const struct stridefib *table,
		      const struct in_addr *address, uint32_t *hop, size_t count);
void stridefib_batch6(const struct stridefib *table,
		      const struct in6_addr *address, uint32_t *hop,
		      size_t count);

#ifdef __cplusplus
}
#endif

#endif
