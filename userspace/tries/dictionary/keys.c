// SPDX-License-Identifier: GPL-2.0
/*
 * Keys as digits. Each byte is a symbol of the alphabet, and each symbol is as
 * many digits as the largest needs, so that digits sort as their bytes do.
 */

#include "dictionary.h"

/* From @tries->symbol and @tries->radix. */
void keys_spell(struct tries *tries)
{
	u32 span, byte, i;

	tries->width = 1;
	for (span = tries->radix; span < tries->symbols; span *= tries->radix)
		tries->width++;
	for (byte = 0; byte <= U8_MAX; byte++) {
		int rest = tries->symbol[byte];

		if (rest < 0)
			continue;
		tries->byte[rest] = byte;
		for (i = tries->width; i--; rest /= tries->radix)
			tries->spelling[byte][i] = rest % tries->radix;
	}
}

/* How many at the start are in the alphabet. */
size_t keys_known_bytes(const struct tries *tries, const u8 *bytes, size_t size)
{
	size_t known = tries->symbols > U8_MAX ? size : 0;

	while (known < size && tries->symbol[bytes[known]] >= 0)
		known++;
	return known;
}

static u64 scramble(u64 x)
{
	x = (x ^ x >> 31) * 0x9e3779b97f4a7c15ULL;
	x = (x ^ x >> 29) * 0xd6e8feb86659fd93ULL;
	return x ^ x >> 32;
}

static bool are_coprime(u32 a, u32 b)
{
	while (b) {
		u32 rest = a % b;

		a = b;
		b = rest;
	}
	return a == 1;
}

struct key key_of(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = { bytes, size, size * tries->width };
	u64 random;

	if (likely(tries->sampling != SAMPLE_RANDOM) || !size)
		return key;
	/* Every digit must come up once, or two keys might never part. */
	random = scramble(scramble(tries->seed + 1) + size);
	key.start = (u32)random % key.digits;
	for (key.step = (random >> 32) % key.digits;
	     !are_coprime(key.digits, key.step);)
		key.step++;
	return key;
}

u32 key_sampled_index(const struct tries *tries, const struct key *key, u32 level)
{
	if (tries->sampling == SAMPLE_RANDOM)
		return (key->start + (u64)level * key->step) % key->digits;
	if (tries->sampling == SAMPLE_RIGHT)
		return key->digits - 1 - level;
	return level % 2 ? level / 2 : key->digits - 1 - level / 2;
}

/* The first level, not before @from, where they differ; of equal keys, that of KEY_END. */
u32 key_mismatch(const struct tries *tries, const struct key *a,
		 const struct key *b, u32 from)
{
	u32 most = min(a->digits, b->digits);

	if (tries->sampling == SAMPLE_LEFT)
		from = max(from, (u32)shared_bytes(a->bytes, a->size, b->bytes,
						   b->size) *
					 tries->width);
	while (from < most &&
	       key_digit(tries, a, from) == key_digit(tries, b, from))
		from++;
	return from;
}

/* For Graphviz. */
void key_print_digit(const struct tries *tries, u32 digit, FILE *out)
{
	if (digit == KEY_END)
		fputs(DOT_END_MARK, out);
	else if (tries->width == 1 && digit <= tries->symbols)
		dot_print_bytes(out, &tries->byte[digit - 1], 1);
	else
		fprintf(out, "%u", digit - 1);
}
