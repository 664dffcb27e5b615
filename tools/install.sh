#!/bin/sh
# sh tools/install.sh run|test|develop|release
# Installs what is missing for that purpose, then the package. Root on Debian gets built packages;
# anyone else gets R packages from CRAN in a personal library, and is told what else to install.
set -eu
cd "$(dirname "$0")/.."
purpose=$1

command -v Rscript > /dev/null || { echo "Install R first (r-base-dev on Debian)." >&2; exit 1; }

. tools/system-packages.sh

sh ./configure 2> /dev/null || { apt_install r-base-dev libgmp-dev || true; sh ./configure; }

if [ "$purpose" = develop ] || [ "$purpose" = release ]; then
  for program in clang-format clang-tidy pandoc qpdf; do need_program $program $program; done
  need_program checkbashisms devscripts
fi
if [ "$purpose" = release ]; then
  need_program clang++ clang libomp-dev
  need_program pdflatex texlive-latex-recommended texlive-fonts-recommended texinfo
  need_program tidy tidy
fi

# A pattern that matches no package is no error, so one call takes all that Debian has.
wanted=$(Rscript tools/dependencies.R list "$purpose" | tr '[:upper:] ' '[:lower:]|')
[ -z "$wanted" ] || apt_install "?name(\"^r-cran-($wanted)\$\")" 2> /dev/null || true
Rscript tools/dependencies.R install "$purpose"

# R's build does not see that an object is older than a header.
for object in src/*.o; do
  [ -z "$(find inst/include src -name '*.h' -newer "$object" 2> /dev/null)" ] || rm "$object"
done
mkdir -p out
echo "Installing l1path"
# Debugging symbols slow the build, so they are left out unless the user has flags of their own.
if [ -z "$(Rscript -e 'cat(tools::makevars_user())')" ]; then
  echo "CXX17FLAGS += -g0" > out/Makevars
  export R_MAKEVARS_USER="$PWD/out/Makevars"
fi
MAKEFLAGS=-j2 R CMD INSTALL --library="$(Rscript tools/dependencies.R library)" . \
  > out/install.log 2>&1 || { tail -n 40 out/install.log >&2; exit 1; }
