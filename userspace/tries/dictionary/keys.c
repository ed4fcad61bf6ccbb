// SPDX-License-Identifier: GPL-2.0
/*
 * Keys as digits. Each byte is a symbol of the alphabet, and each symbol is as
 * many units as the largest needs. A digit is one unit, or with a radix larger
 * than the alphabet several.
 *
 * A key's last digit may be short. So that digits sort as their bytes do, all
 * strings of up to a digit's units are numbered in order. With two bits, that is
 * KEY_END, 0, 00, 01, 1, 10, 11.
 */

#include "dictionary.h"

/* The least power of @base that is @number or more. */
static u32 exponent_for(u32 base, u32 number, bool *is_exact)
{
	u32 exponent = 1, power;

	for (power = base; power < number; power *= base)
		exponent++;
	*is_exact = power == number;
	return exponent;
}

/* Returns false if no whole number of symbols or bits has this radix. */
static bool choose_units(struct tries *tries)
{
	bool is_exact;

	tries->base = min(tries->radix, tries->symbols);
	tries->width = exponent_for(tries->base, tries->symbols, &is_exact);
	tries->span = exponent_for(tries->base, tries->radix, &is_exact);
	if (is_exact)
		return true;
	/* The textbooks count a blank after the key, as in 27 * 27 for two letters. */
	tries->span = exponent_for(tries->symbols + 1, tries->radix, &is_exact);
	if (is_exact)
		return true;
	tries->base = 2;
	tries->width = fls(tries->symbols) - 1;
	tries->span = fls(tries->radix) - 1;
	return hweight32(tries->symbols) == 1 && hweight32(tries->radix) == 1;
}

/* From @tries->symbol and @tries->radix. Returns what is wrong with them, or NULL. */
const char *keys_spell(struct tries *tries)
{
	u32 byte, i;

	if (!choose_units(tries))
		return tries->symbols > U8_MAX ?
			       "with no alphabet, a radix over 256 is a power of 2 or of 257; 729 needs an alphabet of 26 or 27 letters, and 1000 one of 10 digits" :
			       "this radix is no whole number of characters or bits: it must be a power of the alphabet's size, or of that plus one";
	for (i = 0; i < tries->span; i++)
		tries->last_digit = (tries->last_digit + 1) * tries->base;
	for (byte = 0; byte <= U8_MAX; byte++) {
		int rest = tries->symbol[byte];

		if (rest < 0)
			continue;
		tries->byte[rest] = byte;
		for (i = tries->width; i--; rest /= tries->base)
			tries->spelling[byte][i] = rest % tries->base;
	}
	return NULL;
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

/* Every digit must come up once, or two keys might never part. */
static void choose_random_order(const struct tries *tries, struct key *key)
{
	u64 random = scramble(scramble(tries->seed + 1) + key->size);

	key->start = (u32)random % key->digits;
	for (key->step = (random >> 32) % key->digits;
	     !are_coprime(key->digits, key->step);)
		key->step++;
}

/* As key_of(), where digits are not plain. */
struct key key_general_of(const struct tries *tries, const u8 *bytes, u32 size)
{
	u32 digits = DIV_ROUND_UP(size * tries->width, tries->span), i;
	struct key key = { bytes, size, digits };

	if (tries->sampling == SAMPLE_RANDOM && digits)
		choose_random_order(tries, &key);
	/* A chosen digit takes a level even in a key that is too short to have it. */
	for (i = 0; i < tries->chosen_count; i++)
		key.digits += tries->chosen[i] >= digits;
	return key;
}

/* After the chosen digits come the others, from the left. */
static u32 chosen_index(const struct tries *tries, u32 level)
{
	u32 index = level - tries->chosen_count, i;

	if (level < tries->chosen_count)
		return tries->chosen[level];
	for (i = 0; i < tries->chosen_count; i++)
		index += tries->chosen_sorted[i] <= index;
	return index;
}

static u32 sampled_index(const struct tries *tries, const struct key *key,
			 u32 level)
{
	switch (tries->sampling) {
	case SAMPLE_RIGHT:
		return key->digits - 1 - level;
	case SAMPLE_ENDS:
		return level % 2 ? level / 2 : key->digits - 1 - level / 2;
	case SAMPLE_RANDOM:
		return (key->start + (u64)level * key->step) % key->digits;
	case SAMPLE_CHOSEN:
		return chosen_index(tries, level);
	default:
		return level;
	}
}

/* As key_digit(), for a level that the key has. */
u32 key_general_digit(const struct tries *tries, const struct key *key, u32 level)
{
	u64 first = (u64)sampled_index(tries, key, level) * tries->span;
	u32 units = key->size * tries->width, digit = KEY_END, i;
	/* How many digits begin with each value of unit i. */
	u32 each = 1;

	for (i = tries->span; i--; each = each * tries->base + 1) {
		if (first + i < units)
			digit += 1 + each * key_unit(tries, key, first + i);
		else if (key->is_padded)
			digit += 1 + each * (tries->base - 1);
	}
	return digit;
}

/* Returns how many units a digit has. */
static u32 digit_units(const struct tries *tries, u32 digit, u8 *unit)
{
	u32 each = tries->last_digit / tries->base, count = 0;

	for (; digit; each = (each - 1) / tries->base) {
		unit[count++] = (digit - 1) / each;
		digit = (digit - 1) % each;
	}
	return count;
}

/*
 * Returns how many bytes a digit at @position completes, which is RADIX_BITS at
 * most. *@partial carries the start of a symbol from one digit to the next.
 */
u32 digit_bytes(const struct tries *tries, u32 digit, u32 position,
		u32 *partial, u8 *bytes)
{
	u8 unit[RADIX_BITS];
	u32 units = digit_units(tries, digit, unit), size = 0, i;

	for (i = 0; i < units; i++) {
		*partial = *partial * tries->base + unit[i];
		if ((position * tries->span + i + 1) % tries->width)
			continue;
		bytes[size++] = tries->byte[*partial];
		*partial = 0;
	}
	return size;
}

/* The first level, not before @from, where they differ; of equal keys, that of KEY_END. */
u32 key_mismatch(const struct tries *tries, const struct key *a,
		 const struct key *b, u32 from)
{
	u32 most = min(a->digits, b->digits);

	if (tries->sampling == SAMPLE_LEFT)
		from = max(from, (u32)shared_bytes(a->bytes, a->size, b->bytes,
						   b->size) *
					 tries->width / tries->span);
	while (from < most &&
	       key_digit(tries, a, from) == key_digit(tries, b, from))
		from++;
	return from;
}

/* For Graphviz: its characters, or else its units as numbers. */
void key_print_digit(const struct tries *tries, u32 digit, FILE *out)
{
	u8 unit[RADIX_BITS];
	u32 units = digit_units(tries, digit, unit), i;

	if (digit == KEY_END)
		fputs(DOT_END_MARK, out);
	for (i = 0; i < units; i++) {
		if (tries->width == 1)
			unit[i] = tries->byte[unit[i]];
		else
			fprintf(out, "%u", unit[i]);
	}
	if (tries->width == 1)
		dot_print_bytes(out, unit, units);
}
