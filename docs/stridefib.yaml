# SPDX-License-Identifier: ((GPL-2.0 WITH Linux-syscall-note) OR BSD-3-Clause)
#
# "make netlink" generates the uAPI header and the module's policies from this.
# An attribute's checks are its policy; its doc gives any further limits.

name: stridefib
# Only this level has uns-admin-perm: CAP_NET_ADMIN over the network namespace.
protocol: genetlink-legacy
version: 2
kernel-policy: split
uapi-header: linux/stridefib.h
kernel-family:
  headers: [uapi/linux/stridefib_structs.h, kernel/genl_ops.h]

doc: |
  Named routing tables of a network namespace, held in tries.

  Requests are checked strictly, and an error comes with a message and, where
  one attribute is at fault, its offset. Tell errors apart by code and offset,
  as messages may change: ENOENT at the table attribute means that there is no
  such table. Older kernels give no offset with the error of a dump.

  The acknowledgement of a request that has created its table has a cookie.

  Within one version of the family, operations, attributes and enum values are
  only ever added, so skip the attributes of a reply that you do not know.
  An address is 4 or 16 bytes in network order, and its size gives its family.

definitions:
  - type: const
    name: table-name-max
    doc: Bytes in a table's name, without the terminating NUL.
    value: 31
  - type: const
    name: lookup-max
    doc: Addresses in one lookup request.
    value: 256
  - type: const
    name: paths-max
    doc: Paths of one multipath (ECMP) route.
    value: 256
  - type: const
    name: weight-max
    doc: The largest weight of a path.
    value: 65535
  - type: const
    name: metrics-max
    doc: Own routes for one prefix, which differ in their metrics.
    value: 32
  - type: const
    name: own-nexthops-max
    doc: Next hops of all the own routes of one namespace and family.
    value: 262143
  - type: const
    name: differences-max
    doc: Differences that a table in shadow mode remembers.
    value: 8
  - type: struct
    name: plan-node
    doc: A node of a variable-stride trie. linux/stridefib_structs.h has the structures.
    members:
      - name: address
        doc: An IPv4 address fills the first 4 bytes.
        type: binary
        len: 16
      - name: depth
        type: u8
      - name: stride
        type: u8
  - type: struct
    name: feed-change
    doc: |
      A change of one prefix's fed route. The prefix's address follows it, in
      4 or 16 bytes by the request's family.
    members:
      - name: length
        type: u16
      - name: nexthop
        doc: Which of the request's routes it gets, from 1. With 0 it is withdrawn.
        type: u16
  - type: enum
    name: engine
    entries: [packed, variable, fixed, onebit]
  - type: enum
    name: route-type
    entries:
      - unicast
      - blackhole
      - unreachable
      - prohibit
      - name: kernel
        doc: Only from a table that follows, which leaves the prefix to the kernel.
      - throw
  - type: enum
    name: reason
    render-max: true
    doc: Why the kernel has a route or a packet. following.md explains each.
    value-start: 1
    entries: [behind, rule, local, no-route, reject, tos, source-specific, encap, tie,
              expires, too-wide, link-down, exception, realm, source-check, uncached,
              caller, device, flowtable, ipsec, route-flag, not-forwarding, redirect,
              no-table]
  - type: enum
    name: xdp-reason
    render-max: true
    doc: Why the XDP forwarder passes a frame to the stack. xdp.md explains each.
    value-start: 1
    entries: [protocol, header, ttl, link-address, stripped-tag, vlan, bond, in-device,
              out-device, no-table, lookup, source-check, ipsec, ipv6-setting, mtu,
              neighbour, firewall, qdisc, checksum, hash]
  - type: enum
    name: obstacle-kind
    doc: What the XDP forwarder must not bypass.
    entries: [netfilter, tc, qdisc, generic-xdp]
  - type: enum
    name: obstacle-hook
    doc: Where on a packet's way that is.
    entries: [ingress, prerouting, forward, postrouting, egress]
  - type: enum
    name: verdict
    doc: What a route lookup does with a packet.
    entries: [forward, drop, unreachable, prohibit, local]
  - type: enum
    name: match
    doc: Which of a packet's addresses a block list is asked about.
    value-start: 1
    entries: [destination, source, both]
  - type: enum
    name: follow-state
    entries: [in-step, behind, no-memory]
  - type: enum
    name: feed-state
    doc: Receiving lasts until the daemon has sent End-of-RIB for each family.
    entries: [stopped, connecting, receiving, established]
  - type: enum
    name: route-op
    entries:
      - name: add
        doc: Fails with EEXIST if the prefix has an own route of this metric.
      - name: replace
        doc: Adds the route, or takes the place of the one with this metric.
      - name: del
        doc: |
          Deletes the prefix's first own route that has whichever of type, metric,
          gateway, device, paths, nhid and src are given. Else fails with ESRCH.
      - name: change
        doc: Like replace, but fails with ESRCH if there is no route with this metric.
  - type: enum
    name: event
    entries:
      - add
      - replace
      - name: del
        doc: Its route has only the prefix, the metric and own.
      - name: load
        doc: All own routes are new, or all followed ones. None is announced.
      - name: flush
        doc: All own routes are gone by table-flush, or a follower has fallen behind.
      - optimize
      - name: attach
        doc: With the request's devices, all-devices and in-shadow, and a block list's match.
      - name: detach
        doc: With the request's devices and all-devices.
      - destroy
      - name: nexthop-dead
        doc: |
          Within a second of the cause. It is a change from the state that the last
          nexthop-get found, so a listener begins with one. Until then all are alive.
      - nexthop-alive

attribute-sets:
  - name: stridefib
    name-prefix: stridefib-a-
    attributes:
      - name: table
        doc: A name of 1 to 31 bytes, none of them a control character.
        type: string
        checks: {max-len: table-name-max}
      - name: route
        type: nest
        nested-attributes: route
        multi-attr: true
      - name: plan
        type: nest
        nested-attributes: plan
        multi-attr: true
      - name: address
        type: binary
        multi-attr: true
      - name: family
        doc: AF_INET or AF_INET6.
        type: u8
      - name: ifindex
        doc: A device. From table-get, one whose arriving packets the table routes.
        type: s32
        checks: {min: 1}
        multi-attr: true
      - name: all-devices
        doc: The table routes for every device that has no table of its own.
        type: flag
      - name: trie
        doc: One for each address family.
        type: nest
        nested-attributes: trie
        multi-attr: true
      - name: counters
        type: nest
        nested-attributes: counters
      - name: kernel-table
        doc: The number of one of the kernel's tables. The default is main.
        type: u32
        checks: {min: 1}
      - name: follow
        doc: Present if the table follows one of the kernel's.
        type: nest
        nested-attributes: follow
      - name: only-kernel
        value: 13
        doc: Dump only the routes of type kernel.
        type: flag
      - name: event
        type: u8
        enum: event
      - name: failed
        doc: Which of a batch's routes was refused, counted from 0.
        type: u32
      - name: in-shadow
        doc: The kernel routes, and the table's answers are only compared with its own.
        type: flag
      - name: shadow
        doc: Present while any attachment is in shadow.
        type: nest
        nested-attributes: shadow
      - name: all-tables
        doc: Follow main, and each other table that a rule or a VRF leads to.
        type: flag
      - name: xdp
        doc: |
          Present once the XDP forwarder has passed a frame to the stack, or while
          a port strips VLAN tags that the forwarder needs, or it has an obstacle.
        type: nest
        nested-attributes: xdp
      - name: device
        doc: |
          Like ifindex, but by name, and the device need not exist. A reply has it
          for an attachment whose device is missing.
        type: string
        checks: {max-len: 15}
        multi-attr: true
      - name: only-own
        doc: Dump only the own routes.
        type: flag
      - name: block-list
        doc: |
          The table is one for its whole life. Its routes refuse, and its throw routes
          are exceptions. A request for the other kind of table fails with EPROTOTYPE.
        type: flag
      - name: match
        doc: For a block list. The default is destination.
        type: u8
        enum: match
      - name: attachment
        doc: |
          One that is in shadow, or is a block list's. Those that route are listed
          by ifindex, device and all-devices alone.
        type: nest
        nested-attributes: attachment
        multi-attr: true
      - name: load-age
        doc: Seconds since the last load-commit. Absent if there has been none.
        type: u32
      - name: nexthop
        type: nest
        nested-attributes: nexthop
      - name: source
        doc: A packet's source address.
        type: binary
      - name: mark
        type: u32
      - name: rule
        doc: The priority of a rule.
        type: u32
      - name: answer
        type: nest
        nested-attributes: answer
      - name: reason
        type: u8
        enum: reason
      - name: feed-state
        doc: A feed that has made no request for five seconds counts as stopped.
        type: u8
        enum: feed-state
      - name: feed-begin
        doc: Become the table's feed, and make its fed routes stale.
        type: flag
      - name: feed-sweep
        doc: Delete the stale routes.
        type: flag
      - name: feed-changes
        doc: An array of struct feed-change, each with its address.
        type: binary
        multi-attr: true
      - name: feed-stale
        doc: The fed routes that no running session has confirmed.
        type: u32

  - name: attachment
    subset-of: stridefib
    attributes:
      - name: ifindex
      - name: all-devices
      - name: in-shadow
      - name: device
      - name: match

  - name: route
    attributes:
      - name: dst
        doc: The prefix's address, with no bit set past its length.
        type: binary
      - name: dst-len
        type: u8
        checks: {max: 128}
      - name: type
        doc: |
          Unicast if a request omits it, and a request cannot give kernel.
          A reply omits it for "no route".
        type: u8
        enum: route-type
      - name: gateway
        doc: An IPv4 route may have an IPv6 gateway.
        type: binary
      - name: ifindex
        doc: If omitted, that of the connected route that covers the gateway.
        type: s32
        checks: {min: 1}
      - name: onlink
        doc: Take the gateway to be on the device's link, whatever its address.
        type: flag
      - name: op
        doc: In requests. The default is add.
        type: u8
        enum: route-op
      - name: dead
        doc: |
          The device is down or missing, or the gateway is out of reach, so lookups
          pass over the route. Requests ignore it.
        type: flag
      - name: path
        doc: |
          The paths of a multipath (ECMP) route, up to 256. It then has no gateway or
          device of its own, and is dead if all of them are.
        type: nest
        nested-attributes: path
        multi-attr: true
      - name: weight
        doc: Of a path. Elsewhere it is ignored.
        type: u32
        checks: {min: 1}
      - name: mtu
        doc: From 68, or for IPv6 1280, to 65535.
        type: u32
        checks: {min: 68}
      - name: mtu-lock
        type: flag
      - name: reason
        doc: Of a route of type kernel. Requests ignore it.
        type: u8
        enum: reason
      - name: unchecked
        doc: |
          In requests. Take the route even if it is dead just now. Without this,
          it is checked as the kernel checks a route.
        type: flag
      - name: device
        doc: In place of ifindex, by name. A reply has it while the device is missing.
        type: string
        checks: {max-len: 15}
      - name: metric
        doc: Of an own route. The default, which 0 also means, is 0, or for IPv6 1024.
        type: u32
      - name: nhid
        doc: |
          One of the kernel's nexthop objects. A reply may also have its paths, and
          a request with this ignores those.
        type: u32
        checks: {min: 1}
      - name: src
        doc: The preferred source address of the router's own packets.
        type: binary
      - name: own
        doc: Marks the own routes of a table that also follows. Requests ignore it.
        type: flag
      - name: recursive
        doc: Resolve the gateway through the kernel's routes. The path then has no device.
        type: flag
      - name: fed
        doc: Marks the routes of a feed. Requests ignore it.
        type: flag

  - name: path
    subset-of: route
    attributes:
      - name: gateway
      - name: ifindex
      - name: onlink
      - name: dead
      - name: weight
        doc: From 1, the default, to 65535. A larger one fails with ERANGE.
      - name: device
      - name: recursive

  - name: plan
    attributes:
      - name: family
        type: u8
      - name: engine
        type: u8
        enum: engine
      - name: reads
        doc: |
          For packed, the cache lines that a lookup should read at most, up to
          8. The default is 4 for IPv4 and 6 for IPv6. For fixed and variable,
          the levels that the module keeps to by choosing new strides when
          later routes need more. Without it the strides stay.
        type: u32
        checks: {max: 128}
      - name: strides
        doc: |
          A byte each: for fixed, one a level; for variable, one a node, in
          preorder. They are appended to the family's earlier strides, so a
          long plan can take several messages.
        type: binary
      - name: nodes
        doc: |
          For variable in load-optimize, in place of strides: a plan-node for each
          node, in preorder. They are appended like strides.
        type: binary

  - name: trie
    attributes:
      - name: pad
        type: pad
      - name: family
        type: u8
      - name: engine
        type: u8
        enum: engine
      - name: routes
        type: u32
      - name: nexthops
        type: u32
      - name: levels
        doc: The longest lookup, in nodes, or for packed in cache lines.
        type: u32
      - name: units
        doc: Slots in all nodes. Absent for packed.
        type: u64
      - name: bytes
        doc: The engine's nodes, with the room that it keeps for changes.
        type: u64
      - name: memory
        doc: The same, with the 1-bit trie and the nexthops.
        type: u64
      - name: reads
        doc: As in its plan.
        type: u32
      - name: strides
        doc: For fixed, as in its plan.
        type: binary
      - name: degraded
        doc: |
          The engine had no memory for a delete. Until it is built again,
          lookups use the 1-bit trie, which is slower.
        type: flag
      - name: missing
        doc: |
          The table follows the kernel's, and this family's routes do not fit in
          memory. The kernel routes its packets.
        type: flag
      - name: own
        doc: Own routes, if any. The rest describes the followed ones, if the table follows.
        type: u32
      - name: dead
        doc: Own routes that are dead, if any.
        type: u32
      - name: allowed
        doc: Those of own that are a block list's exceptions, if any.
        type: u32
      - name: fed
        doc: Those of own that a feed has made, if any.
        type: u32
      - name: fed-dead
        doc: Those of dead that a feed has made, if any.
        type: u32

  - name: counters
    attributes:
      - name: pad
        type: pad
      - name: forwarded
        doc: Packets given a nexthop. The firewall, TTL and MTU come afterwards.
        type: u64
      - name: dropped
        doc: Packets that the fast path dropped for a blackhole, and those of blocked.
        type: u64
      - name: passed
        doc: Packets left to the kernel's slow path, the router's own among them.
        type: u64
      - name: redirected
        doc: Those of forwarded that XDP sent on. Absent while there are none.
        type: u64
      - name: compared
        doc: |
          Packets that the table would have taken, but for shadow mode. They count
          in none of the above. Absent while there are none.
        type: u64
      - name: differed
        doc: Those for which the kernel had another answer. Absent while there are none.
        type: u64
      - name: blocked
        doc: Packets that the block list stopped. Like the next two, absent while 0.
        type: u64
      - name: refused
        doc: Those of dropped and passed that met a route or rule that refuses.
        type: u64
      - name: bad-source
        doc: Those of passed that failed rp_filter, or had a martian source.
        type: u64

  - name: nexthop
    attributes:
      - name: pad
        type: pad
      - name: gateway
        type: binary
      - name: ifindex
        type: u32
      - name: device
        doc: In place of ifindex, while the device is missing.
        type: string
      - name: nhid
        doc: In place of all those, for a nexthop object whose paths are not known.
        type: u32
      - name: dead
        type: flag
      - name: linkdown
        doc: Its device is down, or has no carrier.
        type: flag
      - name: routes
        doc: Those that have it as a path.
        type: u32
      - name: packets
        doc: Of the fast path, XDP included.
        type: u64
      - name: bytes
        doc: Of those packets, from their IP headers on.
        type: u64

  - name: follow
    attributes:
      - name: pad
        type: pad
      - name: kernel-table
        type: u32
      - name: state
        doc: Unless it is in-step, the kernel routes every packet.
        type: u8
        enum: follow-state
      - name: backlog
        doc: |
          Pending changes. Until they are made, the kernel routes the addresses
          that they may affect.
        type: u32
      - name: changes
        doc: Changes made one by one.
        type: u64
      - name: rebuilds
        doc: Times that the table was read whole again, having fallen behind.
        type: u64
      - name: exceptions
        doc: Addresses for which the kernel has a PMTU exception or a redirect.
        type: u32
      - name: unused
        doc: No rule or VRF leads to the kernel's table, so this one routes nothing.
        type: flag
      - name: rule4
        doc: The priority of an IPv4 rule that may take packets first; up to 32.
        type: u32
        multi-attr: true
      - name: rule6
        type: u32
        multi-attr: true
      - name: left
        doc: One for each reason that has routes or packets.
        type: nest
        nested-attributes: left
        multi-attr: true
      - name: all-tables
        doc: The table follows all, and is itself main.
        type: flag
      - name: automatic
        doc: |
          The module has made the table for the one that follows all. attach,
          detach, follow and table-destroy fail on it with EBUSY.
        type: flag

  - name: left
    attributes:
      - name: pad
        type: pad
      - name: reason
        type: u8
        enum: reason
      - name: routes
        type: u32
      - name: packets
        type: u64

  - name: shadow
    attributes:
      - name: pad
        type: pad
      - name: compared
        value: 4
        doc: As in counters, but since this shadow began. Likewise differed.
        type: u64
      - name: differed
        type: u64
      - name: left
        doc: |
          Packets that the table would have left to the kernel since this shadow
          began, by reason. It would have taken compared / (compared + all these).
        type: nest
        nested-attributes: left
        multi-attr: true
      - name: difference
        doc: The last 8 at most, oldest first.
        type: nest
        nested-attributes: difference
        multi-attr: true

  - name: difference
    attributes:
      - name: age
        doc: In seconds.
        type: u32
      - name: ifindex
        doc: The device on which the packet arrived.
        type: u32
      - name: src
        type: binary
      - name: dst
        type: binary
      - name: table
        type: nest
        nested-attributes: answer
      - name: kernel
        type: nest
        nested-attributes: answer

  - name: answer
    attributes:
      - name: verdict
        doc: Only forward comes with the other attributes.
        type: u8
        enum: verdict
      - name: ifindex
        type: u32
      - name: gateway
        doc: Absent if the destination is on the link.
        type: binary
      - name: mtu
        type: u32

  - name: xdp
    attributes:
      - name: passed
        doc: One for each reason that has frames.
        type: nest
        nested-attributes: passed
        multi-attr: true
      - name: stripper
        doc: A port that hides VLAN tags from the forwarder; up to 16.
        type: nest
        nested-attributes: stripper
        multi-attr: true
      - name: obstacle
        doc: |
          What would see frames in the stack, so that the forwarder passes them unless
          it bypasses the firewall; up to 16. Only while a device of the table has an
          XDP program.
        type: nest
        nested-attributes: obstacle
        multi-attr: true

  - name: passed
    attributes:
      - name: pad
        type: pad
      - name: reason
        type: u8
        enum: xdp-reason
      - name: packets
        type: u64

  - name: stripper
    attributes:
      - name: ifindex
        type: u32
      - name: protocol
        doc: The EtherType of the tags.
        type: u16
      - name: peer
        doc: It is the offload of the veth's other end that hides them.
        type: flag

  - name: obstacle
    attributes:
      - name: kind
        type: u8
        enum: obstacle-kind
      - name: hook
        type: u8
        enum: obstacle-hook
      - name: family
        doc: AF_INET or AF_INET6, at the hooks that belong to no device.
        type: u8
      - name: ifindex
        doc: At ingress and egress.
        type: u32
      - name: name
        doc: The kind of a qdisc, or the function of the first netfilter hook there.
        type: string

operations:
  list:
    - name: table-get
      doc: Describe one table, or all. Takes time linear in their size.
      attribute-set: stridefib
      do:
        request: &table
          attributes: [table]
        reply: &description
          attributes: [table, trie, counters, follow, all-devices, ifindex, device, shadow, xdp,
                       block-list, attachment, load-age, feed-state, feed-stale]
      dump:
        pre: stridefib-nl-table-get-start
        reply: *description

    - name: table-flush
      doc: Delete all own routes at once. Engines, devices and counters stay.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request: *table

    - name: table-destroy
      doc: Detach the table and delete it.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request: *table

    - name: route-change
      doc: |
        Apply the routes in order, to a table that is made on the packed engine
        if there is none. Each happens whole or not at all. At the first that
        fails the rest are skipped, and the error's offset points at it.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, route]

    - name: route-get
      doc: |
        Given an address, its longest-prefix match among usable routes; given
        a route, those with just that prefix; else ESRCH. A dump lists routes by
        family, address and length, many to a message. A prefix has its own routes
        first, by metric. It carries NLM_F_DUMP_INTR if the table changed meanwhile.
        Only a dump heeds family, only-kernel and only-own.
      attribute-set: stridefib
      do:
        request: &which-routes
          attributes: [table, address, route, family, only-kernel, only-own]
        reply: &routes
          attributes: [route]
      dump:
        pre: stridefib-nl-route-get-start
        request: *which-routes
        reply: *routes

    - name: lookup
      doc: |
        Ask the engine about up to 256 addresses. Each gets a route, in order, whose
        dst is the address itself. Rules and block lists play no part; see explain.
        If the routes have too many paths, EMSGSIZE asks for fewer addresses.
      attribute-set: stridefib
      do:
        request:
          attributes: [table, address]
        reply: *routes

    - name: load-begin
      doc: |
        Begin a pending load of a whole table. It belongs to the socket, replaces
        any that the socket had, and is dropped when the socket is closed. A
        namespace has at most 64 at once; one more fails with EBUSY. With a
        family, load-commit replaces only that one, and the other keeps the
        routes and the engine that it has by then.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, family, block-list]

    - name: load-add
      doc: |
        Add routes and plans to the pending load. A family with no plan gets the
        packed engine. If one of them fails the load is dropped. A message that
        the policy rejects is not looked at, and leaves the load as it was.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [route, plan]

    - name: load-commit
      doc: |
        Check the plans, build, and create the table or replace its own routes, in
        one step for both families. The pending load ends, whatever the result.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do: {}

    - name: load-abort
      doc: Drop the pending load.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do: {}

    - name: attach
      doc: |
        Route by the table on all of these devices, or on none of them if one
        has another table (EBUSY). With no ifindex, on all devices. With
        in-shadow, only compare. A device that the table has already takes the
        request's mode, and with no ifindex all such devices do, unless
        all-devices is given, which goes with no ifindex. A port of another device fails
        with EMEDIUMTYPE, after a reply that has the device to attach instead.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, ifindex, device, all-devices, in-shadow, match]
        reply:
          attributes: [ifindex]

    - name: detach
      doc: |
        Undo attach, of either mode, on these devices or, with no ifindex,
        everywhere. With all-devices instead, the devices that it has by name stay.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, ifindex, device, all-devices]

    - name: follow
      doc: |
        Have the table, which is made if need be, keep a copy of the kernel's on the
        packed engine until table-destroy. Its own routes stay. route-get and lookup
        first wait for the changes made so far; they and load-optimize fail with
        EAGAIN while the table has fallen behind, or lacks that family. all-tables
        fails with EBUSY if another table follows all, and with EINVAL beside
        kernel-table.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, kernel-table, all-tables]

    - name: load-optimize
      doc: |
        In place of load-commit, for a load with plans and no routes. Each family
        that has a plan gets a new engine over the routes that the table has now.
        Where the plan does not reach, strides are chosen by a local rule. The
        pending load ends, whatever the result.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do: {}

    - name: batch-add
      doc: |
        Add changes to a load that load-begin has begun, up to 512 MiB of them.
        They are looked at only by batch-commit.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [route]

    - name: batch-commit
      doc: |
        Like route-change with the load's changes, but packets see all of them
        at once, or none. It copies the table, so it takes time linear in that.
        If a change is refused, a reply that says which comes before the error.
        The pending load ends, whatever the result.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        reply:
          attributes: [failed]

    - name: event
      doc: |
        A table has changed. For each change of a batch it gives the route that
        the prefix has in the end. A socket that has missed events gets ENOBUFS.
      attribute-set: stridefib
      event:
        attributes: [table, event, route, ifindex, device, in-shadow, match, nexthop]
      mcgrp: monitor

    - name: load-check
      doc: |
        Count the pending load's routes, and those that would be dead. Each trie in
        the reply has only family, own, dead and allowed. The load stays pending.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        reply:
          attributes: [trie]

    - name: nexthop-get
      doc: |
        List the gateways and devices that the table's routes lead to. One that has
        lost its routes keeps its counters for a minute at least.
      attribute-set: stridefib
      dump:
        pre: stridefib-nl-nexthop-get-start
        request: *table
        reply:
          attributes: [nexthop]

    - name: explain
      doc: |
        Say what a packet to the address would get. If a block list decides, the
        reply has its name as table, and the match. Else it has the rule that decides,
        unless there is no route, and the kernel-table that this leads to. Then table
        is present for an own route, and reason for the slow path. A route that no table
        has is given by its prefix alone. Fails with ENOENT if there is no table at all.
      attribute-set: stridefib
      do:
        request:
          attributes: [address, source, ifindex, mark]
        reply:
          attributes: [table, match, rule, kernel-table, route, answer, reason]

    - name: feed
      doc: |
        Change the table's fed routes, which are own routes that a load leaves alone.
        The first request has feed-begin, which makes the table if there is none.
        Any other fails with EBUSY if another socket has begun since, and with ESTALE
        if the table has been flushed or destroyed. The changes are of one family, and
        are made in order. Each route gives a next hop and a metric, and its prefix is
        that family's default. A request that has a feed-state gets a reply.
      attribute-set: stridefib
      flags: [uns-admin-perm]
      do:
        request:
          attributes: [table, family, route, feed-state, feed-begin, feed-sweep, feed-changes]
        reply:
          attributes: [feed-state, feed-stale, all-devices, ifindex, device, attachment]

mcast-groups:
  list:
    - name: monitor
