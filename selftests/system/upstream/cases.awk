# SPDX-License-Identifier: GPL-2.0
#
# Turns what guest printed into a line for each case, with tabs between:
#   pass|fail|skip|lacks  SECTION  NAME  WHY
# "lacks" is a skip for want of a tool, in which the module can have no part.

function flush() {
	if (outcome == "skip" && (name why) ~ /too old|iproute2|ip doesn.t support|not installed/)
		outcome = "lacks"
	if (outcome)
		print outcome "\t" section "\t" name "\t" why
	outcome = why = ""
}

function record(result, text) {
	flush()
	gsub(/[ \t]+/, " ", text)
	gsub(/^ | $/, "", text)
	outcome = result
	name = ++named[text] > 1 ? text " #" named[text] : text
	cases++
	seen[result] = 1
}

# Namespaces have random names, and complaints quote counters.
function steady(text, result) {
	gsub(/-[[:alnum:]][[:alnum:]][[:alnum:]][[:alnum:]][[:alnum:]][[:alnum:]]+/, "", text)
	if (result == "fail")
		gsub(/ [0-9]+/, " N", text)
	return text
}

/^== section / {
	section = $3
	cases = 0
	split("", named)
	split("", seen)
	next
}

# The status is a case only where it says more than the cases did.
/^== status / {
	if ($3 == 0 && !cases)
		record("pass", "exit status")
	else if ($3 == 4 && !seen["skip"])
		record("skip", "exit status")
	else if ($3 != 0 && $3 != 4 && !seen["fail"])
		record("fail", "exit status")
	if (name == "exit status" && $3 != 0)
		why = last
	flush()
	next
}

NF { last = $0 }

/TEST: .*\[( OK |FAIL|SKIP|XFAIL)\]/ {
	text = $0
	sub(/.*TEST: /, "", text)
	sub(/\[( OK |FAIL|SKIP|XFAIL)\].*/, "", text)
	record(/\[ OK \]/ ? "pass" : /\[FAIL\]/ ? "fail" : "skip", text)
	if (/\[XFAIL\]/)
		why = "the test expects it to fail"
	next
}

/^(PASS|OK):/ { record("pass", steady($0, "pass")); next }
/^(FAIL|ERROR):/ { record("fail", steady($0, "fail")); next }
/^SKIP:/ { record("skip", steady($0, "skip")); next }

# A reason comes indented, on the next line.
/^[ \t]+[^ \t]/ && outcome && outcome != "pass" && !why {
	why = $0
	gsub(/[ \t]+/, " ", why)
	sub(/^ /, "", why)
}

{ flush() }
END { flush() }
