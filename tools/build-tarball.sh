#!/bin/sh
# Builds the source tarball from the files that git knows or would add.
# Usage: tools/build-tarball.sh FOLDER [--vendor]
set -eu
root=$(pwd)
rm -rf "$1"
mkdir -p "$1/source"
git ls-files --cached --others --exclude-standard -z |
  tar --create --null --ignore-failed-read --files-from=- | tar --extract --directory "$1/source"
cd "$1"

if [ "${2:-}" = --vendor ]; then
  cargo vendor --quiet --locked --versioned-dirs --manifest-path source/src/rust/Cargo.toml vendor >/dev/null
  Rscript source/tools/credit-crates.R vendor source/inst/AUTHORS
  # A build from git links the same crates, so the checkout credits them too.
  cp source/inst/AUTHORS "$root/inst/AUTHORS"
  XZ_OPT=-9e tar --create --xz --sort=name --owner=0 --group=0 --numeric-owner \
    --file source/src/rust/vendor.tar.xz vendor
  rm -rf vendor
fi

R CMD build source
rm -rf source
ls -l mortmix_*.tar.gz
