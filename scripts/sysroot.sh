# SPDX-License-Identifier: BSD-3-Clause
# shellcheck shell=bash

# Debian's arm64 libraries, for building on a machine of another kind. Source it after common.sh.
# They are unpacked into a folder, because installing them would add an architecture to the
# machine, and can make apt upgrade or remove the machine's own packages.

sysroot=${top:?}/build-sysroot
cross_file=$sysroot/meson.ini

# apt-get as on an arm64 machine with nothing installed. It keeps this machine's keys and proxy.
arm64_apt() {
	apt-get -qq -c "$sysroot/apt/apt.conf" "$@" </dev/null
}

set_up_apt() {
	local apt=$sysroot/apt

	fetch_apt_lists
	mkdir -p "$apt"/{lists,archives}/partial
	debian_sources | grep . >"$apt/sources.list" ||
		die "this machine's apt has no Debian source to take arm64 packages from"
	touch "$apt/status"
	cat >"$apt/apt.conf" <<-EOF
		#clear APT::Architectures;
		#clear APT::Update;
		APT::Architecture "arm64";
		APT::Sandbox::User "$(id -un)";
		Acquire::Languages "none";
		Dir::Cache "$apt";
		Dir::State "$apt";
		Dir::State::status "$apt/status";
		Dir::Etc::SourceList "$apt/sources.list";
		Dir::Etc::SourceParts "/dev/null";
	EOF
	arm64_apt update --error-on=any
}

# Each package also keeps a folder of its own, where dpkg-shlibdeps learns who owns a library.
unpack_libraries() {
	local package link

	mkdir "$sysroot"/{packages,root}
	# Only the packages' installers use Perl, and its thousands of files are slow to unpack.
	rm -f "$sysroot"/apt/archives/*perl*.deb
	(cd "$sysroot/apt/archives" && printf '%s\n' *.deb |
		xargs -P "$(nproc)" -I {} dpkg-deb --raw-extract {} "$sysroot/packages/{}")
	for package in "$sysroot"/packages/*; do
		cp -alf "$package/." "$sysroot/root"
	done
	rm -r "$sysroot/root/DEBIAN" "$sysroot"/apt/archives/*.deb
	# An absolute link would lead to this machine's own files.
	find "$sysroot/root" -type l -lname '/*' | while read -r link; do
		ln -sfnr "$sysroot/root$(readlink "$link")" "$link"
	done
}

write_cross_file() {
	cat >"$cross_file" <<-EOF
		[constants]
		root = '$sysroot/root'

		[binaries]
		c = ['aarch64-linux-gnu-gcc', '--sysroot=' + root]
		ar = 'aarch64-linux-gnu-ar'
		strip = 'aarch64-linux-gnu-strip'
		pkgconfig = 'pkg-config'
		exe_wrapper = ['qemu-aarch64', '-cpu', 'cortex-a72', '-L', root]

		[properties]
		sys_root = root
		pkg_config_libdir = [root / 'usr/lib/aarch64-linux-gnu/pkgconfig', root / 'usr/share/pkgconfig']

		[host_machine]
		system = 'linux'
		cpu_family = 'aarch64'
		cpu = 'aarch64'
		endian = 'little'
	EOF
}

# Installs the cross compiler, and makes $sysroot and meson's $cross_file unless they are up to date.
make_sysroot() {
	local libraries stamp

	install_packages cross
	mapfile -t libraries < <(listed_packages build | grep -e '-dev$')
	stamp=$({ cat "${BASH_SOURCE[0]}" && echo "$sysroot ${libraries[*]}"; } | sha256sum)
	[[ $(cat "$sysroot/stamp" 2>/dev/null) != "$stamp" ]] || return 0

	echo "Unpacking Debian's arm64 libraries into $sysroot"
	rm -rf "$sysroot"
	set_up_apt
	arm64_apt install --download-only --no-install-recommends "${libraries[@]}"
	unpack_libraries
	write_cross_file
	echo "$stamp" >"$sysroot/stamp"
}
