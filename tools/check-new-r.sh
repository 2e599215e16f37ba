#!/bin/sh
# Checks the tarball in FOLDER on Debian 13, with that system's R 4.5 and Rust 1.85. The system is
# installed once into build/debian-13, from this machine's mirror, and entered as root by chroot.
# Usage: tools/check-new-r.sh FOLDER
set -eu
system="$(pwd)/build/debian-13"
as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo

# /proc is mounted for this command alone, so nothing is left mounted under build/.
inside() {
  # shellcheck disable=SC2016
  $as_root unshare --mount sh -c 'mount -t proc proc "$1/proc" && exec chroot "$@"' sh "$system" \
    env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 CARGO_NET_OFFLINE=true sh -c "$1"
}

tools/setup.sh new-r
if [ ! -d "$system/usr" ] || [ -d "$system/debootstrap" ]; then
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1)
  $as_root rm -rf "$system"
  # Without a mirror, debootstrap takes Debian's own.
  # shellcheck disable=SC2086
  $as_root debootstrap --variant=minbase trixie "$system" $mirror >/dev/null
fi

$as_root rm -rf "$system/check"
$as_root mkdir "$system/check"
$as_root cp tools/setup.sh tools/check-tarball.sh "$1"/mortmix_*.tar.gz "$system/check"
inside '/check/setup.sh check && R --version | head -n 1 && /check/check-tarball.sh /check'
