#!/bin/sh
# Process 1 of a guest's namespaces. It ties the guest's life to its radio's: when either has gone, it exits, and the
# kernel ends the other. It has no rights and no secrets, so it does not matter what the guest does to it.
tick() {
  sleep 0.1 &
  wait $!
}
is_alone() { set -- /proc/[0-9]*; [ $# -eq 1 ]; }
has_radio() { [ -e /sys/class/net/radio0 ]; }
finish() {
  kill -TERM -1 2>/dev/null
  for _ in $(seq 20); do is_alone || tick; done
  exit 0
}
trap finish TERM INT

# Wait ten minutes at most. A guest may be gone before it is seen, but it leaves a gap in the process ids.
tick
last=$(($! - 1)) left=6000 had_radio=false
while [ $! -eq $((last + 1)) ] && is_alone; do
  if has_radio; then had_radio=true; elif $had_radio; then exit 0; fi
  [ $((left -= 1)) -gt 0 ] || exit 1
  last=$!
  tick
done

# A guest that is restarted is back within two seconds.
absent=0
while has_radio && [ $absent -lt 20 ]; do
  tick
  if is_alone; then absent=$((absent + 1)); else absent=0; fi
done
finish
