#!/usr/bin/env bash
# Puts a coordinator under load, over loopback, and prints a table. One row may be named; see --help.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release load
# Not in /tmp, which may be held in memory and would then flush in no time.
TMPDIR=${TMPDIR:-$root/build} exec "$root/build/release/test-bin/load" "$@"
