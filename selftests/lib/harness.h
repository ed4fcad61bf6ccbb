/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SELFTESTS_HARNESS_H
#define _SELFTESTS_HARNESS_H

#include "kselftest_harness.h"

/* Only to end a hang: a debug kernel under emulation on a busy machine is slow. */
#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 600

/* An ASSERT or EXPECT, and what to log if it fails. */
#define OR_SAY(check, ...) check TH_LOG(__VA_ARGS__)

/* Fixture variants with the members engine and width. */
#define ENGINE_VARIANTS(fixture, name, which)                                \
	FIXTURE_VARIANT_ADD(fixture, name##_ipv4){ STRIDEFIB_ENGINE_##which, \
						   32 };                     \
	FIXTURE_VARIANT_ADD(fixture, name##_ipv6)                            \
	{                                                                    \
		STRIDEFIB_ENGINE_##which, 128                                \
	}

#define EVERY_ENGINE_AND_FAMILY(fixture)              \
	FIXTURE_VARIANT(fixture)                      \
	{                                             \
		enum stridefib_engine engine;         \
		u32 width;                            \
	};                                            \
	ENGINE_VARIANTS(fixture, packed, PACKED);     \
	ENGINE_VARIANTS(fixture, variable, VARIABLE); \
	ENGINE_VARIANTS(fixture, fixed, FIXED);       \
	ENGINE_VARIANTS(fixture, onebit, ONEBIT)

#endif
