#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The example alert rules, as Prometheus evaluates them.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
top=$(realpath "${0%/*}/../..")
cd "$scratch" || exit

promtool() { "$top/selftests/vm/promtool" "$@"; }
attempt promtool --version
[[ $outcome != 77:* ]] || skip_all "needs promtool"

attempt promtool check rules "$top/docs/alerts.yml"
like "promtool accepts the rules" "0: *" "$outcome"
unknown=$(grep -o 'stridefib_[a-z_]*' "$top/docs/alerts.yml" | while read -r name; do
	grep -q "{ \"${name#stridefib_}\"," "$top/userspace/cli/prometheus.c" || echo "$name"
done)
is "they use only metrics that there are" "" "$unknown"

# fires NAME ALERTS SERIES=VALUES...: after half an hour, so many are firing.
fires() {
	local series

	{
		echo "rule_files: [$top/docs/alerts.yml]"
		echo "tests: [{interval: 1m, input_series: ["
		for series in "${@:3}"; do
			echo "  {series: '${series%=*}', values: '${series##*=}'},"
		done
		echo "  ], promql_expr_test: [{eval_time: 30m, exp_samples: [{labels: '{}', value: $2}],"
		echo "    expr: 'count(ALERTS{alertstate=\"firing\"}) or vector(0)'}]}]"
	} >test.yml
	attempt promtool test rules test.yml
	like "$1" "0: *" "$outcome"
}

t='{table="t"}'
list=("stridefib_block_list$t=1x40" "stridefib_attached_to_all_devices$t=0x40")
xdp=('stridefib_xdp_obstacle{table="t",kind="tc",hook="ingress",dev="eth0"}=1x40' "stridefib_xdp_devices$t=1x40")
fires "a router that is well has no alert" 0 "${list[@]}" "stridefib_attached_devices$t=1x40" \
	"stridefib_load_age_seconds$t=0+60x40" "stridefib_dead_routes$t=0x40" "stridefib_follow_in_step$t=1x40" \
	"${xdp[@]}" "stridefib_xdp_bypassing_devices$t=1x40" "stridefib_bad_source_packets_total$t=0+60x40" \
	"stridefib_feed_established$t=1x40" \
	"stridefib_differed_packets_total$t=5x40" 'node_textfile_mtime_seconds{file="/a/stridefib.prom"}=0+60x40'
fires "and one that has every fault has them all" "$(grep -c 'alert:' "$top/docs/alerts.yml")" \
	"${list[@]}" "stridefib_attached_devices$t=0x40" \
	"stridefib_load_age_seconds$t=200000+60x40" "stridefib_dead_routes$t=3x40" "stridefib_follow_in_step$t=0x40" \
	"${xdp[@]}" "stridefib_xdp_bypassing_devices$t=0x40" "stridefib_bad_source_packets_total$t=0+60000x40" \
	"stridefib_feed_established$t=0x40" \
	"stridefib_differed_packets_total$t=0+1x40" 'node_textfile_mtime_seconds{file="/a/stridefib.prom"}=0x40'

finish
