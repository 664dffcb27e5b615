# Functions that install system packages, for root on Debian. Other scripts source this file.

apt_install() {
  [ "$(id -u)" = 0 ] && command -v apt-get > /dev/null || return 1
  [ -n "${apt_updated:-}" ] || { apt-get update -qq; apt_updated=yes; }
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" > /dev/null
}

# need_program <program> <the packages that bring it>
need_program() {
  program=$1
  shift
  command -v "$program" > /dev/null || apt_install "$@" ||
    { echo "Install $program (on Debian: $*)." >&2; exit 1; }
}
