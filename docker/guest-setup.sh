#!/bin/sh
# Joins a guest's sandbox to its radio, prints the guest's address, and exits.
# It runs in the sandbox's network and IPC namespaces, and in the radio's PID namespace: process 1 is the radio.
set -eu
folder=/dev/shm/meshward
until [ -d "/proc/1/root$folder" ]; do sleep 0.1; done
if [ ! -e /sys/class/net/radio0 ]; then
  cp -R "/proc/1/root$folder" "$folder"
  ip -batch "$folder/ip.batch"
fi
cat "$folder/address"
echo
