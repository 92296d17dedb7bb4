#!/usr/bin/env bash
# Runs the fault simulation on all cores, for COUNT seeds (default 100000) from FIRST_SEED (default 1).
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release simulate
exec "$root/build/release/test-bin/simulate" faults "${1:-100000}" "${2:-1}"
