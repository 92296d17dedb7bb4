#!/usr/bin/env bash
# Runs the tests. Arguments go to ctest, such as -R sieve.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need iproute2 libfaketime
build release
ctest --test-dir "$root/build/release" --output-on-failure --no-tests=error -j 2 "$@"
