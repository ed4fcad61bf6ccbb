#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# docs/stridefib.yaml against the module, through the kernel's own ynl client.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

[[ -d ${KERNEL_TOOLS-}/tools/net/ynl ]] || skip_all "KERNEL_TOOLS names no kernel source"
has_python_modules jsonschema yaml || skip_all "needs python3-yaml and python3-jsonschema"

make_network ynl
router /usr/bin/python3 -B "${0%/*}/ynl.py" "$KERNEL_TOOLS" "${0%/*}/../../docs/stridefib.yaml" \
	"/run/netns/$net-sink" >"$scratch/results" 2>&1
status=$?
while IFS=$'\t' read -r name wanted got; do
	is "$name" "$wanted" "$got"
done < <(grep $'\t' "$scratch/results")
((tests)) || fault "the client gave no result"
report $status "the client ran to its end" "$(<"$scratch/results")"

finish
