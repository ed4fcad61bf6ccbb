#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2016 # they are for sed, awk and jq
#
# Routes as text: each file must give the same table as a clean one, or say why not.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/route_files.sh
source "${0%/*}/../lib/route_files.sh"
cd "$scratch" || exit
shopt -s extglob

cat >routes <<END
0.0.0.0/0 via 192.0.2.1
10.0.0.0/8 via 192.0.2.2 dev Eth0
blackhole 10.1.0.0/16
10.1.2.3/32 dev ü#1
10.2.0.0/16 via 192.0.2.2 mtu 1400
10.3.0.0/16 mtu lock 576 nexthop via 192.0.2.2 weight 3 nexthop via fe80::a dev eth1 weight 1 onlink
10.4.0.0/16 dev /23a,b;/22c
unreachable ::/0
2001:db8:a::/48 via fe80::a dev eth1 onlink
prohibit 2001:db8:a::1/128
END

# saved NAME COMMAND...: the clean file, through COMMAND, means the same.
saved() {
	"${@:2}" <routes >variant
	[[ $2 == cat ]] || ! cmp -s routes variant || fault "it is the clean file"
	is "a file $1" "$(<routes)" "$(stridefib convert variant 2>&1)"
}
as() { sed 's/$/\r/' | iconv -f UTF-8 -t "$1"; }
marked() { printf '\357\273\277' && cat; }
marked_as() { marked | as "$1"; }
in_two_members() { cat >whole && head -3 whole | "$1" && tail -n +4 whole | "$1"; }
zipped_utf16() { marked_as UTF-16LE | gzip; }
unended() { printf %s "$(cat)"; }
json() { stridefib -j convert - | jq "$@"; }
json_utf16() { json . | marked_as UTF-16LE; }

saved "that is clean" cat
saved "in any order" sort -r
saved "with CRLF" as UTF-8
saved "with CR" tr '\n' '\r'
saved "with a byte-order mark" marked
saved "in UTF-16LE" marked_as UTF-16LE
saved "in UTF-16BE" marked_as UTF-16BE
refused "but not without its mark" "1: *UTF-16 with no byte-order mark" < <(as UTF-16LE <routes)
saved "with no last newline" unended
for packer in gzip bzip2 xz zstd; do
	saved "through $packer" $packer
	saved "of two $packer members" in_two_members $packer
	$packer <routes | head -c -3 >short
	fails "cut off inside $packer" 1 "short:*cut off*--partial" stridefib convert short
	{ $packer <routes && cat routes; } >mixed
	fails "text after $packer" 1 "mixed:*@(damaged|cut off)*" stridefib convert mixed
done
saved "gzipped, in UTF-16" zipped_utf16
saved "with tabs, blank lines and no-break spaces" sed 's/ /\t \xc2\xa0/g; s/^/\n  /; s/$/ /'
saved "with comments in Latin-1" sed '1s/^/# K\xf6ln\n/; s/$/ # \xe9/'
saved "with a comment like a directive" sed '1s/^/#stridefib routes\n/'
saved "under a title" sed '1s/^/Routes of the edge router\n21.12.2026 10:30\n=====\n/'
saved "in capitals" sed 's/via/VIA/; s/dev/Dev/; s/blackhole/BLACKHOLE/; s/db8:a/DB8:A/'
saved "as ip(8) prints it" sed 's|^0.0.0.0/0|default|; s|/32||; s|/128| dev lo|; s/$/ proto bird /; s/ nexthop/\n\tnexthop/g'
saved "as 'ip -o' does" sed 's/ nexthop/ \\\tnexthop/g'
saved "as a batch" sed 's/^/route add /; s/ nexthop/ \\\n nexthop/g; s/dev eth1/dev "eth1"/'
saved "as a script" sed 's/^/ip route replace /'
saved "as a script for sudo" sed 's|^|sudo /sbin/ip route add |'
saved "as typed at a prompt" sed 's/^/op@edge:~$ sudo ip route add /'
saved "between prompts" sed '1s/^/[root@edge ~]# ip route\n/; $s/$/\n[root@edge ~]# /'
saved "in a fence, between sentences" sed '1s/^/Here they are:\n```text\n/; $s/$/\n```\nThanks./'
saved "quoted in a mail" sed 's/^/> > /'
saved "as a list" sed 's/^/  - /'
saved "as a numbered list" awk '{ print NR ". " $0 }'
saved "in colour" sed 's/via \([^ ]*\)/via \x1b[1;35m\1\x1b[0m/; s/$/\x1b[K/'
saved "as 'ip -o' does at a word's end" sed 's/ nexthop/\\\tnexthop/g'
saved "in JSON" json -c .
saved "in JSON, in colour" json -C .
saved "in JSON, between prompts" json -r '"edge:~$ ip -j route", ., "edge:~$"'
saved "in JSON, in a fence" json -r '"Routes", "```json", ., "```"'
saved "in JSON, and then as text" json -r '.[:-1], "prohibit 2001:db8:a::1"'
saved "in JSON, an object on each line" json -c '.[]'
saved "in JSON, below a comment" json -r '"# [{ of the edge", .'
saved "in JSON, indented and in UTF-16" json_utf16

plain='0.0.0.0/0 via 192.0.2.1
10.0.0.0/8 via 192.0.2.2 dev eth0
172.16.0.0/12 dev eth1
198.51.100.7/32 via 192.0.2.3
2001:db8::/32 via fe80::1 dev eth1'
gives "columns, with spaces" "$plain" <<END
default       192.0.2.1
10/8          192.0.2.2  eth0
172.16/12     -          eth1   # on the link
198.51.100.7  192.0.2.3
2001:DB8::/32 fe80::1%eth1
END
rows='0.0.0.0/0.0.0.0,192.0.2.1,
10.0.0.0/255.0.0.0,192.0.2.2,eth0
,,
172.16.0.0/12,,eth1
198.51.100.7,192.0.2.3
2001:db8::/32,fe80::1,eth1'
for separator in ',' ';' $'\t' ', '; do
	gives "columns split by ${separator@Q}" "$plain" <<<"${rows//,/$separator}"
	gives "and under a title and a header" "$plain" <<<"Our routes$separator$separator

Prefix${separator}Next hop${separator}Interface
${rows//,/$separator}"
done
gives "in quotes" "$plain" < <(sed 's/^/"/; s/,/","/g; s/$/"/' <<<"$rows")
gives "under a header in another language" "$plain" <<<"Netz;Gateway;Gerät"$'\n'"${rows//,/;}"
gives "whose device has a name of its own" "$plain" <<<"Prefix,Gateway,Egress port"$'\n'"$rows"
gives "after an empty column" "$plain" <<<",${rows//$'\n'/$'\n',}"
gives "with a column of netmasks" "$plain" <<END
0.0.0.0 0.0.0.0 192.0.2.1
10.0.0.0 255.0.0.0 192.0.2.2 eth0
172.16.0.0 255.240.0.0 0.0.0.0 eth1
198.51.100.7 255.255.255.255 192.0.2.3
2001:db8:: 32 fe80::1 eth1
END
gives "in the header's order, beside others" "${plain#*$'\n'}" <<END
"Comment","Device","Metric","Gateway","Network"
"see #4, ""urgent""",eth0,0,192.0.2.2,10.0.0.0/8
local,eth1,,,172.16.0.0/12
,,0,192.0.2.3,198.51.100.7
,eth1,1024,fe80::1,2001:db8::/32
END
gives "as 'route -n' prints them" $'0.0.0.0/0 via 192.0.2.1 dev eth0 metric 100\n192.0.2.0/24 dev eth0 metric 100' <<END
Kernel IP routing table
Destination     Gateway         Genmask         Flags Metric Ref    Use Iface
0.0.0.0         192.0.2.1       0.0.0.0         UG    100    0        0 eth0
192.0.2.0       0.0.0.0         255.255.255.0   U     100    0        0 eth0
END
gives "lines of ip(8) in a spreadsheet" $'10.0.0.0/8 via 192.0.2.2\nblackhole 11.0.0.0/8\n12.0.0.0/8 dev a' <<END
"10.0.0.0/8 via 192.0.2.2",,
11.0.0.0/8,blackhole,
12.0.0.0/8,dev,a
END
gives "under ip's words for a header" "$plain" <<<"dst,via,dev"$'\n'"$rows"
gives "a header alone" "" <<<"prefix,gateway"
gives "'pref' makes a default route IPv6" "::/0 dev wg0" <<<"default dev wg0 metric 1024 pref medium"
refused "'default' after IPv6 routes" "2: *either family*-6" <<<$'3fff::/20 dev a\ndefault dev wg0'
refused "or before them" "1: *either family*-6" <<<$'blackhole default\n3fff::/20 dev a'
gives "-6 settles it" $'::/0 dev wg0\n3fff::/20 dev a' -6 <<<$'3fff::/20 dev a\ndefault dev wg0'
for first in "default dev a scope link" "route add default dev a" $'$ ip route\ndefault dev a'; do
	gives "and so does ${first@Q}" $'0.0.0.0/0 dev a\n3fff::/20 dev a' <<<"$first"$'\n3fff::/20 dev a'
done
for verb in append prepend; do
	refused "an IPv6 path by '$verb'" "2: *one more path*'nexthop'*" <<<$'route add 3fff::/20 via fe80::1 dev a\n'"route $verb 3fff::/20 via fe80::2 dev a"
done
gives "but not one of another metric" $'::/0 via fe80::1 dev a\n::/0 via fe80::2 dev a metric 2000' \
	<<<$'route append ::/0 via fe80::1 dev a\nroute append ::/0 via fe80::2 dev a metric 2000'
gives "one path needs no weight, and two have 1 each" \
	$'::/0 dev a\n::1/128 nexthop dev a weight 1 nexthop dev b weight 1' \
	<<<$'::/0 nexthop dev a weight 5\n::1 NextHop dev a nexthop dev b'
widest="::/0$(printf ' nexthop via 2001:db8:aaaa:bbbb:cccc:dddd:eeee:f%03x dev fifteen-letters weight 65535 onlink' {1..256})"
gives "the widest route fits on a line" "$widest" <<<"$widest"

gives "a prefix keeps a route of each metric, the best first" \
	"<stdin>:3: warning: the prefix has an earlier route of this metric, which stands (1 such line)
10.0.0.0/8 dev b metric 10
10.0.0.0/8 dev a metric 20
::/0 dev e metric 1000
::/0 dev d" <<END
10/8 dev a metric 20
10/8 dev b metric 10
10/8 dev c metric 10
::/0 dev d
::/0 dev e metric 1000
END
gives "a batch applies in order" $'10.0.0.0/8 dev b metric 2\n11.0.0.0/8 dev d\n::/0 dev f' <<END
route flush table 7
route add 10/8 dev a metric 1 table 7
route add 10/8 dev b metric 2 table 7
route add 11/8 dev c table 7
route add 12/8 dev e table 7
route del 10/8 table 7
route replace 11/8 dev d table 7
route del 12/8 dev e table 7
ip -6 route add default dev f table 7
END
gives "a replace takes the place of its own metric" $'10.0.0.0/8 dev a\n10.0.0.0/8 dev c metric 200' <<END
route add 10/8 dev a
route replace 10/8 dev b metric 200
route replace 10/8 dev c metric 200
END
extended=$'throw 10.0.0.0/8\n11.0.0.0/8 nhid 5\n12.0.0.0/8 via 192.0.2.1 src 192.0.2.9 metric 7'
gives "throw, nhid and src" "$extended" <<<"$extended"
is "and in JSON" "$extended" "$(stridefib -j convert - <<<"$extended" | stridefib convert -)"
warns() { fails "a warning of $1" 0 "<stdin>:2: warning: $3" stridefib convert - <<<$'10/8 dev a\n'"$2"; }
warns "local routes" "local 10.0.0.1 dev a table local proto kernel scope host" "local,* (1 such route)"
warns "a lifetime" "3fff::/20 dev a expires 9" "a route with a lifetime* (1 such route)"
warns "other commands" $'link set a up\nnexthop add id 1 dev a' "a command that is not about a route* (2 such lines)"
warns "a delete in vain" "route del 10/8 dev b" "*no such route to delete*"
# cut_short NAME GLOB TEXT LOST [OPTION...]: TEXT is refused, but read with LOST or a line end after it.
cut_short() {
	refused "cut in $1" "*no line end*$2*" "${@:5}" < <(printf %b "$3")
	is_as "and whole, it needs no line end" "$(printf '%b\n' "$3$4" | stridefib convert - "${@:5}" 2>&1)" \
		"$(printf %b "$3$4" | stridefib convert - "${@:5}" 2>&1)"
	printf '%b\n' "$3" | stridefib convert - "${@:5}" &>/dev/null
	report $? "nor is it suspect with one"
}
gateway="gateway 192.0.2.1 may have been 192.0.2.17" device="device 'eth1' may have been 'eth10'"
cut_short "a length" "192.0.0.0/2 may have lost" '10.0.0.0/8\n192.0.0.0/2' 4 --via blackhole
cut_short "an IPv6 length" "2000::/3 may have lost" 'unreachable 2000::/3' 2
cut_short "a length of two digits" "3ff0::/12 may have lost" 'blackhole 3ff0::/12' 8
cut_short "a column of lengths" "128.0.0.0/1 may" 'gateway;network;length\n192.0.2.9;128.0.0.0;1' 6
cut_short "a withdrawal" "192.0.0.0/2 may" 'BGP4MP|1|A|192.0.2.9|1|10.0.0.0/8|1|IGP|192.0.2.9|0|\nBGP4MP|1|W|192.0.2.9|1|192.0.0.0/2' 4
cut_short "a gateway" "$gateway" '10/8 via 192.0.2.17\r\n11/8 via 192.0.2.9\r\n12/8 via 192.0.2.1' 7
cut_short "one that is spelled at length" "2001:db8::a may have been 2001:db8::ab" \
	'3fff::/20 via 2001:DB8:0::AB\n3ffe::/20 via 2001:0DB8::00A' B
cut_short "a gateway that --via replaces" "$gateway" '10/8 192.0.2.17\n12/8 192.0.2.1' 7 --via 203.0.113.1
cut_short "a device" "$device" '10/8 dev eth10\n11/8 via 192.0.2.1 dev eth1' 0
cut_short "the device of another family" "$device" '3fff::/20 dev eth10\n11/8 dev eth1' 0 -4
cut_short "a family that is not taken" "$device" '11/8 dev eth10\n3fff::/20 dev eth1' 0 -4
cut_short "a path" "$gateway" '10/8\n\tnexthop via 192.0.2.17 dev a\n\tnexthop via 192.0.2.1' 7
cut_short "a route after paths" "$device" '10/8 nexthop dev eth10 nexthop dev eth2\n11/8 dev eth1' 0
cut_short "a command" "$gateway" 'route add 9/8 dev a\nroute add 10/8 via 192.0.2.17\nroute del 10/8 via 192.0.2.1' 7
cut_short "a cell" "$gateway" 'prefix,gateway,device\n10.0.0.0/8,192.0.2.17,\n11.0.0.0/8,192.0.2.1' 7,
cut_short "a colour" "$gateway" '10/8 via 192.0.2.17\n11/8 via \033[35m192.0.2.1' '7\033[0m'
cut_short "BIRD's listing" "$device" \
	'10.0.0.0/8 unicast [a 12:00] * (100)\n\tvia 192.0.2.9 on eth10\n11.0.0.0/8 unicast [a 12:00] * (100)\n\tvia 192.0.2.9 on eth1' 0
cut_short "FRR's" "$gateway" 'S>* 10.0.0.0/8 [1/0] via 192.0.2.17, a, 00:05:00\nS>* 11.0.0.0/8 [1/0] via 192.0.2.1' '7, a'
refused "a line of BIRD's that a cut has made a row" "3: *no line end*" \
	< <(printf '10.0.0.0/8 unicast [a 12:00] * (100)\n\tdev eth0\n11.0.0.0/8 unicast [a')
printf '10/8 via 192.0.2.17\n11/8 via 192.0.2.1' >unended
refused "cut, and then compressed" "2: *$gateway*" < <(gzip <unended)
refused "cut in UTF-16" "2: *$gateway*" < <(iconv -t UTF-16 unended)
refused "a cut that spoils the line is named too" "1: *host bits*no line end*" < <(printf 'blackhole 2001:db8::/3')
fails "batch refuses a cut" 1 "<stdin>:2: *$device*" stridefib batch - < <(printf 'add 10/8 dev eth10\ndel 11/8 dev eth1')
fails "also of a delete's length" 1 "<stdin>:1: *192.0.0.0/2 may*" stridefib batch - < <(printf 'route del 192.0.0.0/2')
for line in "blackhole "{0.0.0.0/0,::/0,11.0.0.0/8,3fff::/16} "224.0.0.0/4 dev eth2" "11/8 dev eth1 metric 5" \
	"11/8 via 192.0.2.1 dev eth10" "11/8 dev eth1 # ours" '11/8,"192.0.2.1"' "| 11/8 | 192.0.2.1 |" "# dev eth1"; do
	is_as "no sign of a cut in: $line" "$(printf '%s\n' "10/8 via 192.0.2.17 dev eth10" "$line" | stridefib convert -)" \
		"$(printf '%s\n%s' "10/8 via 192.0.2.17 dev eth10" "$line" | stridefib convert -)"
done
is "--partial does not trust a last line with no end" "10.0.0.0/8 via 192.0.2.17" \
	"$(printf '10/8 via 192.0.2.17\n11/8 via 192.0.2.1' | stridefib convert --partial - 2>/dev/null)"

# Each is tried as the first route too, where it must not pass for a title.
bad_line() {
	printf '\r\n# fine so far\r\n%b\r\n9/8 dev a\r\n' "$2" >bad
	fails "a line with $1" 1 "bad:3: $3" stridefib plan bad
}
bad_line "host bits" "10.0.0.1/8 dev a" "*host bits set; did you mean 10.0.0.0/8?"
bad_line "host bits under a netmask" "10.0.0.1,255.0.0.0,192.0.2.1" "*did you mean 10.0.0.0/8?"
bad_line "a leading zero" "10.0.0.0/8 via 192.0.2.010" "*leading zero*"
bad_line "a leading zero in a short prefix" "010/8,192.0.2.1" "*leading zero*"
bad_line "a wildcard mask" "10.0.0.0/0.255.255.255 192.0.2.1" "*is it a wildcard mask?"
bad_line "a netmask alone" "10.0.0.0 255.0.0.0" "*needs 'via GATEWAY'*--via*"
bad_line "a short address with no length" "10.1 via 192.0.2.1" "'10.1' is not an IP address"
bad_line "a mistyped prefix" "1O.0.0.0/8;192.0.2.1" "'1O.0.0.0' is not an IP address"
bad_line "a mistyped default" "defualt via 192.0.2.1" "'defualt' is not an IP address"
bad_line "a mistyped keyword" "10/8 dev a metirc 5" "unexpected 'metirc'; did you mean 'metric'?"
bad_line "a host name" "10.0.0.0/8 router1" "'router1' is not an IP address*"
bad_line "a number for a device" "10.0.0.0/8 192.0.2.1 100" "'100' is taken for no device*"
bad_line "a fourth column" "10.0.0.0/8,192.0.2.1,a,b" "unexpected 'b'*"
bad_line "columns in another order" "lab,a,10.0.0.0/8,192.0.2.1" "unexpected '192.0.2.1'*"
bad_line "a failed formula" "10.0.0.0/8,192.0.2.1,a,#REF!" "unexpected '#REF!'*"
bad_line "an open quote" '10.0.0.0/8,"192.0.2.1' "a quote is not closed*"
bad_line "a semicolon first" "; 10.0.0.0/8 192.0.2.1" "is this route commented out?*"
bad_line "too long a prefix" "10.0.0.0/33 dev a" "*from 0 to 32"
bad_line "a negative length" "::/-0 dev a" "*from 0 to 128"
bad_line "no next hop" "10.0.0.0/8" "*needs 'via GATEWAY' or 'dev DEVICE'*--via blackhole"
bad_line "no gateway" "10.0.0.0/8 via" "'via' needs a gateway*"
bad_line "two gateways" "10.0.0.0/8 via 1.1.1.1 via 2.2.2.2" "a route takes one 'via'"
bad_line "mixed families" "::/0 via 1.1.1.1" "an IPv6 route cannot have an IPv4 gateway"
bad_line "a blackhole's gateway" "blackhole ::/0 via ::1" "*takes no gateway or device"
bad_line "a long device name" "::/0 dev sixteen-letters!" "*no device name*"
bad_line "encapsulation" "::/0 encap mpls 5 dev a" "*cannot keep*'encap'*"
bad_line "a type of service" "10/8 tos 0x10 dev a" "*cannot keep*'tos'*"
bad_line "a source" "::/0 from 3fff::/20 dev a" "*cannot keep*'from'*"
bad_line "a small MTU" "::/0 dev a mtu 1200" "an IPv6 MTU is at least 1280"
bad_line "an MTU for a blackhole" "blackhole ::/0 mtu 1400" "*takes no MTU"
bad_line "no weight" "::/0 nexthop dev a weight 0 nexthop dev b" "'weight' takes a number from 1 to 65535, not '0'"
bad_line "a path without its word" "::/0 dev a nexthop dev b" "*each begins with 'nexthop'"
bad_line "an empty path" "::/0 nexthop dev a nexthop" "each 'nexthop' needs*"
bad_line "a path of the wrong family" "::/0 nexthop dev a nexthop via 192.0.2.1" "*cannot have an IPv4 gateway"
bad_line "too many paths" "::/0 $(printf 'nexthop dev a%d ' {0..256})" "a route has at most 256 paths"
bad_line "a route that only the kernel knows" "kernel ::/0 reason encap" "*use 'stridefib follow'"
bad_line "an escape" '\033[2J via ::1' "'??2J' is not an IP address"
bad_line "a NUL" '::/0\0000' "this is not a text file*"
bad_line "no end" "$(printf %40000s x | tr ' ' x)" "the line is longer than 32768 bytes"

refused "two tables" "2: this route is in table 7, and those above are in main*" <<<$'10/8 dev a\n11/8 dev a table 7'
refused "prose" "1: no line from here on is a route*" <<<$'Dear all,\nhere it is.'
refused "prose among routes" "2: 'Total' is not an IP address" <<<$'10/8 dev a\nTotal 1'
refused "JSON that is cut off" "2: before byte *cut off*" <<<'[{"dst":"10/8","dev":"a"}'
refused "JSON of something else" '2: *no "dst"*' <<<$'[\n{"ifname":"lo"}]'
refused "JSON that is broken" "2: *not JSON*" <<<$'[{"dst":"10/8",\n"dev" "a"}]'
refused "a key given twice" "1: *'dst' is given twice" <<<'{"dst":"10/8","dst":"11/8","dev":"a"}'
refused "JSON with no bottom" "1: *nested over*" < <(printf '{"a":%.0s' {1..99})
refused "JSON that encapsulates" "1: *'encap'*" <<<'[{"dst":"10/8","encap":"mpls","dev":"a"}]'
gzip <routes | { head -c -8 && printf '\1\1\1\1\1\1\1\1'; } >damaged.gz
fails "a wrong checksum, even with --partial" 1 "damaged.gz:*damaged*" stridefib plan damaged.gz --partial
fails "a spreadsheet" 1 "*save it as CSV" stridefib plan - <<<$'PK\3\4'
fails "what 'ip route save' writes" 1 "*'ip route showdump'*" stridefib plan - < <(printf '\x24\x12\x31\x45\0\0')
fails "a missing file" 1 "stridefib: absent: No such file*" stridefib plan absent
fails "a folder" 1 "stridefib: .: Is a directory" stridefib plan .

finish
