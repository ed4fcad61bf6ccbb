/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM stridefib

#if !defined(_STRIDEFIB_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _STRIDEFIB_TRACE_H

#include <linux/inet.h>
#include <linux/tracepoint.h>

#include "result.h"

#ifndef TRACE_HEADER_MULTI_READ
/* Text, so that a filter can name a reason or an address as "show" does. */
struct sfib_trace_text {
	const char *verdict, *reason, *dev;
	char src[INET6_ADDRSTRLEN], dst[INET6_ADDRSTRLEN], gw[INET6_ADDRSTRLEN];
};

void sfib_trace_describe(struct sfib_trace_text *text,
			 const struct sfib_flow *flow,
			 const struct sfib_result *res,
			 enum stridefib_reason reason);
#endif

/* clang-format off */
/* One for each decision, a packet's or a BPF program's. With a reason, @res is not read. */
TRACE_EVENT(stridefib_lookup,
	    TP_PROTO(const struct sfib_table *table, const struct sfib_flow *flow,
		     const struct sfib_result *res, enum stridefib_reason reason),
	    TP_ARGS(table, flow, res, reason),

	    TP_STRUCT__entry(__array(char, table, STRIDEFIB_TABLE_NAME_MAX + 1)
			     __field(int, iif)
			     __array(char, src, INET6_ADDRSTRLEN)
			     __array(char, dst, INET6_ADDRSTRLEN)
			     __array(char, verdict, 12)
			     __array(char, dev, IFNAMSIZ)
			     __array(char, gw, INET6_ADDRSTRLEN)
			     __array(char, reason, 24)
			     __field(bool, shadow)),

	    TP_fast_assign(struct sfib_trace_text text;

			   sfib_trace_describe(&text, flow, res, reason);
			   strscpy_pad(__entry->table, table->name, sizeof(__entry->table));
			   __entry->iif = flow->dev->ifindex;
			   strscpy_pad(__entry->src, text.src, sizeof(__entry->src));
			   strscpy_pad(__entry->dst, text.dst, sizeof(__entry->dst));
			   strscpy_pad(__entry->verdict, text.verdict, sizeof(__entry->verdict));
			   strscpy_pad(__entry->dev, text.dev, sizeof(__entry->dev));
			   strscpy_pad(__entry->gw, text.gw, sizeof(__entry->gw));
			   strscpy_pad(__entry->reason, text.reason, sizeof(__entry->reason));
			   __entry->shadow = flow->shadow;),

	    TP_printk("table=%s iif=%d src=%s dst=%s ==> %s dev=%s gw=%s reason=%s shadow=%d",
		      __entry->table, __entry->iif, __entry->src, __entry->dst,
		      __entry->verdict, __entry->dev, __entry->gw, __entry->reason,
		      __entry->shadow));
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH datapath
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
