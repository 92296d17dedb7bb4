#!/usr/bin/env bash
# Runs primeherd with the arguments that follow.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

build release primeherd primeherd-worker
exec "$root/build/release/bin/primeherd" "$@"
