#!/usr/bin/env bash
# Builds the programs into build/release/bin, and the tests. Targets may be named.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release "$@"
