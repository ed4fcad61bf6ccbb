#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# unknown_rules.sh MODULE: that one was built not to know of rules on DSCP.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own"

must rmmod stridefib
must insmod "$1"
snmp=()
make_twins
configure <<END
$(neighbour_commands left && neighbour_commands right)
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
route add default via 203.0.113.12 table 7
route add ::/0 via 2001:db8:e::12 table 7
END
both add_rule -4 100 7 dscp 46
must fib follow
must fib attach
by rule "such a rule gets all that reaches it" "left: *right: *" "to=10.0.0.1 tos="{0,184}
by forwarded "in its own family" "left: *" to=3fff::1
both add_rule -6 100 7 dscp 46
by rule "and so does one that comes later" "left: *right: *" "to=3fff::1 tos="{0,184}
configure -4 <<<"rule add pref 50 to 10.1.0.0/16 lookup main"
by forwarded "an earlier rule still leads to the table" "left: *" "to=10.1.0.1 tos=184"
configure -4 <<<"rule del pref 100"
configure -6 <<<"rule del pref 100"
by forwarded "without them the table routes" "left: *left: *" to={10.0.0.1,3fff::1}
finish
