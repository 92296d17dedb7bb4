#!/usr/bin/env bash
# Runs the slow tests: whole counts on both sides of 2^64, and every change of a ledger's bytes.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release combinatorial_tests ledger_tests
status=0
for suite in combinatorial_tests ledger_tests; do
  "$root/build/release/test-bin/$suite" --min-duration 5 '[slow]' || status=1
done
exit "$status"
