# SPDX-License-Identifier: GPL-2.0
#
# worse.awk STOCK MODULE, both from cases.awk: print the section and name of each
# case that passes only without the module, or fails only with it.

BEGIN { FS = "\t" }

FILENAME == ARGV[1] { stock[$2 FS $3] = $1; next }

{ module[$2 FS $3] = $1 }

END {
	for (key in stock)
		if (stock[key] == "pass" && module[key] != "pass")
			print key
	for (key in module)
		if (module[key] == "fail" && stock[key] != "fail" && stock[key] != "pass")
			print key
}
