#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Columns, keys, titles and lists: nothing that could matter is dropped or guessed at in silence.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/route_files.sh
source "${0%/*}/../lib/route_files.sh"
cd "$scratch" || exit
shopt -s extglob

route="10.1.0.0/16 via 192.0.2.1 dev eth0"
# headed HEADER ROW
headed() { gives "under $1" "$route" <<<"$1"$'\n'"$2"; }
headed "Ziel Router Genmask Flags Metric Ref Use Iface" "10.1.0.0 192.0.2.1 255.255.0.0 UG 0 0 0 eth0"
headed "Destino;Máscara;Puerta de enlace;Interfaz" "10.1.0.0;255.255.0.0;192.0.2.1;eth0"
headed "目标,网关,子网掩码,接口" "10.1.0.0,192.0.2.1,16,eth0"
headed "Outgoing interface,Next-hop IP address,Destination (CIDR)" "eth0,192.0.2.1,10.1.0.0/16"
headed "Network,Subnet,Gateway,Port" "10.1.0.0,255.255.0.0,192.0.2.1,eth0"
headed "Address,Prefix,Gateway,Port" "10.1.0.0,/16,192.0.2.1,eth0"
headed "Network,CIDR,Gateway,Port" "Office,10.1.0.0/16,192.0.2.1,eth0"
headed "Network,CIDR,Mask,Gateway,Port" "10.1.0.0,10.1.0.0/16,255.255.0.0,192.0.2.1,eth0"
headed "Network,Verkkopeite,Gateway,Port" "10.1.0.0,255.255.0.0,192.0.2.1,eth0"
gives "numbers with a point" "10.1.0.0/16 via 192.0.2.1 dev eth0 metric 5" \
	<<<$'Network,Length,Gateway,Port,Metric\n10.1.0.0,16.0,192.0.2.1,eth0,5.0'
headed "#,Network,Description,Gateway,Netmask,Egress" "1,10.1.0.0,Rack #4,192.0.2.1,16,eth0 # a comment"
headed "Ticket,Prefix,Gateway,Dev" $'#4711,10.1.0.0/16,192.0.2.1,eth0\n# 1,11.0.0.0/8,192.0.2.1,eth0'
headed "Prefix,Gateway,Enabled,Dev" "10.1.0.0/16,192.0.2.1,t,eth0"
headed "||Prefix||Gateway||Device||" "|10.1.0.0/16|192.0.2.1|eth0|"
headed "Kohde,Mask,Gateway,Port" "10.1.0.0,16,192.0.2.1,eth0"
headed "Device,Router,Prefix,Gateway,Interface" "edge,192.0.2.99,10.1.0.0/16,192.0.2.1,eth0"
headed "Prefix,IPv6 gateway,IPv4 gateway,Interface" "10.1.0.0/16,,192.0.2.1,eth0"
headed "Prefix,Gateway,Dev,Source,Note,Since" "10.1.0.0/16,192.0.2.1,eth0,192.0.2.9,was 192.0.2.2,2026-01-05 10:00:00"
headed "| Prefix | Gateway | Device |" $'|:--|--:|---|\n| `10.1.0.0/16` | **192.0.2.1** | eth0 |'
headed "│ Prefix │ Gateway │ Device │" $'├───┼───┼───┤\n│ 10.1.0.0/16 │ 192.0.2.1 │ eth0 │\n└───┴───┴───┘'
headed " prefix | gateway | device" $'---+---+---\n 10.1.0.0/16 | 192.0.2.1 | eth0\n(1 row)'
gives "a table with borders and no header" "$route" <<<$'+---+\n| 10.1.0.0/16 | 192.0.2.1 | eth0 |\n+---+'
gives "an empty cell between spaces" "10.1.0.0/16 dev eth0" <<END
Dst          Gateway    Prefsrc    Dev
10.1.0.0/16             10.1.0.9   eth0
END

unclear() { refused "not under $1" "2: $3" <<<"$1"$'\n'"$2"; }
unclear "Prefix,Yhdyskäytävä,Device" "10/8,192.0.2.1,eth0" "*'Yhdyskäytävä'*'192.0.2.1'*'gateway'*"
unclear "Prefix,Peer,Device" "10/8,192.0.2.1,eth0" "*'Peer'*"
unclear "Network,Koko,Gateway" "10.1.0.0,16,192.0.2.1" "*'Koko'*'16'*'netmask'*"
unclear "Prefix,Gateway,Next hop" "10/8,192.0.2.1,192.0.2.2" "*'Gateway' and 'Next hop'*"
unclear "Prefix,Gateway,Backup" "10/8,192.0.2.1,192.0.2.2" "*'Backup'*"
unclear "Prefix,Network,Gateway" "10.0.0.0/8,11.0.0.0/8,192.0.2.1" "*'Prefix' and 'Network'*"
unclear "Prefix,Iface,Interface" "10/8,a,b" "*'Iface' and 'Interface'*"
unclear "Prefix,Mask,Gateway" "10.0.0.0/8,255.255.0.0,192.0.2.1" "*not its netmask's*"
unclear "Prefix,Gateway,Device" "10/8,192.0.2.1,192.0.2.2" "'192.0.2.2' stands where a device*"
unclear "Prefix,Gateway,Who" "10/8,192.0.2.1,alice" "is the column 'Who'*"
unclear "Prefix,Device,Policy" "10/8,a,reject" "*'Policy'*'reject'*"
unclear "Prefix,Device,Status" "10/8,a,planned" "'planned' is not understood*"
unclear "Prefix,Device,Action" "10/8,a,delete" "'delete' is not understood*"
unclear "Network,Size,Gateway" "10.1.0.0,256,192.0.2.1" "*'Size'*'netmask'*"
unclear "Network,Wildcard,Gateway" "10.1.0.0,0.0.0.255,192.0.2.1" "*'Wildcard'*'netmask'*"
unclear "Subnet,Primary GW,Backup GW" "10/8,192.0.2.1,192.0.2.2" "*'Primary GW' and 'Backup GW'*"
unclear "Destination Gateway Flags Interface" "10.1.0.0 192.0.2.1 UG net0" "*it is no host"
unclear "Destination Gateway Flags Iface" "default _gateway UG eth0" "*with -n"
unclear "Prefix,Device,Blackhole" "10/8,a,yes" "*'Blackhole'*"
unclear "Prefix,Device,Flags" "10/8,a,SB" "'SB' is not understood*"
unclear "Prefix,Device,Source" "10/8,a,11.0.0.0/8" "*for some sources*"
unclear "Prefix,Device,Other" "10/8,a,b,192.0.2.1" "*no column for '192.0.2.1'"
unclear "Prefix,Gateway" "#REF!,192.0.2.1" "'#REF!' is not an IP address"
unclear "Prefix,Gateway" "0.0.0.0,192.0.2.1" "*write 0.0.0.0/0"
unclear "Prefix,Gateway,Liitäntä" "10/8,192.0.2.1,eth0" "is the column 'Liitäntä'*"
unclear "Start,End,Gateway" "10.0.0.9,10.0.0.1,192.0.2.1" "*is no range*"
unclear "Start,End,Length,Gateway" "10.0.0.0,10.0.0.255,25,192.0.2.1" "*not its netmask's*"
unclear "Network,Start,End,Gateway" "10.0.0.0/24,10.0.0.9,10.0.0.99,192.0.2.1" "*range is not its prefix*"
refused "a column keeps its first meaning" "3: *'Network'*'11.0.0.0/8'*" <<<$'Network,CIDR,Device\nOffice,10.0.0.0/8,a\n11.0.0.0/8,12.0.0.0/8,a'
gives "a start and an end that are dates" "$route" <<<$'Prefix,Gateway,Device,Start,End\n10.1.0.0/16,192.0.2.1,eth0,2026-01-05,2026-02-05'
for range in 10.0.0.7,10.9.0.1 0.0.0.0,255.255.255.255 255.255.255.254,255.255.255.255 3fff::5,3fff:1::4:0; do
	gives "the range $range" "$(/usr/bin/python3 -c 'import ipaddress, sys
for block in ipaddress.summarize_address_range(*map(ipaddress.ip_address, sys.argv[1].split(","))):
    print("blackhole", block)' $range)" --via blackhole <<<$'Start IP,End IP,Country\n'"$range,FI"
done
gives_with "types, and a status" "5: warning: *not in use*" $'blackhole 10.0.0.0/8\nunreachable 11.0.0.0/8\n12.0.0.0/8 dev a' <<END
Prefix,Type,Gateway,Device,Status
10/8,Discard,,,up
11/8,static,reject,,
12/8,connected,,a,active
13/8,static,,a,disabled
END

for row in 10.0.0.0,10.3.255.255,FI "10.0.0.10 10.0.0.20" 10.0.0.5-10.0.1.9 "10.0.0.5 - 10.0.1.9" 3fff::,3fff::ffff:ffff; do
	refused "the range $row" "1: *range*" --via blackhole <<<"$row"
done
gives "but a host through its neighbour" $'10.0.0.10/32 via 10.0.0.20\n10.0.0.11/32 via 10.0.0.1' <<<$'10.0.0.10/32 10.0.0.20\n10.0.0.11 10.0.0.1'
refused "an address for a device" "1: '3fff::2' stands where a device*" <<<"3fff:1::/32 3fff::1 3fff::2"
refused "a wildcard for a gateway" "1: '0.0.0.255' is a mask*" <<<"10.0.0.0 0.0.0.255 eth0"

# Each stands above a good route, where a title may.
for line in "run ip route add 10.0.0.0/8 dev a" "\$IP route add default dev ppp0" "To the lab: 10.0.0.0/8, by eth1" \
	"then send it via 192.0.2.1" "+ 10.0.0.0/8 via 192.0.2.1" "!10.0.0.0/8" "op@edge:~\$ echo 10.0.0.0/8 via 192.0.2.1"; do
	refused "no title: $line" "1: *" <<<"$line"$'\n11/8 dev a'
done
gives_with "a title with an address" "1: warning: *taken for a title*" "11.0.0.0/8 dev a" <<<$'The routes of 192.0.2.254\n11/8 dev a'
for prompt in "root@edge:/etc# ip route" "edge# show ip route" "op@edge ~ % ip r" "root@edge:~ # netstat -rn" "/ # ip route" \
	"(venv) op@192.0.2.9:~\$ ip route show root 10.0.0.0/7" "edge:~ # " "bash-5.2\$" "bird> show route" $'\033]0;edge\a\033[?2004h$ ip route'; do
	gives "between the prompts ${prompt@Q}" "11.0.0.0/8 dev a" <<<"$prompt"$'\n11/8 dev a\n'"$prompt"
done
gives "an address is no prompt" "blackhole fd00::/8" --via blackhole <<<"fd00::/8"
gives "a prompt tells the family" "::/0 dev a" <<<$'$ ip -6 route\ndefault dev a'
refused "a filter that hides the gateway" "1: *leaves the gateway out*" <<<$'$ ip route show via 192.0.2.1\n10/8 dev a'
refused "and the table" "4: *in table 7*" <<<$'$ ip route\n10/8 dev a\n$ ip route show table 7\n11/8 dev a'
gives_with "a command that failed" "4: warning: *in place of routes*" "10.0.0.0/8 dev a" <<<$'$ ip route\n10/8 dev a\n$ ip -6 route\nDump terminated\n$'

gives "other names for keys" "$route" <<<'{"Network":"10.1.0.0","prefixlen":16,"next_hop":"192.0.2.1","interface":"eth0","id":8}'
gives "and for a path's" "$route" <<<'{"dst":"10.1.0.0/16","nexthops":[{"gw":"192.0.2.1","dev":"eth0"}]}'
unclear_key() { refused "the key $1" "1: *$2*" <<<'[{"dst":"10.1.0.0","dev":"a",'"$1}]"; }
unclear_key '"towards":"192.0.2.1"' "'towards'"
unclear_key '"hops":[{"ip":"192.0.2.1"}]' "'hops'"
unclear_key '"gateway":"192.0.2.1","nexthop":"192.0.2.2"' "'nexthop'"
unclear_key '"nexthops":"192.0.2.1"' "'nexthops'"
unclear_key '"size":16' "'size'"
unclear_key '"blackhole":true' "'blackhole'"
unclear_key '"flags":["reject"]' "'flags'"

gives "a dead route is kept, behind a live one" "10.0.0.0/8 dev c metric 9
10.0.0.0/8 nexthop dev a weight 1 nexthop dev b weight 1
11.0.0.0/8 nexthop dev a weight 1 nexthop dev b weight 1
11.0.0.0/8 dev c metric 9
12.0.0.0/8 dev a" <<END
10/8 nexthop dev a dead nexthop dev b dead
10/8 dev c metric 9
11/8 nexthop dev a dead nexthop dev b
11/8 dev c metric 9 dead
12/8 dev a dead linkdown
END

list=$'; Made today\n10.0.0.0/8 ; case 7, from 192.0.2.9\n11.0.0.1 # a host\n12.0.0.0/8 // old\n13.0.0.0 255.0.0.0\n3fff::/20'
blocked=$(printf 'TYPE %s\n' 10.0.0.0/8 11.0.0.1/32 12.0.0.0/8 13.0.0.0/8 3fff::/20)
for type in blackhole unreachable prohibit; do
	gives "a block list, --via $type" "${blocked//TYPE/$type}" --via $type <<<"$list"
done
refused "without --via" "2: *--via blackhole" <<<"$list"
fails "--via takes a type alone" 1 "*just one of blackhole*" stridefib convert - --via blackhole,192.0.2.1 </dev/null
for table in $'10.1.0.0\t16\t64500_64501' "10.1.0.0/16 AS64500" "AS64500 10.1.0.0/16 9" "10.1.0.0/16 - 64500" "10.1.0.0 10.1.255.255 16 9 Example ZZ" "10.1.0.0/16,{64500,64501}" $'prefix,asn,holder\n10.1.0.0/16,64500,"Example, Inc."' \
	$'{"cidr":"10.1.0.0/16","rir":"x"}\n{"type":"metadata","records":1}'; do
	gives "origins: ${table@Q}" "10.1.0.0/16 via 192.0.2.1" --via 192.0.2.1 <<<"$table"
done
refused "origins without --via" "1: *--via GATEWAY*" <<<$'10.1.0.0\t16\t64500'
refused "other words after a prefix" "1: unexpected 'FI'*--columns prefix,-" --via blackhole <<<"10.0.0.0/8 FI Example"
refused "or another address" "1: unexpected '11.0.0.0/8'*" --via blackhole <<<"10.0.0.0/8 11.0.0.0/8"

counts=$'10.0.0.64 26\n10.0.0.7 3' hosts=$'blackhole 10.0.0.7/32\nblackhole 10.0.0.64/32'
refused "a number is a length in every row" "2: *3 cannot be that of 10.0.0.7*--columns prefix,-" --via blackhole <<<"$counts"
refused "and so is one that cannot be" "1: *length*--columns prefix,-" --via blackhole <<<"10.0.0.7 412"
gives "or in none" $'blackhole 9.0.0.0/8\n'"$hosts" --via blackhole <<<$'9.0.0.0/8 340\n'"$counts"
gives "--columns settles it" "$hosts" --via blackhole --columns prefix,- <<<"$counts and more"
gives "in place of a header" "$route" --columns -,dev,gateway,prefix,length <<<$'Device;Port;A;B;C\nx y;eth0;192.0.2.1;10.1.0.0;16'
gives "and of a range" "blackhole 10.0.0.0/23" --via blackhole --columns start,end,- <<<"10.0.0.0,10.0.1.255,FI"
refused "a row that does not fit it" "2: *no column for 'x'" --via blackhole --columns prefix,length <<<$'10.0.0.0 8\n11.0.0.0 8 x'
for columns in prefix,colour prefix,prefix length,- ""; do
	fails "--columns '$columns'" 1 "stridefib: --columns *" stridefib convert - --columns "$columns" </dev/null
done
for length in " / 16" " /16" "/ 16" " / 255.255.0.0" $'\t/\t16'; do
	gives "the length '$length'" "10.1.0.0/16 via 192.0.2.1" --via 192.0.2.1 <<<"10.1.0.0$length"
	gives "and in a row" "$route" <<<"10.1.0.0$length 192.0.2.1 eth0"
done
for entry in $'10.0.0.0/8\n10.1.0.0/16 nomatch' $'10.0.0.0/8;deny\n10.1.0.0/16;allow' $'10.0.0.0/8\n10.1.0.0/16 ; allow' \
	$'net,action\n10.0.0.0/8,block\n10.1.0.0/16,allow' $'net,verdict\n10.1.0.0/16,Allow' $'allow 10.1.0.1\n10.0.0.0/8' \
	'{"cidr":"10.1.0.0/16","nomatch":true}' '{"cidr":"10.1.0.0/16","action":"allow"}'; do
	refused "an exemption: ${entry@Q}" "*@(nomatch|[Aa]llow)*" --via blackhole <<<"$entry"
done
refused "even in a column that is ignored" "1: 'nomatch' exempts*" --via blackhole --columns prefix,- <<<"10.1.0.0/16 timeout 0 nomatch"
headed "Address Mask Gateway Device" "10.1.0.0 /16 192.0.2.1 eth0"
gives "a list in JSON" $'blackhole 10.0.0.0/8\nblackhole 3fff::/20' --via blackhole <<<$'[\n "10.0.0.0\\/8",\n "3fff::/20"\n]'
for wrapped in '{"made":7,"prefixes":[{"net":"10.0.0.0/8"}]}' '{"data":{"ipv4":["10.0.0.0/8"]}}' '{"prefix":["10.0.0.0/8"]}' \
	"{\"all\":[$(seq -f '"%.0f::/16",' 9999 | tr -d '\n')$(printf '"::/0",%.0s' {1..30000})1]}"; do
	refused "one that is wrapped" "1: *with jq" --via blackhole <<<"$wrapped"
done
for line in "10.0.0.1,203.0.113.9" "10.0.0.10 - 20" "10.0.0.0,256" "! 10.0.0.1" "127.0.0.1 ads.example" "10.0.0.1 has asked too often" \
	'{"ip":"10.0.0.1","error":"too often"}' $'Access denied\n10.0.0.1'; do
	refused "no block list: ${line@Q}" "1: *" --via blackhole <<<"$line"
done
gives "a block list has no devices" "blackhole 12.0.0.1/32" --via blackhole <<<$'ip,port\n12.0.0.1,443'
refused "nor a title that begins like a route" "1: *" --via blackhole <<<$'Default list\n10.0.0.0/8'

# The file is judged before the module is asked for.
for page in "<!DOCTYPE html>" "Try again later" "prefix,gateway" "[]" "{}" "-----" "op@edge:~\$ ip route" "local 10.0.0.1 dev a" '{"error":"no"}'; do
	fails "load refuses $page" 1 "*@(no route|no line*is a route|web page|no \"dst\")*" stridefib load - <<<"$page"
done
fails "a web page by its name" 1 "*a web page*" stridefib load - <<<$'<html>\n<p>Not found</p>'
fails "and a download that is cut off at its start" 1 "*has no route*" stridefib load - --partial < <(seq 9999 | bzip2 | head -c 99)
fails "and an empty one" 1 "*/dev/null has no route, so the table stays*" stridefib load /dev/null
echo kept >compiled
fails "compile refuses that too" 1 "*has no route, so nothing is written" stridefib compile - -o compiled <<<"# none"
is "and keeps the old file" kept "$(<compiled)"
fails "whatever --min-routes says" 1 "*has no route*" stridefib load /dev/null --min-routes 0
fails "--min-routes takes a number" 1 "*takes a number, not '-1'" stridefib load /dev/null --min-routes -1

printf '%s\n' "10.0.0.0/8 via 192.0.2.1 mtu 1400" "blackhole 10.1.0.0/16" "::/0 dev a" >routes
is "route get asks a file" $'10.0.0.0/8 via 192.0.2.1 mtu 1400\n10.1.0.0/16 blackhole\nnone\n::/0 dev a' \
	"$(stridefib route get --file routes 10.2.3.4 10.1.255.255 11.0.0.0 3fff::1)"
is "in JSON too" $'10.1.2.3 10.1.0.0/16 blackhole\n11.0.0.0 null none' \
	"$(stridefib -j route get 10.1.2.3 11.0.0.0 --file routes | jq -r '.[] | "\(.address) \(.dst) \(.type)"')"
is "and a list" "10.0.0.0/8 prohibit" "$(stridefib route get --file - --via prohibit 10.0.0.1 <<<10.0.0.0/8)"
fails "it needs an address" 1 "*usage*" stridefib route get --file routes
fails "a good one" 1 "*'10.1' is not an IP address" stridefib route get --file routes 10.1
fails "no other route command takes a file" 1 "*are for 'route get --file'" stridefib route show --file routes

finish
