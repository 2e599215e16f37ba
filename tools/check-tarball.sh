#!/bin/sh
# Runs CRAN's check offline. It fails on an error, a warning, or a note on anything but size.
# Usage: tools/check-tarball.sh FOLDER [options of R CMD check]
set -eu
cd "$1"
shift
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual "$@" mortmix_*.tar.gz

log=mortmix.Rcheck/00check.log
if grep -E '^\* .*(ERROR|WARNING|NOTE)$' "$log" | grep -v -E 'installed package size|CRAN incoming'; then
  exit 1
fi
# The incoming check always names the maintainer, and may add the tarball's size.
! sed -n '/CRAN incoming/,/^\* checking package namespace/p' "$log" |
  grep -v -E '^\* |^Maintainer:|^Size of tarball|^$'
