#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What other programs print. bgp/listings.sh and files.sh ask the programs themselves.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/route_files.sh
source "${0%/*}/../lib/route_files.sh"
cd "${0%/*}/listings" || exit

selected='10.1.0.0/16 via 192.0.2.2 dev left
10.2.0.0/16 nexthop via 192.0.2.2 dev left weight 3 nexthop via 203.0.113.2 dev right weight 1
prohibit 10.3.0.0/16
3fff:1::/32 dev right'
selects() { gives_with "$1" "*has not selected* (1 such route)" "$selected"; }
for file in bird1 bird3 frr frr.json; do
	selects "$file" <$file
	selects "in UTF-16, with CRLF" < <(sed 's/$/\r/' $file | iconv -t UTF-16)
	selects "between prompts" < <(echo "edge# show route" && cat $file && echo "edge# ")
done
selects "BIRD's with spaces for tabs" < <(expand bird3)
selects "without its first line" < <(tail -n +2 bird3)
selects "FRR's without its legend" < <(grep -v -e ' - ' -e VRF frr)
selects "with its spaces squeezed" < <(tr -s ' ' <frr)
gives "older Quagga's recursive routes" $'10.0.0.0/8 via 192.0.2.1\n11.0.0.0/8 dev a' <<END
B>* 10.0.0.0/8 [200/0] via 12.0.0.9 (recursive via 192.0.2.1), 00:01:00
B>* 11.0.0.0/8 [200/0] via 12.0.0.9 (recursive is directly connected, a), 01w2d03h
END
gives "FRR's JSON with its slashes escaped" "::/0 dev a" <<'END'
{"default":{"::\/0":[{"prefix":"::\/0","protocol":"static","selected":true,"nexthops":[{"interfaceName":"a","active":true}]}]},"red":{}}
END
gives "ip -d -o" "10.0.0.0/8 nexthop dev a weight 1 nexthop dev b weight 2" \
	<<<$'unicast 10.0.0.0/8 nhid 9 scope global\n\tnh_info id 9 group 1/2,2 \\\tnexthop dev a weight 1 \\\tnexthop dev b weight 2'
refused "ip -N" "2: *-N" <<<$'10.0.0.0/8 dev a proto 2\n7 11.0.0.0/8'
refused "and in JSON" "1: *-N" <<<'[{"type":"7","dst":"11.0.0.0/8"}]'
gives "bgpdump's lines" "10.1.0.0/16 via 192.0.2.2" <bgpdump
gives "with spaces after them" "10.1.0.0/16 via 192.0.2.2" < <(sed 's/$/ /' bgpdump)

refused "BIRD's, cut off" "10: the route has no next hop*" < <(head -10 bird3)
refused "with two tables" "16: *in table master6, and those above are in master4*" < <(sed 's|3fff:1::/32|10.4.0.0/16|' bird3)
refused "with a label" "10: *'encap'*" < <(sed 's/ weight 3/ mpls 100/' bird3)
refused "with a source" "16: *'from'*" < <(sed 's|3fff:1::/32|& from 3fff:2::/32|' bird3)
refused "with a word that is not known" "11: 'bfd' is not understood*" < <(sed 's/ weight 3/ bfd/' bird3)
refused "FRR's with two VRFs" "14: *in table red*" < <(cat frr && printf 'VRF red:\nC>* 10.9.0.0/16 is directly connected, a\n')
refused "with a label" "8: *'encap'*" < <(sed 's/weight 3/label 16/' frr)
refused "with an address that is not known" "8: 'tunnel 192.0.2.5' is not understood*" < <(sed 's/weight 3/tunnel 192.0.2.5/' frr)
refused "in JSON too" "4: *'tunnel'*" < <(sed 's/"weight":3/"tunnel":"192.0.2.5"/' frr.json)
refused "and cut off" "*cut off*" < <(head -3 frr.json)

gives_with "route -n, and route -6 in another language" "*local* (3 such routes)" 'unreachable 10.1.0.0/16
blackhole 10.2.0.0/16
::/0 via fe80::1 dev eth0
unreachable 3fff:1::/32' <<END
Kernel IP routing table
Destination     Gateway         Genmask         Flags Metric Ref    Use Iface
10.1.0.0        -               255.255.0.0     !     0      -        0 -
10.2.0.0        0.0.0.0         255.255.0.0     U     0      0        0 *
Table de routage IPv6 du noyau
Destination                    Prochain Hop               Indic Met Ref Use If
3fff:1::/32                    [::]                       !n   1024 1     0 lo
[::]/0                         fe80::1                    UGDAe 1024 1     0 eth0
3fff::1/128                    [::]                       Un   0   2     0 eth0
ff00::/8                       [::]                       U    256 1     0 eth0
[::]/0                         [::]                       !n   -1  1     0 lo
END
refused "a gateway that route -n cannot show" "2: *gateway that this listing cannot show*" <<END
Destination     Gateway         Genmask         Flags Metric Ref    Use Iface
10.1.0.0        0.0.0.0         255.255.0.0     UG    0      0        0 eth0
END
gives "networks that netstat shortens" $'10.0.0.0/8 dev en0\n169.254.0.0/16 dev en0\n224.0.0.0/4 dev en0' <<END
Destination        Gateway            Flags           Netif Expire
10                 link#4             UCS               en0      !
169.254            link#4             UCS               en0
224.0.0/4          link#4             UCS               en0      !
END
gives_with "a BSD's netstat -rn" "*local* (2 such routes)" 'unreachable 10.0.0.0/8
192.0.2.0/24 dev em0
198.51.100.0/24 dev em1
::/0 dev gif0
fe80::/64 dev em0' <<END
Internet:
Destination        Gateway            Flags     Netif Expire
10.0.0.0/8         127.0.0.1          UGRS        lo0
192.0.2.0/24       link#1             U           em0
192.0.2.5          link#1             UHS         lo0
192.0.2.7          02:00:00:00:00:07  UHLW        em0   1187
198.51.100         198.51.100.5       UCn         em1

Internet6:
Destination        Gateway            Flags     Netif Expire
default            gif0               US         gif0
fe80::%em0/64      link#1             U           em0
END
gives_with "an older kernel's ip -6 route" "*cache*local*" $'2002::/16 dev sit0 metric 1 mtu 1480\nunreachable 3fff::/20' <<END
2002::/16 via :: dev sit0  metric 1  mtu 1480 advmss 1420 hoplimit 4294967295
unreachable 3fff::/20 dev lo  metric 1024  error -101 mtu 16436 advmss 16376
3fff:9::1 via fe80::1 dev eth0  metric 0
    cache  mtu 1280 hoplimit 64
unreachable default dev lo  proto none  metric -1  error -101 hoplimit 255
END

# foreign NAME-GLOB LINE...
foreign() { refused "$1 is named" "*: this is *$1*, which is not read; ?*" < <(printf '%s\n' "${@:2}"); }
foreign BIRD "router id 192.0.2.9;" "protocol static { ipv4;" "route 10.0.0.0/8 blackhole;" "}"
foreign "prefix list" "define PEERS = [" "10.0.0.0/8+" "];"
foreign ipset "Type: hash:net" "Members:" "10.0.0.0/8 nomatch"
foreign FRR "!" "hostname edge" "ip route 10.0.0.0/8 192.0.2.1"
foreign Cisco "B        10.0.0.0/8 [20/0] via 192.0.2.1, 00:10:00"
foreign Cisco "IPv6 Routing Table - default - 1 entries" "S   3fff::/20 [1/0]" "     via 2001:db8::1"
foreign "show ip bgp" "   Network          Next Hop            Metric LocPrf Weight Path" "*  10.0.0.0/8       192.0.2.1                0             0 64500 i"
foreign Junos "inet.0: 1 destinations, 1 routes (1 active, 0 holddown, 0 hidden)" "10.0.0.0/8   *[Static/5] 1d 00:00:01"
foreign Junos "set routing-options static route 10.0.0.0/8 next-hop 192.0.2.1"
foreign MikroTik "/ip route" "add dst-address=10.0.0.0/8 gateway=192.0.2.1"
foreign Huawei "Destination/Mask    Proto   Pre  Cost      Flags NextHop         Interface" "10.0.0.0/8  Static  60   0   D   192.0.2.1  GE0"
foreign Windows "Network Destination        Netmask          Gateway       Interface  Metric" "0.0.0.0  0.0.0.0  192.0.2.1  192.0.2.5  25"
foreign netplan "network:" "  routes:" "    - to: 10.0.0.0/8" "      via: 192.0.2.1"
foreign systemd "[Route]" "Destination=10.0.0.0/8" "Gateway=192.0.2.1"
foreign "route(8)" "route add -net 10.0.0.0 netmask 255.0.0.0 gw 192.0.2.1"
foreign /proc/net/route $'Iface\tDestination\tGateway \tFlags\tRefCnt' $'eth0\t0000000A\t010200C0\t0003\t0'
foreign "long form" "TIME: 01/05/26 10:00:00" "TYPE: TABLE_DUMP_V2/IPV4_UNICAST" "PREFIX: 10.0.0.0/8"
foreign ranges "ripencc|FI|ipv4|10.0.0.0|4096|20100712|allocated"

finish
