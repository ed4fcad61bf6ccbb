# SPDX-License-Identifier: GPL-2.0
# Asks the kernel's headers what they have, for compat.h. A version number would
# not do, since distributions backport.

# "make clean" reads no configuration.
ifdef CONFIG_MODULES
sfib-needs := INET IPV6 NETFILTER XFRM IP_MULTIPLE_TABLES IPV6_MULTIPLE_TABLES
sfib-lacks := $(firstword $(foreach option,$(sfib-needs),$(if $(CONFIG_$(option)),,$(option))))
ifneq ($(sfib-lacks),)
$(error stridefib needs a kernel with CONFIG_$(sfib-lacks))
endif
endif

# $(call sfib-probe,NAME,HEADER,PATTERN) defines SFIB_HAS_NAME if a line matches.
sfib-probe = $(shell grep -sqE '$(3)' '$(srctree)/include/$(2)' && echo -DSFIB_HAS_$(1))

sfib-has := \
	$(call sfib-probe,CONST_SEQ_READ,net/fib_notifier.h,fib_seq_read..const) \
	$(call sfib-probe,DFL_WQ,linux/workqueue.h,^extern .*system_dfl_wq) \
	$(call sfib-probe,DSCP_MASKED_MATCH,net/ip_fib.h,bool fib_dscp_masked_match) \
	$(call sfib-probe,FORCE_FORWARDING,linux/ipv6.h,force_forwarding;) \
	$(call sfib-probe,GENL_INFO_DUMP,net/genetlink.h,genl_info_dump.struct) \
	$(call sfib-probe,GROUP_STATS,net/nexthop.h,^struct nh_grp_entry_stats) \
	$(call sfib-probe,HASH_SEED,net/ip_fib.h,u32 fib_multipath_hash_from_keys) \
	$(call sfib-probe,IPV6_STUBS,net/ipv6_stubs.h,^struct ipv6_stub) \
	$(call sfib-probe,NAT_HOOK_PRIV,linux/netfilter.h,^struct nf_nat_lookup_hook_priv) \
	$(call sfib-probe,NETNS_UDP_TABLE,net/netns/ipv4.h,udp_table;) \
	$(call sfib-probe,RTNL_NET_LOCK,linux/rtnetlink.h,void rtnl_net_lock.struct) \
	$(call sfib-probe,RULE_L3_MASTER,net/fib_rules.h,iif_is_l3_master;) \
	$(call sfib-probe,RULE_PORT_MASKS,net/fib_rules.h,sport_mask;) \
	$(call sfib-probe,RX_QUEUE_HEADER,net/netdev_rx_queue.h,^struct netdev_rx_queue) \
	$(call sfib-probe,SPLIT_OPS,net/genetlink.h,^struct genl_split_ops) \
	$(call sfib-probe,TCP_TABLE_ARGUMENT,net/inet6_hashtables.h,struct inet_hashinfo .hashinfo) \
	$(call sfib-probe,UDP_TABLE_ARGUMENT,net/udp.h,struct udp_table .tbl) \
	$(call sfib-probe,VMALLOC_CLEANUP_WORK,linux/vmalloc.h,llist_node llnode;) \
	$(call sfib-probe,XDP_FEATURES,linux/netdevice.h,xdp_features;) \
	$(call sfib-probe,XDP_TAG_METADATA,net/xdp.h,xmo_rx_vlan_tag)

ccflags-y += $(sfib-has)
