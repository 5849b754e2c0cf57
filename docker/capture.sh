#!/bin/sh
# Records every transmission, once: into the named file, or else to standard output.
# With --open, sealed data is opened with the key log, and goes to standard output.
# Every frame on the bridge goes to the broadcast MAC address, so any port of it sees them all.
set -eu
keys=/run/keys/keylog
file=${1:-}
if [ "$file" = --open ]; then
  [ -e $keys ] || {
    echo "the key log is off: start the network with KEYLOG=on" >&2
    exit 1
  }
  capture | meshward decode - --keylog $keys --out -
  exit
fi
if [ -n "$file" ]; then
  [ -w "$(dirname "$file")" ] || {
    echo "cannot write in ./captures: remove that folder and let Docker make it, or chmod a+w it" >&2
    exit 1
  }
  [ ! -s "$file" ] || mv "$file" "${file%.pcap}-$(date -r "$file" +%Y%m%d-%H%M%S).pcap"
  # The key log is in memory, and goes with the network. Its copy stays beside the capture.
  (
    until [ -e $keys ]; do sleep 1; done
    umask 077
    exec tail -n +1 -s 0.2 -f $keys >>"${file%.pcap}.keys"
  ) &
  exec >"$file"
fi
# Run as root, tcpdump insists on changing user, which takes more rights than NET_RAW. So it starts as nobody.
exec as-nobody --reuid=nobody --inh-caps=+net_raw --ambient-caps=+net_raw \
  tcpdump --interface=eth0 --no-promiscuous-mode --packet-buffered --immediate-mode --buffer-size=32768 -w - udp port 654
