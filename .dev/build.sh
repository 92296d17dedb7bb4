#!/usr/bin/env bash
# Builds the programs into build/release/bin, or the targets that are named.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

(($#)) || set -- primeherd primeherd-worker
build release "$@"
