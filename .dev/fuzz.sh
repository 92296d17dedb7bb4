#!/usr/bin/env bash
# Fuzzes each parser for SECONDS (default 30) under ASan and UBSan. Targets in tests/fuzz may be named next.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

seconds=${1:-30}
names=("${@:2}")
if ((${#names[@]} == 0)); then
  for source in "$root"/tests/fuzz/*.cpp; do names+=("$(basename "$source" .cpp)"); done
fi
for name in "${names[@]}"; do
  if [[ ! $seconds =~ ^[1-9][0-9]*$ || ! -f $root/tests/fuzz/$name.cpp ]]; then
    echo "Usage: ./dev fuzz [SECONDS [TARGET...]]    A target is the name of a .cpp file in tests/fuzz." >&2
    exit 2
  fi
done

need_for_build
need clang libclang-rt-dev
directory=$root/build/fuzz
if [[ ! -f $directory/build.ninja ]]; then
  cmake -S "$root" -B "$directory" -G Ninja --log-level=WARNING -DCMAKE_CXX_COMPILER=clang++ \
    -DPRIMEHERD_FUZZ=ON -DPRIMEHERD_SANITIZE=address,undefined,fuzzer-no-link >&2
fi
build fuzz "${names[@]/#/fuzz_}"

status=0
for name in "${names[@]}"; do
  corpus=("$directory/corpus/$name") # kept, so that each run starts where the last one ended
  mkdir -p "${corpus[0]}" "$directory/findings"
  if [[ -d $root/tests/fuzz/seeds/$name ]]; then corpus+=("$root/tests/fuzz/seeds/$name"); fi
  log=$directory/$name.log
  # The entropic schedule would spend nearly all the time on its own books, in a target as large as the rules.
  if "$directory/bin/fuzz_$name" -max_total_time="$seconds" -timeout=10 -max_len=4096 -entropic=0 \
    -artifact_prefix="$directory/findings/$name-" "${corpus[@]}" >"$log" 2>&1; then
    echo "$name: no finding. $(tail -n 1 "$log")"
  else
    tail -n 40 "$log" >&2
    echo "$name: FAILED. The input is in $directory/findings; replay it with $directory/bin/fuzz_$name FILE"
    status=1
  fi
done
exit "$status"
