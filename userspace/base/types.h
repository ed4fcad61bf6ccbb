/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's integer types, plain macros and bit operations, for user mode. */
#ifndef _STRIDEFIB_TYPES_H
#define _STRIDEFIB_TYPES_H

#include <errno.h>
#include <limits.h>
#include <linux/types.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <sys/cdefs.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;

#define U8_MAX UINT8_MAX
#define U16_MAX UINT16_MAX
#define U32_MAX UINT32_MAX
#define S32_MAX INT32_MAX
#define U64_MAX UINT64_MAX

#define __aligned(bytes) __attribute__((__aligned__(bytes)))
#define __printf(at, first) __attribute__((__format__(printf, at, first)))
#define noinline __attribute__((__noinline__))
#define likely(x) __builtin_expect(!!(x), 1)
#define unlikely(x) __builtin_expect(!!(x), 0)
#define OPTIMIZER_HIDE_VAR(x) __asm__("" : "+r"(x))

#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define DIV_ROUND_UP(n, d) (((n)-1 + (d)) / (d))
#define round_up(n, power) ((((n)-1) | ((power)-1)) + 1)
#define container_of(ptr, type, member) \
	((type *)((char *)(ptr)-offsetof(type, member)))

#define __pick(a, op, b, x, y)       \
	({                           \
		__auto_type x = (a); \
		__auto_type y = (b); \
		x op y ? x : y;      \
	})
#define __paste(a, b) a##b
#define __fresh(n) __paste(__picked, n)
#define min(a, b) __pick(a, <, b, __fresh(__COUNTER__), __fresh(__COUNTER__))
#define max(a, b) __pick(a, >, b, __fresh(__COUNTER__), __fresh(__COUNTER__))
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))

static inline u32 fls(u32 x)
{
	return x ? 32 - __builtin_clz(x) : 0;
}

static inline u32 fls64(u64 x)
{
	return x ? 64 - __builtin_clzll(x) : 0;
}

static inline u32 __ffs64(u64 x)
{
	return __builtin_ctzll(x);
}

static inline u32 hweight32(u32 x)
{
	return __builtin_popcount(x);
}

static inline u32 hweight64(u64 x)
{
	return __builtin_popcountll(x);
}

/*
 * The x86-64 baseline lacks POPCNT and BMI2's shifts, so hot callers are built thrice.
 * Under TSan, the choice among them would run too early, and crash.
 */
#if defined(__x86_64__) && !defined(__BMI2__) && !defined(__CHECKER__) && \
	!defined(__SANITIZE_THREAD__) && __GNUC__ >= 12
#define __counts_bits \
	__attribute__((target_clones("arch=x86-64-v3", "popcnt", "default")))
#else
#define __counts_bits
#endif

#endif
