#!/usr/bin/env bash
# Runs the tests under asan (with UBSan) or tsan, as named. Further arguments go to ctest.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

if [[ ${1:-} != asan && ${1:-} != tsan ]]; then
  echo "Usage: ./dev sanitize asan|tsan [CTEST ARGS...]" >&2
  exit 2
fi
# By default every program would wait a second as it exits.
export TSAN_OPTIONS="suppressions='$root/tests/support/tsan.suppressions' halt_on_error=1 atexit_sleep_ms=0"
run_tests "$@"
