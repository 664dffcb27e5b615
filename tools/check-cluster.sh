#!/bin/sh
# sh tools/check-cluster.sh
# Runs tools/check-cluster.R on a cluster of three hosts, each a network namespace of this machine.
# They are joined only to each other, and are removed at the end. It needs root, on Linux.
set -eu
cd "$(dirname "$0")/.."
. tools/system-packages.sh
need_program ip iproute2
[ "$(id -u)" = 0 ] || { echo "Network namespaces need root." >&2; exit 1; }

prefix=l1path-$$
made=""
remove_hosts() {
  for host in $made; do
    ip netns pids "$host" | xargs -r kill -9 2> /dev/null || true
    ip netns delete "$host"
  done
}
trap remove_hosts EXIT
trap 'exit 1' INT TERM

for host in main 1 2; do
  ip netns add "$prefix-$host"
  made="$made $prefix-$host"
  ip -n "$prefix-$host" link set lo up
done
# The worker i is 10.0.i.2, and reaches the main R at 10.0.i.1.
for i in 1 2; do
  ip -n "$prefix-main" link add "worker$i" type veth peer name main netns "$prefix-$i"
  ip -n "$prefix-main" address add "10.0.$i.1/24" dev "worker$i"
  ip -n "$prefix-$i" address add "10.0.$i.2/24" dev main
  ip -n "$prefix-main" link set "worker$i" up
  ip -n "$prefix-$i" link set main up
done

# A hang is a failure too.
timeout 600 ip netns exec "$prefix-main" Rscript tools/check-cluster.R "$prefix-1" "$prefix-2"
