#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The walk, with a share of the routes in the module.

exec "${0%/*}/walk.sh" --own "$@"
