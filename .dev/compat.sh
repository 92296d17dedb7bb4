#!/usr/bin/env bash
# Shows that the scripts, states, workers and library users of each release still work. --cache DIR holds the built releases.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

# Every commit that users have. Add to the list; take nothing from it.
releases=(0db1f81 01f03fd)
# What those commits need and today's code may not.
release_packages=(libprimecount-dev libcivetweb-dev libsqlitecpp-dev libhwy-dev libcli11-dev zlib1g-dev pybind11-dev)

cache=${COMPAT_CACHE:-$root/build/releases}
if [[ ${1:-} == --cache ]]; then
  cache=${2:?--cache needs a directory}
  shift 2
fi

# build_release COMMIT TARGETS OPTION...: builds the commit in $cache/source.
build_release() {
  local options=("${@:3}") targets
  read -ra targets <<<"$2"
  if command -v ccache >/dev/null; then options+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  echo "Building $2 of the release $1 in $cache. This happens once."
  need_for_build
  need "${release_packages[@]}"
  rm -rf "$cache/source"
  mkdir "$cache/source"
  git -C "$root" archive "$1" | tar -x -C "$cache/source"
  cmake -S "$cache/source" --preset release --log-level=WARNING "${options[@]}"
  ninja -C "$cache/source/build/release" -j "$(nproc)" "${targets[@]}"
}

# install_library BUILD PREFIX: the headers, the shared library, and the Python package.
install_library() {
  local component
  for component in library development python; do
    cmake --install "$1" --prefix "$2" --component "$component" >/dev/null
  done
}

has_library() { git -C "$root" cat-file -e "$1:common/library/include/primeherd.h" 2>/dev/null; }

# provide COMMIT: its programs in $cache/COMMIT, and its library, if it has one, in $cache/COMMIT.library.
# Each appears whole or not at all.
provide() {
  local build=$cache/source/build/release
  if ! git -C "$root" cat-file -e "$1^{commit}"; then
    echo "The release $1 is not in this clone's history; run: git fetch --unshallow"
    exit 1
  fi
  if has_library "$1" && [[ ! -d $cache/$1.library ]]; then
    build_release "$1" "libprimeherd python_module" -DPRIMEHERD_PROGRAMS=OFF -DPRIMEHERD_PYTHON=ON \
      -DPython_EXECUTABLE="$python"
    install_library "$build" "$build/prefix"
    mv "$build/prefix" "$cache/$1.library"
  fi
  if [[ ! -d $cache/$1 ]]; then
    build_release "$1" "primeherd primeherd-worker" -DPRIMEHERD_TESTS=OFF -DPRIMEHERD_WERROR=OFF
    mv "$build/bin" "$cache/$1"
  fi
  rm -rf "$cache/source"
}

need git python3 python3-numpy make
# The system's Python is the one that has that NumPy.
python=$(PATH=/usr/bin:$PATH command -v python3)
mkdir -p "$cache"
cache=$(cd "$cache" && pwd)
for commit in "${releases[@]}"; do
  (
    flock 9
    provide "$commit"
  ) 9>"$cache/.lock" >&2 </dev/null
done
build release primeherd primeherd-worker libprimeherd python_module
library=$(mktemp -d)
trap 'rm -rf "$library"' EXIT
install_library "$root/build/release" "$library"

# Other arguments go to Python's unittest, such as -k ledger.
status=0
for commit in "${releases[@]}"; do
  echo "Against the release $commit:" >&2
  COMPAT_RELEASED=$cache/$commit COMPAT_CURRENT=$root/build/release/bin COMPAT_CURRENT_LIBRARY=$library \
    "$python" -B -m unittest discover --verbose --start-directory "$root/tests/compat" --pattern '*_test.py' "$@" ||
    status=1
done
exit "$status"
