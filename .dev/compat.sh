#!/usr/bin/env bash
# Shows that scripts, states and workers of each release still work. --cache DIR holds the built releases.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

# Every commit that users have. Add to the list; take nothing from it.
releases=(0db1f81)
# What those commits need and today's code may not.
release_packages=(libprimecount-dev libcivetweb-dev libsqlitecpp-dev libhwy-dev libcli11-dev zlib1g-dev)

cache=${COMPAT_CACHE:-$root/build/releases}
if [[ ${1:-} == --cache ]]; then
  cache=${2:?--cache needs a directory}
  shift 2
fi

# build_release COMMIT: leaves its two programs in $cache/COMMIT, which appears whole or not at all.
build_release() {
  local source=$cache/$1.source options=(-DPRIMEHERD_TESTS=OFF -DPRIMEHERD_WERROR=OFF)
  if ! git -C "$root" cat-file -e "$1^{commit}"; then
    echo "The release $1 is not in this clone's history; run: git fetch --unshallow"
    exit 1
  fi
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  echo "Building the release $1 in $cache. This happens once."
  need_for_build
  need "${release_packages[@]}"
  mkdir -p "$source"
  git -C "$root" archive "$1" | tar -x -C "$source"
  cmake -S "$source" --preset release --log-level=WARNING "${options[@]}"
  ninja -C "$source/build/release" -j "$(nproc)" primeherd primeherd-worker
  mv "$source/build/release/bin" "$cache/$1"
  rm -rf "$source"
}

need git python3
mkdir -p "$cache"
cache=$(cd "$cache" && pwd)
for commit in "${releases[@]}"; do
  (
    flock 9
    [[ -d $cache/$commit ]] || build_release "$commit"
  ) 9>"$cache/.lock" >&2 </dev/null
done
build release primeherd primeherd-worker

# Other arguments go to Python's unittest, such as -k ledger.
status=0
for commit in "${releases[@]}"; do
  echo "Against the release $commit:" >&2
  COMPAT_RELEASED=$cache/$commit COMPAT_CURRENT=$root/build/release/bin \
    python3 -B -m unittest discover --verbose --start-directory "$root/tests/compat" --pattern '*_test.py' "$@" ||
    status=1
done
exit "$status"
