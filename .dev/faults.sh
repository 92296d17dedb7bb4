#!/usr/bin/env bash
# Runs every fault test, with the long ones (cut cables, more kills), and lists what this system had to skip.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need iproute2 libfaketime nftables
build release herd_tests outage_tests

# Arguments go to Catch2, such as "[long]" for the long ones alone. Those are all among the outages.
status=0
"$root/build/release/test-bin/herd_tests" --min-duration 5 "$@" || status=1
(($#)) || set -- '*,[long]'
"$root/build/release/test-bin/outage_tests" --min-duration 5 "$@" || status=1
exit "$status"
