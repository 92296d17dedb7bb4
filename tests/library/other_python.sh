#!/usr/bin/env bash
# other_python.sh TEST PREFIX SCRIPT: runs the script with the Python in PREFIX, or reports the test as skipped.
set -euo pipefail
if [[ ! -e $2/ready ]]; then
  echo "Skipped \"$1\": there is no Python in $2; with micromamba on the PATH, ./dev test installs it" |
    tee -a "${PRIMEHERD_SKIPS:-/dev/null}"
  exit 77
fi
exec "$2/bin/python" -B "$3"
