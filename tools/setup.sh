#!/bin/sh
# Installs the Debian packages that a task needs and that are missing.
# Usage: tools/setup.sh run|test|develop|bench|memcheck|old-rust|cross|new-r|check
set -eu

for_running="r-base-dev r-cran-cli r-cran-generics r-cran-survival xz-utils"
for_tests="$for_running r-cran-testthat r-cran-callr r-cran-epi r-cran-future r-cran-ggplot2
  r-cran-numderiv r-cran-posterior r-cran-readxl r-cran-sn r-cran-tibble r-cran-withr"
for_checks="$for_tests r-cran-knitr r-cran-rmarkdown devscripts libjs-mathjax pandoc qpdf"
# What the compiler and cargo of tools/old-rust.sh are linked with.
for_old_rust="$for_running libcurl4 libhttp-parser2.9 libllvm19 libpcre3 libsqlite3-0 libssh2-1"
case "${1:-run}" in
  run) packages=$for_running ;;
  test) packages=$for_tests ;;
  develop) packages="$for_checks r-cran-lintr r-cran-pkgdown r-cran-pkgload r-cran-remotes
    r-cran-roxygen2 git pngquant" ;;
  bench) packages="$for_tests git r-cran-deoptim r-cran-mgcv r-cran-rstan libboost-dev" ;;
  memcheck) packages="$for_running valgrind" ;;
  old-rust) packages=$for_old_rust ;;
  cross) packages="$for_old_rust gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    gcc-mingw-w64-x86-64-posix wine wine64" ;;
  new-r) packages=debootstrap ;;
  # Within the system of tools/check-new-r.sh, whose own Rust is new enough.
  check) packages="$for_checks cargo" ;;
  *) echo "Usage: $0 run|test|develop|bench|memcheck|old-rust|cross|new-r|check" >&2; exit 2 ;;
esac

if ! command -v apt-get >/dev/null 2>&1; then
  echo "This is not Debian, so nothing is installed. The task needs the equivalents of:" $packages >&2
  exit 0
fi

missing=""
for package in $packages; do
  dpkg-query --show --showformat='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=""
if [ "$(id -u)" != 0 ]; then
  as_root=sudo
  if ! command -v sudo >/dev/null 2>&1; then
    echo "Packages are missing. As root, run: apt-get install --no-install-recommends$missing" >&2
    exit 1
  fi
fi
echo "Installing:$missing" >&2
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
  -o DPkg::Lock::Timeout=300 $missing >/dev/null
