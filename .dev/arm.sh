#!/usr/bin/env bash
# Cross-compiles the tests of the sieve and of the count for aarch64 and runs them under qemu. Arguments go to Catch2.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need g++-aarch64-linux-gnu qemu-user cmake ninja-build libhwy-dev libfmt-dev catch2 primesieve-bin
directory=$root/build/arm
[[ -f $directory/build.ninja ]] ||
  cmake -S "$root/tests/unit/sieve/arm" -B "$directory" -G Ninja --log-level=WARNING -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ >&2
ninja -C "$directory" -j "$(nproc)" >&2

# Emulation is too slow for the tests that sieve billions of integers or that watch time and memory.
(($#)) || set -- '~[native]'
exec qemu-aarch64 "$directory/kernel_tests" "$@"
