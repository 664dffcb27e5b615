#!/bin/sh
# sh tools/release-check.sh [part ...]
# The slow checks before a release; with no argument, all of them. Each part is a function below.
# They work outside the checkout: R CMD build copies all of that, following links, and wine links to /.
set -eu
cd "$(dirname "$0")/.."
root=$PWD
work=${XDG_CACHE_HOME:-$HOME/.cache}/l1path-release
mkdir -p "$work"
export MAKEFLAGS=-j2

build_tarball() {
  (cd "$work" && rm -f l1path_*.tar.gz && R CMD build --no-build-vignettes "$root" > /dev/null)
  tarball=$(ls "$work"/l1path_*.tar.gz)
}

fresh_library() {
  library=$work/$1
  rm -rf "$library"
  mkdir "$library"
}

# Installs the tarball into $library, with the arguments as lines of Makevars.
install_with() {
  printf '%s\n' "$@" > "$work/Makevars"
  R_LIBS=$library R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --no-test-load -l "$library" \
    "$tarball" > "$library.log" 2>&1 || { tail -n 40 "$library.log"; exit 1; }
}

run_tests() { R_LIBS=$library Rscript tools/run-tests.R "$@"; }

run_outside_checkout() {
  (cd / && Rscript -e "library(l1path, lib.loc = '$library')" \
    -e 'fit <- find_minimizer(rbind(c(1, 2), c(0, 1)), c(1, -1), exact = TRUE)' \
    -e 'stopifnot(toString(as.character(fit$lambda)) == "1, 1/3, 0")' \
    -e 'stopifnot(all.equal(coef(lasso(mpg ~ ., mtcars), lambda = 0), coef(lm(mpg ~ ., mtcars))))')
}

cran() { sh tools/check.sh; }

installs() {
  fresh_library from-tarball
  Rscript -e "install.packages('$tarball', '$library', repos = NULL, type = 'source', quiet = TRUE)"
  run_outside_checkout
  fresh_library from-git
  Rscript -e "remotes::install_git('file://$root', git = 'external', lib = '$library',
                                   build_vignettes = TRUE, upgrade = 'never', force = TRUE,
                                   quiet = TRUE)"
  run_outside_checkout
  test -e "$library/l1path/doc/l1path.html"
}

# A compiler that needs a header from Homebrew's folder stands in for one that lacks GMP.
configure() {
  rm -rf "$work/l1path" "$work/homebrew"
  tar -xzf "$tarball" -C "$work"
  headers=$work/homebrew/opt/gmp/include
  mkdir -p "$headers"
  echo '#include_next <gmpxx.h>' > "$headers/gmpxx.h"
  touch "$headers/only_here.h"
  echo 'CXX17 = g++ -include only_here.h' > "$work/Makevars"
  (
    cd "$work/l1path"
    sh configure.win
    export R_MAKEVARS_USER="$work/Makevars"
    for script in configure configure.win; do
      sh "$script" 2>&1 | grep -q 'needs a C++17 compiler and the GMP library'
    done
    HOMEBREW_PREFIX=$work/homebrew sh configure
    grep -q -- "-I$headers" src/Makevars
  )
}

compilers() {
  for compiler in g++ clang++; do
    for openmp in -fopenmp ""; do
      echo "$compiler $openmp"
      fresh_library "$compiler$openmp"
      install_with "CXX17 = $compiler" "SHLIB_OPENMP_CXXFLAGS = $openmp"
      run_tests 'agree|exact|hard'
    done
  done
}

# Installs CRAN's versions of the packages named into $library, and prints which they are.
from_cran() {
  R_LIBS=$library Rscript tools/dependencies.R newest "$@" > "$library.log" 2>&1 ||
    { tail -n 40 "$library.log"; exit 1; }
  tail -n 1 "$library.log"
}

current() {
  fresh_library current
  from_cran Rcpp RcppEigen gmp
  install_with ""
  run_tests
}

# The library is kept between runs, and built without optimization, as it has some 40 packages.
tidymodels() {
  library=$work/tidymodels
  mkdir -p "$library"
  printf '%sFLAGS = -O0\n' C CXX CXX11 CXX14 CXX17 > "$work/unoptimized"
  R_MAKEVARS_USER=$work/unoptimized from_cran parsnip poissonreg censored tune ggplot2 caret
  install_with ""
  run_tests 'augment|caret|ggplot'
  L1PATH_TESTS=tests/tidymodels run_tests
}

# The newest R for which conda-forge has built our packages, with OpenBLAS. The environment is kept
# between runs, and made anew when its list changes.
conda() (
  command -v micromamba > /dev/null || { echo "Install micromamba for this part." >&2; exit 1; }
  conda=$work/conda
  # The packages that are part of R have no build of their own.
  built=$(Rscript -e 'base <- rownames(installed.packages(priority = "base"))' \
    -e 'cat(paste0("r-", tolower(setdiff(commandArgs(TRUE), base))))' \
    $(Rscript tools/dependencies.R all test) parsnip tune)
  wanted="r-base=4.5 libblas=*=*openblas gmp pandoc $built"
  if [ "$wanted" != "$(cat "$conda/wanted" 2> /dev/null)" ]; then
    rm -rf "$conda"
    (set -f && micromamba create -q -y -p "$conda" --override-channels -c conda-forge $wanted)
    echo "$wanted" > "$conda/wanted"
  fi
  export PATH="$conda/bin:$PATH" R_LIBS_USER="$conda/lib/R/library"
  Rscript -e 'cat(R.version.string, "with", extSoftVersion()[["BLAS"]], "\n")'
  library=$R_LIBS_USER
  from_cran poissonreg censored
  export _R_CHECK_COMPILATION_FLAGS_KNOWN_=-march=nocona # conda-forge's R adds it itself
  # The check installs the package, and the tests use that copy, as they run more than CRAN's do.
  sh tools/check.sh --no-tests --no-manual
  if grep 'warning:' out/l1path.Rcheck/00install.out | head | grep .; then exit 1; fi
  library=$root/out/l1path.Rcheck
  run_tests
  L1PATH_TESTS=tests/tidymodels run_tests
)

# R itself is not instrumented, so the runtime is preloaded, and R's own leaks are not reported.
sanitizers() {
  fresh_library sanitized
  install_with "CXX17 = g++ -fsanitize=address,undefined -fno-sanitize-recover=all" \
    "CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -D_GLIBCXX_ASSERTIONS"
  runtime="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
  R_LIBS=$library LD_PRELOAD=$runtime ASAN_OPTIONS=detect_leaks=0 Rscript tools/run-tests.R
}

torture() { L1PATH_TORTURE_STEP=1 Rscript tools/run-tests.R 'torture|linear-operator'; }

cluster() { sh tools/check-cluster.sh; }

windows() { sh tools/check-windows.sh "$work/windows"; }

arm64() { sh tools/check-arm64.sh "$work/arm64" "$tarball"; }

[ $# -gt 0 ] ||
  set -- cran installs configure compilers current tidymodels conda sanitizers torture cluster \
    windows arm64
build_tarball
for part in "$@"; do
  echo "== $part"
  "$part"
done
echo "Passed: $*"
