#!/bin/sh
# sh tools/check-windows.sh <folder outside the checkout>
# Builds the kernels for Windows with MinGW, the compiler of Rtools, and runs their contract test
# under wine. The other sources are compiled but not run.
set -eu
cd "$(dirname "$0")/.."
. tools/system-packages.sh
folder=$1
mkdir -p "$folder"

need_program x86_64-w64-mingw32-g++-posix g++-mingw-w64-x86-64-posix
need_program wine wine wine64
flags="-std=gnu++17 -Iinst/include -Isrc"
mingw="x86_64-w64-mingw32-g++-posix $flags -msse2 -mfpmath=sse -mstackrealign" # as R calls it
export WINEPREFIX="$folder/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winedbg.exe="

stop() {
  echo "$1" >&2
  exit 1
}

# Debian's MinGW is patched to write no aligned moves, which would hide the fault. So every move is
# made an aligned one, which is the worst that another MinGW could write.
build_kernels() {
  $mingw "$1" -x c++ -S - -o "$folder/kernels.s"
  sed -i -E 's/^\tvmovup([ds])\t/\tvmovap\1\t/; s/^\tvmovdqu(32|64)?\t/\tvmovdqa\1\t/' \
    "$folder/kernels.s"
  $mingw -c "$folder/kernels.s" -o "$folder/kernels.o"
}

# Reading the machine code also covers the instruction sets that this processor lacks.
needs_alignment() {
  x86_64-w64-mingw32-objdump -d "$folder/kernels.o" | grep -E 'vmov(ap|dqa|nt).*[yz]mm' | grep -q '('
}

# Windows must run the same versions as this machine does, and pass with each.
passes_under_wine() {
  $mingw -static "$folder/contract.o" "$folder/kernels.o" -o "$folder/contract.exe"
  wine "$folder/contract.exe" 2> "$folder/wine.log" | tr -d '\r' | cmp -s - "$folder/expected"
}

g++ $flags -O1 tests/kernels/contract.cpp src/kernels.cpp -o "$folder/contract"
"$folder/contract" > "$folder/expected"
$mingw -O1 -c tests/kernels/contract.cpp -o "$folder/contract.o"

for level in -O0 -O2 -O3; do
  build_kernels "$level" < src/kernels.cpp
  if needs_alignment; then stop "At $level, a wide move needs aligned memory."; fi
  passes_under_wine || stop "At $level, the kernels fail under wine."
  sed "s/^/$level /" "$folder/expected"
done

# These checks must notice the fault that they guard against.
grep -v '^L1PATH_ASSEMBLE_AS' src/kernels.cpp | build_kernels -O2
needs_alignment || stop "Without the macros, no aligned move was found."
if grep -q avx "$folder/expected" && passes_under_wine; then
  stop "Without the macros, the kernels still pass."
fi

cp /usr/include/gmpxx.h /usr/include/*/gmp.h "$folder"
include() { Rscript -e "cat(system.file('include', package = '$1'))"; }
ls src/*.cpp | xargs -P 2 -n 1 $mingw -fopenmp -fsyntax-only -DEIGEN_DONT_PARALLELIZE -I"$folder" \
  -isystem "$(Rscript -e 'cat(R.home("include"))')" -isystem "$(include Rcpp)" \
  -isystem "$(include RcppEigen)"
