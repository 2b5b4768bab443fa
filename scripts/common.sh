# SPDX-License-Identifier: BSD-3-Clause
# shellcheck shell=bash

# What the scripts share. Sourcing it sets `top`, the root of the source tree.

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/..")
script=$(realpath "$0")

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Prints the comment that follows the calling script's licence line.
usage() {
	sed -n '4,/^$/s/^# \?//p' "$script"
}

# asks_for_help ARGUMENT...
asks_for_help() {
	local argument
	for argument; do
		[[ $argument != -h && $argument != --help ]] || return 0
	done
	return 1
}

# help_if_asked ARGUMENT...
help_if_asked() {
	! asks_for_help "$@" || { usage && exit; }
}

project_version() {
	sed -n "s/^ *version: '\(.*\)',$/\1/p" "$top/meson.build"
}

# as_root COMMAND...
as_root() {
	if ((EUID == 0)); then
		"$@"
	else
		command -v sudo >/dev/null || die "no sudo; as root, run: $*"
		sudo "$@"
	fi
}

# listed_packages LIST...: those in scripts/packages/LIST.txt.
listed_packages() {
	local list
	for list; do
		grep -v -e '^#' -e '^$' "$top/scripts/packages/$list.txt"
	done | sort -u
}

# missing_packages LIST...: those of them that are not installed for this machine's architecture.
missing_packages() {
	listed_packages "$@" | grep -vxF -f <(
		dpkg-query -W -f '${db:Status-Status} ${Architecture} ${Package}\n' |
			sed -nE "s/^installed (all|$(dpkg --print-architecture)) //p"
	) || true
}

# install_packages LIST...
install_packages() {
	local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)

	if ! command -v dpkg-query >/dev/null; then
		echo "Not Debian: install the equivalents of scripts/packages/*.txt yourself." >&2
		return
	fi
	mapfile -t missing < <(missing_packages "$@")
	((${#missing[@]})) || return 0
	((EUID == 0)) || command -v sudo >/dev/null ||
		die "no sudo; as root, run: apt-get install ${missing[*]}"
	echo "Installing ${missing[*]}"
	# One unreachable source fails the update, yet the others may have all that we need.
	as_root "${apt[@]}" update </dev/null || true
	as_root "${apt[@]}" install -y --no-install-recommends "${missing[@]}" </dev/null
}

# Debian's own archives, wherever this machine gets them from. Empty until apt has its lists.
debian_sources() {
	# shellcheck disable=SC2016 # apt expands these
	apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) main' \
		'Origin: Debian' 'Identifier: Packages' 'Component: main' | sort -u
}

# A container's image often has the packages that we need, but not apt's lists of the others.
fetch_apt_lists() {
	[[ -n $(debian_sources) ]] || (as_root apt-get -q update </dev/null) || true
}

# unpack_tool PACKAGE PROGRAM: puts one program of a Debian package into build/tools, unless it is
# there or on the path. It is for packages that would start a service if they were installed.
unpack_tool() {
	local tools=$top/build/tools

	if command -v "$2" >/dev/null || [[ -x $tools/$2 ]]; then
		return
	fi
	mkdir -p "$tools"
	(
		fetch_apt_lists
		cd "$tools" && apt-get -q download "$1" </dev/null &&
			dpkg-deb --fsys-tarfile "$1"_*.deb | tar -x --strip-components=3 "./usr/bin/$2"
	) || echo "Cannot get $2 from the package $1; the tests that need it will skip." >&2
	rm -f "$tools/$1"_*.deb
}

# option_is_on FOLDER OPTION: for a boolean of meson_options.txt.
option_is_on() {
	grep -qsF "\"name\": \"$2\", \"value\": true" "$1/meson-info/intro-buildoptions.json"
}

# configure FOLDER [MESON OPTION...]: sets up a build folder, unless that has been done. A folder
# that a person or another script set up keeps its options, except that each -DNAME=true given here
# is switched on.
configure() {
	local folder=$1 option again=()
	shift

	if [[ ! -f $folder/build.ninja ]]; then
		# meson takes a set-up that was interrupted for a finished one.
		[[ ! -f $folder/meson-private/coredata.dat ]] || again=(--reconfigure)
		meson setup "${again[@]}" "$folder" "$top" "$@"
		return
	fi
	for option; do
		[[ $option =~ ^-D(.*)=true$ ]] || continue
		option_is_on "$folder" "${BASH_REMATCH[1]}" || again+=("$option")
	done
	# Once scripts/simulate has used the folder, meson looks for ns-3 whenever it reads its files.
	! option_is_on "$folder" ns3 || install_packages simulate
	((${#again[@]} == 0)) || meson setup --reconfigure "$folder" "$top" "${again[@]}"
}

# run_module MODULE [ARGUMENT...]: becomes a Python program of scripts/. Even its --help needs Python.
run_module() {
	[[ -x /usr/bin/python3 ]] || install_packages network >&2
	PYTHONPATH=$top/scripts exec /usr/bin/python3 -m "$@"
}

# run_pytest FOLDER [PYTEST ARGUMENT...]: tests the programs of that build. The network tests mostly
# wait, so they run two to a core.
run_pytest() {
	ODMRP_BIN=$1/app /usr/bin/python3 -m pytest -n $((2 * $(nproc))) "${@:2}"
}
