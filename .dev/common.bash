# shellcheck shell=bash
# Shared by the ./dev commands. Everything here writes to stderr, so that stdout holds the answer alone.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  g++ cmake ninja-build pkg-config libzmq3-dev libprotobuf-dev protobuf-compiler libsqlite3-dev
  libsqlitecpp-dev libsodium-dev libhwy-dev libcli11-dev libfmt-dev
  zlib1g-dev libcivetweb-dev libprimecount-dev libprimesieve-dev rapidjson-dev catch2 python3-dev
)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# need PACKAGE...: installs the Debian packages that are missing.
need() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. If the next step fails, install your system's equivalents of: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing ${missing[*]}" >&2
  if ((EUID != 0)) && ! command -v sudo >/dev/null; then
    echo "There is no sudo here. As root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  {
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
  } >&2 </dev/null
}

# is_offered PACKAGE: whether apt has it, installed or not.
is_offered() {
  command -v apt-get >/dev/null || return 1
  if [[ -z $(LC_ALL=C apt-cache policy apt | sed -n '/^ *[0-9]* [a-z+]*:/p') ]]; then as_root apt-get update -qq >&2 </dev/null; fi
  LC_ALL=C apt-cache policy "$1" | grep 'Candidate: [^(]' >/dev/null
}

need_for_build() {
  need "${build_packages[@]}"
  # Older systems have this header in libzmq3-dev.
  [[ -e /usr/include/zmq.hpp ]] || need cppzmq-dev
}

# build PRESET [TARGET...]: configures once, then builds the targets, or everything. Silent when up to date.
build() {
  local directory=$root/build/$1
  need_for_build
  mkdir -p "$directory"
  (
    flock 9 # two commands started together must not build in one directory at once
    [[ -f $directory/build.ninja ]] || cmake -S "$root" --preset "$1" --log-level=WARNING
    ninja -C "$directory" -j "$(nproc)" "${@:2}" |
      { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' || true; }
  ) 9>"$directory/.lock" >&2 </dev/null
}

# Where promtool has no package of its own, it is only unpacked from prometheus, which would start a server.
need_promtool() {
  local tools=$root/build/tools
  if command -v promtool >/dev/null || [[ -x $tools/promtool ]]; then return; fi
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. Put Prometheus's promtool on the PATH." >&2
    return
  fi
  if is_offered promtool; then
    need promtool
    return
  fi
  mkdir -p "$tools"
  (
    cd "$tools"
    apt-get download -qq prometheus || { as_root apt-get update -qq && apt-get download -qq prometheus; }
    dpkg-deb --fsys-tarfile prometheus_*.deb | tar -x --strip-components 3 ./usr/bin/promtool
    rm prometheus_*.deb
  ) >&2 </dev/null
}

# need_python NAME PACKAGE...: a Python with other versions than the system's, in build/tools/NAME. Without
# micromamba, or if it fails, the tests that need it are listed as skipped.
need_python() {
  local prefix=$root/build/tools/$1
  if [[ -e $prefix/ready ]] || ! command -v micromamba >/dev/null; then return; fi
  echo "Installing ${*:2} in $prefix" >&2
  rm -rf "$prefix"
  if micromamba create --quiet --yes --prefix "$prefix" --override-channels --channel conda-forge "${@:2}" >&2 </dev/null; then
    touch "$prefix/ready"
  fi
}

# run_tests PRESET [CTEST ARGS...]
run_tests() {
  need curl iproute2 libfaketime make python3-numpy
  # Ubuntu has Chromium only as a snap. Without it, the tests of the page are listed as skipped.
  if ! command -v chromium >/dev/null && is_offered chromium; then need chromium; fi
  need_promtool
  if [[ $1 == release ]]; then
    need_python numpy1 python=3.9 'numpy<2'
    need_python numpy2 python 'numpy>=2' scikit-build-core
  fi
  build "$1"
  ctest --test-dir "$root/build/$1" --output-on-failure --no-tests=error -j 2 "${@:2}"
}
