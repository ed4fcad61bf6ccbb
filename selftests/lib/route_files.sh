# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Checks of what "convert" makes of the file on standard input. Follows tap.sh.

# gives NAME ROUTES [OPTION...]: and no warning.
gives() { is "$1" "$2" "$(stridefib convert - "${@:3}" 2>&1)"; }

# gives_with NAME WARNING-GLOB ROUTES [OPTION...]
gives_with() { like "$1" "<stdin>:$2"$'\n'"$3" "$(stridefib convert - "${@:4}" 2>&1)"; }

# refused NAME GLOB [OPTION...]
refused() { fails "$1" 1 "<stdin>:$2" stridefib convert - "${@:3}"; }
