// SPDX-License-Identifier: GPL-2.0
/* The words of ip-route(8) that say nothing of a route's paths. */

#include <ctype.h>
#include <stdlib.h>

#include "route_words.h"
#include "words.h"

/* Ignored: these affect only the router's own packets, or say where a route came from. */
#define IDLE_WITH_VALUE \
	"proto protocol scope realm realms expires error ttl-propagate"
#define IDLE_METRICS                                                           \
	"window rtt rttvar ssthresh cwnd advmss reordering hoplimit initcwnd " \
	"initrwnd rto_min quickack congctl fastopen_no_cookie"
#define IDLE_FLAGS                                                              \
	"linkdown pervasive offload trap notify unresolved rt_offload rt_trap " \
	"rt_offload_failed equalize \\"
#define METRIC "metric priority preference"
#define TABLE "table vrf"
#define UNKEPT "tos dsfield from encap"
#define OWN "via dev oif onlink recursive nexthop weight mtu dead"
#define KEYWORDS                                                        \
	OWN " " METRIC " " TABLE " " UNKEPT                             \
	    " src pref nhid features " IDLE_WITH_VALUE " " IDLE_METRICS \
	    " " IDLE_FLAGS
#define USE_FOLLOW \
	"leave the route out, or use 'stridefib follow', which leaves it to the kernel"

static bool route_is_keyword(const char *word)
{
	return isalpha((u8)*word) ? word_is_among(word, KEYWORDS) :
				    !strcmp(word, "\\");
}

static int parse_u32(const char *keyword, const char *value, u32 *number,
		     struct error *error)
{
	char *end;
	u64 parsed = strtoull(value, &end, 10);

	if (!isdigit((u8)*value) || (*value == '0' && value[1]) || *end ||
	    parsed > U32_MAX)
		return fail(error,
			    "'%s' takes a number with no leading zero, not '%.80s'",
			    keyword, value);
	*number = parsed;
	return 0;
}

static int parse_metric(struct words *words, struct nexthop *nh,
			const char *value, struct error *error)
{
	/* Older tools list the kernel's IPv6 null entry with metric -1. */
	if (!words->extras || strcmp(value, "-1") || !words->is_on_loopback)
		return parse_u32("metric", value, &nh->metric, error);
	words->extras->is_local = true;
	return 0;
}

static int parse_src(struct words *words, struct nexthop *nh, const char *value,
		     struct error *error)
{
	if (address_parse(&nh->src, value, error))
		return -1;
	words->hinted_family = nh->src.family;
	if (!key_reach(nh->src.prefix.key))
		nh->src = (struct address){};
	return 0;
}

static int note_expiry(struct words *words, struct error *error)
{
	if (!words->extras)
		return fail(error,
			    "an own route does not expire; add it without 'expires', and delete it when its time is up");
	words->extras->expires = true;
	return 0;
}

static int parse_table(struct words *words, const char *value, struct error *error)
{
	if (!words->extras)
		return fail(error, "name the module's table with --table");
	words->extras->table = value;
	words->extras->is_local |= word_is_among(value, "local 255 unspec");
	return 0;
}

static int parse_value(struct words *words, struct nexthop *nh,
		       const char *keyword, struct error *error)
{
	const char *value;

	if (word_is_among(keyword, IDLE_METRICS " features"))
		take(words, "lock");
	if (words->next == words->end)
		return fail(error, "'%s' needs a value after it", keyword);
	value = *words->next++;

	if (word_is_among(keyword, METRIC))
		return parse_metric(words, nh, value, error);
	if (word_is_among(keyword, "nhid"))
		return parse_u32("nhid", value, &nh->nhid, error);
	if (word_is_among(keyword, "src"))
		return parse_src(words, nh, value, error);
	if (word_is_among(keyword, "expires"))
		return note_expiry(words, error);
	if (word_is_among(keyword, TABLE))
		return parse_table(words, value, error);
	if (word_is_among(keyword, "tos dsfield") &&
	    !word_is_among(value, "0 0x0 0x00 default"))
		return fail(error,
			    "a table cannot keep a route for one type of service ('tos'); " USE_FOLLOW);
	if (word_is_among(keyword, "from") &&
	    !word_is_among(value, "all any default ::/0 0.0.0.0/0"))
		return fail(error,
			    "a table cannot keep a route for some sources ('from'); " USE_FOLLOW);

	if (word_is_among(keyword, "pref"))
		words->hinted_family = AF_INET6;
	/* ip(8) shows an IPv6 route's scope only with -d, and it is then global. */
	if (word_is_among(keyword, "scope") && word_is_among(value, "link 253"))
		words->hinted_family = words->hinted_family ?: AF_INET;
	if (word_is_among(keyword, "proto protocol"))
		words->has_protocol = strcmp(value, OWN_PROTOCOL);
	while (word_is_among(keyword, "features") && words->next < words->end &&
	       !route_is_keyword(*words->next))
		words->next++;
	return 0;
}

/* Take the next word, which says nothing of the route's paths, and its value. */
int route_parse_extra(struct words *words, struct nexthop *nh, struct error *error)
{
	const char *word = *words->next++, *suggestion;

	if (word_is_among(word, IDLE_FLAGS))
		return 0;
	if (words->extras && word_is_among(word, "cache")) {
		words->extras->is_cached = true;
		words->next = words->end;
		return 0;
	}
	/* "ip -d" spells out a nexthop object, whose paths the route shows too. */
	if (words->extras && word_is_among(word, "nh_info")) {
		while (words->next < words->end && strcmp(*words->next, "nexthop"))
			words->next++;
		return 0;
	}
	if (word_is_among(word, "encap"))
		return fail(error,
			    "a table cannot keep a route that encapsulates ('encap'); " USE_FOLLOW);
	if (route_is_keyword(word) && !word_is_among(word, OWN))
		return parse_value(words, nh, word, error);
	suggestion = word_is_among(word, OWN) ?
			     "" :
			     word_suggest(word, OWN " metric");
	return fail(error, "unexpected '%.80s'%s", word,
		    *suggestion ?
			    suggestion :
			    "; a route is PREFIX [via GATEWAY] [dev DEVICE] [onlink] [metric N] [mtu BYTES], or has 'nexthop ... [weight N]' for each path");
}

#define LOCAL_TYPES "local broadcast anycast multicast"
#define UNKEPT_TYPES "nat xresolve"

bool route_is_type(const char *word)
{
	return isalpha((u8)*word) &&
	       word_is_among(word,
			     "unicast blackhole unreachable prohibit throw kernel " LOCAL_TYPES
			     " " UNKEPT_TYPES);
}

/* Take a type that no table has, if one is next. */
int route_parse_extra_type(struct words *words, struct error *error)
{
	const char *word = words->next < words->end ? *words->next : "";

	if (!route_is_type(word) ||
	    !word_is_among(word, LOCAL_TYPES " " UNKEPT_TYPES))
		return 0;
	if (!words->extras || word_is_among(word, UNKEPT_TYPES))
		return fail(error,
			    "a table cannot keep a route of type '%s'; " USE_FOLLOW,
			    word);
	words->extras->is_local = true;
	words->next++;
	return 0;
}

/* True if the line begins as ip(8) would spell a route. */
bool route_has_keywords(char *const *word, int count)
{
	if (count > 1 && route_is_type(word[0]))
		return true;
	return count > 1 && !strpbrk(word[0], ",;\"") &&
	       route_is_keyword(word[1]);
}
