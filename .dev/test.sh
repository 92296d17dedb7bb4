#!/usr/bin/env bash
# Runs the tests. Arguments go to ctest, such as -R sieve.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

run_tests release "$@"
