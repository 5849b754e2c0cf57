#!/usr/bin/env bash
# Makes a stand-in for python:3-slim from Debian's Python and its libraries. It has nothing else, not even a shell.
set -euo pipefail
python=/usr/bin/python3
library=$($python -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')
{
  printf '%s\n' $python "$library"
  ldd $python "$library"/lib-dynload/*.so | grep -o '/[^ :]* ' | tr -d ' ' | sort -u
} | tar --create --dereference --absolute-names --ignore-failed-read --exclude='config-*' --files-from=- |
  docker import --change 'ENV PATH=/usr/bin' - python:3-slim
