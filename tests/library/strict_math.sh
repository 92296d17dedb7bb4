#!/usr/bin/env bash
# strict_math.sh COMPILER: flags that give up IEEE arithmetic are overridden, or else they stop the build.
checkout=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=tests/deploy/checks.bash
source "$checkout/tests/deploy/checks.bash"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

for flag in -ffast-math -Ofast -ffinite-math-only; do
  holds "$(exits 1 "$1" "$flag" -fsyntax-only "$checkout/common/numbers/strict_math.cpp")" 'would count wrongly'
done
passed "a flag that reaches the compiler stops the build"

# The commands are asked what they would do, since compiling the kernels takes minutes.
for flags in -ffast-math -Ofast '-funsafe-math-optimizations -ffinite-math-only'; do
  exits 0 cmake -S "$checkout" -B . -G Ninja -DPRIMEHERD_PROGRAMS=OFF -DCMAKE_CXX_COMPILER="$1" \
    -DCMAKE_CXX_FLAGS="$flags" -DCMAKE_SHARED_LINKER_FLAGS="$flags" >/dev/null
  commands=$(ninja -t commands libprimeherd)
  for target in herd_numbers herd_sieve herd_combinatorial herd_library; do
    compile=$(grep -m 1 -F "/$target.dir/" <<<"$commands")
    macros=$(bash -c "${compile%% -MD *} -dM -E -x c++ /dev/null")
    holds "$macros" '__FINITE_MATH_ONLY__ 0'
    never grep -E '__(FAST|ASSOCIATIVE|RECIPROCAL)_MATH__' <<<"$macros"
  done
  link=$(grep -oP '&& \K[^&]* -shared .*?(?= -o )' <<<"$commands")
  linked=$(bash -c "$link '-###' -x c++ /dev/null" 2>&1)
  holds "$linked" crtbegin
  never grep -o crtfastmath <<<"$linked"
done
passed "flags that CMake is given are overridden, for the compiler and the linker"
