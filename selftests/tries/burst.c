// SPDX-License-Identifier: GPL-2.0
/* The burst trie at sizes where buckets split and join: its answers, and the memory that it keeps. */

#include "common.h"
#include "dictionary/dictionary.h"

#define KEYS 6000
#define KEY_MAX 1500

/* Distinct keys, made from their numbers. */
typedef size_t (*key_fn)(u32 number, u8 *key);

static size_t decimal(u32 number, u8 *key)
{
	return sprintf((char *)key, "%u", number * 37);
}

static size_t any_bytes(u32 number, u8 *key)
{
	number *= 0x9e3779b1;
	memcpy(key, &number, sizeof(number));
	return sizeof(number);
}

/* Each is a prefix of the next few hundred. */
static size_t nested(u32 number, u8 *key)
{
	memset(key, 0xff - number / 300 * 13, 1 + number % 300);
	return 1 + number % 300;
}

static size_t paths(u32 number, u8 *key)
{
	return sprintf((char *)key, "/%0*u/%0*u/%u", 1 + number % 5 * 40,
		       number % 3, number % 50 ? 2 : 1000, number % 17, number);
}

static const key_fn shapes[] = { decimal, any_bytes, nested, paths };
static bool is_there[KEYS];
static u8 key[KEY_MAX];

static u64 bytes_of(const struct tries *tries)
{
	return tries->heap.bytes - sizeof(*tries);
}

static void check_keys(METADATA, const struct tries *tries, key_fn make)
{
	size_t count = 0;
	void *value;
	u32 i;

	ASSERT_TRUE(dictionary_is_sound(tries));
	for (i = 0; i < KEYS; count += is_there[i++]) {
		value = &is_there[i];
		ASSERT_EQ(is_there[i],
			  tries_find(tries, key, make(i, key), &value));
		ASSERT_EQ(&is_there[i], value);
	}
	ASSERT_EQ(count, tries_count(tries));
}

static void check_size(METADATA, const struct tries *tries, key_fn make)
{
	struct tries *fresh;
	u32 i;

	ASSERT_EQ(0, tries_new(&fresh, "burst-trie", NULL, NULL, NULL));
	for (i = 0; i < KEYS; i++)
		if (is_there[i])
			ASSERT_EQ(0, tries_insert(fresh, key, make(i, key),
						  NULL, NULL));
	ASSERT_LE(bytes_of(tries), 2 * bytes_of(fresh));
	tries_free(fresh);
}

static void insert(METADATA, struct tries *tries, key_fn make, u32 i)
{
	size_t size = make(i, key), count = tries_count(tries);

	ASSERT_EQ(is_there[i],
		  UNTIL_IT_WORKS(tries_insert(tries, key, size, &is_there[i], NULL),
				 ASSERT_EQ(count, tries_count(tries) +
							  tries_find(tries, key,
								     size, NULL))));
	is_there[i] = true;
}

static void erase(METADATA, struct tries *tries, key_fn make, u32 i)
{
	ASSERT_EQ(is_there[i], tries_delete(tries, key, make(i, key), NULL));
	is_there[i] = false;
}

FIXTURE(burst){};

FIXTURE_SETUP(burst)
{
}

FIXTURE_TEARDOWN(burst)
{
}

/* Keys go upwards, downwards and scattered. */
TEST_F_TIMEOUT(burst, keeps_within_twice_a_fresh_one, SECONDS)
{
	static const u32 strides[] = { 1, KEYS - 1, 3571 };
	u32 shape, order, left, next_look, i;
	struct tries *tries;

	for (i = 0; i < ARRAY_SIZE(shapes) * ARRAY_SIZE(strides); i++) {
		shape = i / ARRAY_SIZE(strides);
		order = strides[i % ARRAY_SIZE(strides)];
		ASSERT_EQ(0,
			  tries_new(&tries, "burst-trie", NULL, &failing, NULL));
		for (left = 0; left < KEYS; left++)
			insert(_metadata, tries, shapes[shape],
			       left * 2711 % KEYS);
		for (next_look = left; left--;) {
			erase(_metadata, tries, shapes[shape],
			      left * order % KEYS);
			if (left > next_look)
				continue;
			check_size(_metadata, tries, shapes[shape]);
			next_look = left * 2 / 3;
		}
		ASSERT_EQ(0, bytes_of(tries));
		tries_free(tries);
	}
}

TEST_F_TIMEOUT(burst, grows_and_shrinks_while_memory_fails, SECONDS)
{
	struct tries *tries;
	u32 shape, tide, i;

	for (shape = 0; shape < ARRAY_SIZE(shapes); shape++) {
		memset(is_there, 0, sizeof(is_there));
		ASSERT_EQ(0,
			  tries_new(&tries, "burst-trie", NULL, &failing, NULL));
		for (tide = 0; tide < 5; tide++) {
			for (i = 0; i < 4 * KEYS; i++) {
				if (below(100) < (tide % 2 ? 1 : 90)) {
					insert(_metadata, tries, shapes[shape],
					       below(KEYS));
					continue;
				}
				fail_allocation(below(4));
				erase(_metadata, tries, shapes[shape],
				      below(KEYS));
			}
			fail_allocation(0);
			check_keys(_metadata, tries, shapes[shape]);
		}
		tries_free(tries);
		ASSERT_EQ(0, memory.bytes);
	}
}

TEST_HARNESS_MAIN
