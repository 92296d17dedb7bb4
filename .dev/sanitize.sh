#!/usr/bin/env bash
# Runs the tests under asan (with UBSan) or tsan, as named. Further arguments go to ctest.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

if [[ ${1:-} != asan && ${1:-} != tsan ]]; then
  echo "Usage: ./dev sanitize asan|tsan [CTEST ARGS...]" >&2
  exit 2
fi
run_tests "$@"
