#!/bin/sh
# Builds the tarball in out/ and runs R CMD check --as-cran on it, with any further arguments.
# Fails on an error, a warning, or a note other than those that the package cannot mend.
set -eu
cd "$(dirname "$0")/.."
mkdir -p out
cd out
rm -f l1path_*.tar.gz
export MAKEFLAGS=-j2 _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false
export R_RD4PDF=times,hyper # spares the large TeX package that holds the default font
R CMD build ..
R CMD check --as-cran "$@" l1path_*.tar.gz

# R compiles with debugging symbols, which make up most of the installed size. parsnip may be absent.
if sed -z 's/NOTE\nPackage which this enhances but not available[^\n]*\n\*/OK\n*/' \
  l1path.Rcheck/00check.log | grep -E '(NOTE|WARNING|ERROR)$' |
  grep -v -E '^Status|installed package size|CRAN incoming feasibility.*NOTE'; then
  exit 1
fi
