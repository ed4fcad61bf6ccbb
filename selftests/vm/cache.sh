# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Debian packages, unpacked into the user's cache and never installed: a
# kernel package would make itself a boot choice of this machine.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/stridefib

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# The status for what this machine's release cannot get. Its tests count as skipped.
not_to_be_had=77

is_debian() { grep -qsx 'ID=debian' /etc/os-release; }

unavailable() {
	echo "${0##*/}: $*" >&2
	exit $not_to_be_had
}

# private_apt DIR: from now on apt reads DIR/sources.list, keeps its lists in DIR, and
# takes nothing for installed. This machine's own stay as they are.
private_apt() {
	mkdir -p "$1"/{lists,archives}/partial
	cat >"$1/apt.conf" <<-END
		Dir::State "$1";
		Dir::State::status "/dev/null";
		Dir::Cache "$1";
		Dir::Log "$1";
		Dir::Etc::SourceList "$1/sources.list";
		Dir::Etc::SourceParts "/dev/null";
		Dir::Etc::Preferences "/dev/null";
		Dir::Etc::PreferencesParts "/dev/null";
		APT::Sandbox::User "root";
	END
	export APT_CONFIG=$1/apt.conf
}

# debian_sources deb|deb-src: this machine's lines for Debian's own archives.
debian_sources() {
	apt-get indextargets --format "$1 \$(REPO_URI) \$(RELEASE) main" \
		'Origin: Debian' 'Identifier: Packages' | sort -u
}

debian_mirror() {
	# shellcheck disable=SC2016 # apt fills it in
	apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p | grep . ||
		die "apt knows no Debian mirror; run 'apt-get update' as root and try again"
}

# unpack_debs DIR FILE...
unpack_debs() {
	local deb

	for deb in "${@:2}"; do
		dpkg-deb -x "$deb" "$1"
		rm "$deb"
	done
}

# use_suites DIR MIRROR SUITE...: a suite that is missing, or whose key is, is left out.
use_suites() {
	local suite

	private_apt "$1"
	for suite in "${@:3}"; do
		echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $2 $suite main"
	done >"$1/sources.list"
	apt-get -qq -o Acquire::Languages=none update || true
}

# Newer programs need a newer C library, so each gets a script that names its own.
wrap_programs() {
	local libraries=$1/usr/lib/x86_64-linux-gnu program

	find "${@:2}" -type f -perm -u+x ! -name '*.so*' | while read -r program; do
		cmp -sn 4 "$program" /bin/bash || continue
		mv "$program" "$program.real"
		cat >"$program" <<-END
			#!/bin/sh
			exec '$libraries/ld-linux-x86-64.so.2' --library-path '$libraries' --argv0 "\$0" '$program.real' "\$@"
		END
		chmod +x "$program"
	done
}

# depends PACKAGE PATTERN: the direct dependencies whose names match.
depends() {
	apt-cache depends "$1" |
		awk -v want="$2" '$1 == "Depends:" && $2 ~ want { print $2 }'
}

# newest_image SERIES ARCH: of the package names on standard input, the newest
# kernel that has its headers. Debian's metapackage will not do: while a new
# kernel waits to be signed, it names the last one, whose headers are gone.
newest_image() {
	sort -V | awk -v want="^linux-image-${1//./[.]}[.][^-]*(-[0-9]+)?-$2(-unsigned)?$" '
		sub(/^linux-headers-/, "") { has_headers[$0] = 1 }
		$0 ~ want {
			release = $0
			gsub(/^linux-image-|-unsigned$/, "", release)
			if (has_headers[release] && !seen[release]++)
				image = $0
		}
		END { print image }'
}

# download DIR PACKAGE...
download() {
	local dir=$1

	shift
	echo "Downloading $* into $cache" >&2
	(cd "$dir" && apt-get -qq -o APT::Sandbox::User=root download "$@" >&2) ||
		die "cannot download $*; run 'apt-get update' as root and try again"
}

# cached NAME MAKER: print the folder NAME of the cache, which MAKER DIR fills
# the first time. An interrupted MAKER leaves nothing that counts as done.
cached() {
	local dir=$cache/$1

	if [[ ! -e $dir/done ]]; then
		mkdir -p "$cache"
		exec 9>"$dir.lock"
		flock 9
	fi
	if [[ ! -e $dir/done ]]; then
		rm -rf "$dir"
		mkdir "$dir"
		"$2" "$dir" >&2
		touch "$dir/done"
	fi
	echo "$dir"
}

# unpack_source_of SERIES DIR [MEMBER...]: Debian's source of that kernel, or just some of it.
unpack_source_of() {
	local dir=$2 name=linux-source-$1

	shift 2
	download "$dir" "$name"
	dpkg-deb --fsys-tarfile "$dir/$name"_*.deb |
		tar -xO "./usr/src/$name.tar.xz" | xz -dT0 |
		tar -x -C "$dir" --strip-components=1 --no-same-owner \
			--wildcards "${@/#/$name/}"
	rm "$dir/$name"_*.deb
}

# unpack_source DIR [MEMBER...]: the same for 6.12, from this machine's own sources.
unpack_source() {
	is_debian || die "this needs Debian's linux-source-6.12"
	debian_mirror >/dev/null
	[[ $(apt-cache madison linux-source-6.12) ]] ||
		die "apt's sources have no linux-source-6.12. On Debian 12 it is in bookworm-security; add that suite"
	unpack_source_of 6.12 "$@"
}
