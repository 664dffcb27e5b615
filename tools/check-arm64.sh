#!/bin/sh
# sh tools/check-arm64.sh <folder> <tarball> [test filter]
# Runs the tests in Debian's R for arm64, under qemu. That R is unpacked into the folder, and the
# package is built by a cross-compiler, which is many times as fast as an emulated one.
set -eu
cd "$(dirname "$0")/.."
. tools/system-packages.sh
folder=$1
tarball=$2
shift 2
root=$folder/root
r_home=$root/usr/lib/R

need_program qemu-aarch64 qemu-user
need_program aarch64-linux-gnu-g++ g++-aarch64-linux-gnu

# apt with a state of its own, in which nothing is installed, so it fetches every dependency.
foreign_apt() {
  apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::Cache="$folder/apt" \
    -o APT::Sandbox::User="$(id -un)" -o Dir::State="$folder/apt" \
    -o Dir::State::status="$folder/apt/status" "$@"
}

unpack_r() {
  rm -rf "$folder"
  mkdir -p "$folder/apt/lists/partial" "$folder/apt/archives/partial" "$root"
  touch "$folder/apt/status"
  wanted=$(Rscript tools/dependencies.R all test | tr '[:upper:] ' '[:lower:]|')
  foreign_apt update
  foreign_apt install -y --download-only --no-install-recommends r-base-core libgmp-dev \
    "?name(\"^r-cran-($wanted)\$\")"
  for package in "$folder"/apt/archives/*.deb; do dpkg-deb -x "$package" "$root"; done
  rm -r "$folder/apt"
}

# Does what the packages' install scripts would, and points their absolute paths into the folder.
relocate_r() {
  find "$root" -type l -lname '/*' | while read -r link; do
    ln -sfn "$root$(readlink "$link")" "$link"
  done
  (cd "$root/usr/lib/aarch64-linux-gnu" && ln -s blas/* lapack/* .)
  cp "$r_home/etc/Renviron.ucf" "$root/etc/R/Renviron"
  sed -i --follow-symlinks -E "s#/usr(/local)?/(lib|share)/R#$root&#g" "$r_home/bin/R" \
    "$root"/etc/R/Renviron* "$root/etc/R/Makeconf"
  sed -i 's#R_HOME_DIR="/usr/.*#:#' "$r_home/bin/R" # it would prefer this machine's own R
}

# Scripts stand in for R's two programs, so that an R started by R is emulated too.
emulate() {
  mv "$1" "$1.arm64"
  printf '#!/bin/sh\nRHOME="%s" exec qemu-aarch64 -cpu cortex-a72 -L "%s" "%s.arm64" "$@"\n' \
    "$r_home" "$root" "$1" > "$1"
  chmod +x "$1"
}

if [ ! -e "$r_home/bin/Rscript.arm64" ]; then
  unpack_r
  relocate_r
  emulate "$r_home/bin/exec/R"
  emulate "$r_home/bin/Rscript"
fi

cat > "$folder/Makevars" <<MAKEVARS
CXX17 = aarch64-linux-gnu-g++
CPPFLAGS = -idirafter $root/usr/include -idirafter $root/usr/include/aarch64-linux-gnu
LDFLAGS = -L$root/usr/lib/aarch64-linux-gnu
MAKEVARS
"$r_home/bin/Rscript" -e 'stopifnot(R.version$arch == "aarch64")'
export R_LIBS="$folder/library"
mkdir -p "$R_LIBS"
R_MAKEVARS_USER=$folder/Makevars "$r_home/bin/R" CMD INSTALL -l "$R_LIBS" "$tarball" \
  > "$folder/install.log" 2>&1 || { tail -n 40 "$folder/install.log"; exit 1; }
"$r_home/bin/Rscript" tools/run-tests.R "$@"
