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

# unpack_source DIR [MEMBER...]: Debian's 6.12 source, or just some of it.
unpack_source() {
	local dir=$1 name=linux-source-6.12

	shift
	download "$dir" $name
	dpkg-deb --fsys-tarfile "$dir"/${name}_*.deb |
		tar -xO ./usr/src/$name.tar.xz | xz -dT0 |
		tar -x -C "$dir" --strip-components=1 --no-same-owner \
			--wildcards "${@/#/$name/}"
	rm "$dir"/${name}_*.deb
}
