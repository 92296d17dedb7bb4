#!/usr/bin/env bash
# Cross-compiles the tests of the sieve and of the count for aarch64 and runs them under qemu. Arguments go to Catch2.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need g++-aarch64-linux-gnu qemu-user cmake ninja-build libhwy-dev catch2 primesieve-bin
directory=$root/build/arm

# Catch2 3 is a compiled library, so its package for arm64 is unpacked here. apt gets lists of its own for that.
if [[ -e /usr/include/catch2/catch_all.hpp && ! -d $directory/catch2 ]]; then
  mkdir -p "$directory"/apt/{lists/partial,cache}
  (
    cd "$directory/apt"
    options=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::lists=$PWD/lists"
      -o "Dir::Cache=$PWD/cache" -o Dir::State::status=/dev/null)
    apt-get "${options[@]}" update
    apt-get "${options[@]}" download libcatch2-dev
    dpkg-deb --extract libcatch2-dev_*_arm64.deb unpacked
    mv unpacked ../catch2
  ) >&2 </dev/null
  rm -r "$directory/apt"
fi

[[ -f $directory/build.ninja ]] ||
  cmake -S "$root/tests/unit/sieve/arm" -B "$directory" -G Ninja --log-level=WARNING -DCMAKE_SYSTEM_NAME=Linux \
    -DCMAKE_SYSTEM_PROCESSOR=aarch64 -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ >&2
ninja -C "$directory" -j "$(nproc)" >&2

# Emulation is too slow for the tests that sieve billions of integers or that watch time and memory.
(($#)) || set -- '~[native]'
exec qemu-aarch64 "$directory/kernel_tests" "$@"
