#!/usr/bin/env bash
# Runs every fault test, with the long ones (cut cables, more kills), and lists what this system had to skip.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need iproute2 libfaketime nftables
build release herd_tests outage_tests

# Arguments go to Catch2 instead, such as "[long]" for the long ones alone.
(($#)) || set -- '*,[long]'
status=0
for suite in herd_tests outage_tests; do
  "$root/build/release/test-bin/$suite" --min-duration 5 "$@" || status=1
done
exit "$status"
