#!/usr/bin/env bash
# Measures how often each kind of cheat is caught, over COUNT seeds (default 100) from FIRST_SEED (default 1).
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release simulate
exec "$root/build/release/test-bin/simulate" catch-rates "${1:-100}" "${2:-1}"
