#!/bin/sh
# Installs the Debian packages that a task needs and that are missing.
# Usage: tools/setup.sh run|test|develop|bench
set -eu

packages="r-base-dev r-cran-cli r-cran-generics r-cran-survival xz-utils"
for_tests="r-cran-testthat r-cran-callr r-cran-epi r-cran-future r-cran-ggplot2 r-cran-numderiv
  r-cran-posterior r-cran-readxl r-cran-sn r-cran-tibble r-cran-withr"
case "${1:-run}" in
  run) ;;
  test) packages="$packages $for_tests" ;;
  develop) packages="$packages $for_tests r-cran-knitr r-cran-lintr r-cran-pkgdown r-cran-pkgload
    r-cran-remotes r-cran-rmarkdown r-cran-roxygen2 devscripts git libjs-mathjax pandoc pngquant qpdf" ;;
  bench) packages="$packages $for_tests r-cran-deoptim r-cran-rstan libboost-dev" ;;
  *) echo "Usage: $0 run|test|develop|bench" >&2; exit 2 ;;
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

echo "Installing:$missing"
as_root=""
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing >/dev/null
