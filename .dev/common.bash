# shellcheck shell=bash
# Shared by the ./dev commands. Everything here writes to stderr, so that stdout holds the answer alone.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

build_packages=(
  g++ cmake ninja-build pkg-config libzmq3-dev cppzmq-dev libprotobuf-dev protobuf-compiler libsqlite3-dev
  libsqlitecpp-dev libsodium-dev libhwy-dev libcli11-dev libfmt-dev
  zlib1g-dev libcivetweb-dev libprimecount-dev libprimesieve-dev rapidjson-dev catch2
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

# build PRESET [TARGET...]: configures once, then builds the targets, or everything. Silent when up to date.
build() {
  local directory=$root/build/$1
  need "${build_packages[@]}"
  mkdir -p "$directory"
  (
    flock 9 # two commands started together must not build in one directory at once
    [[ -f $directory/build.ninja ]] || cmake -S "$root" --preset "$1" --log-level=WARNING
    ninja -C "$directory" -j "$(nproc)" "${@:2}" |
      { grep --line-buffered -vE '^ninja: (Entering|no work)|Re-checking globbed' || true; }
  ) 9>"$directory/.lock" >&2 </dev/null
}

# Installing Debian's prometheus would start a server, so promtool is only unpacked from it.
unpack_promtool() {
  local tools=$root/build/tools
  if command -v promtool >/dev/null || [[ -x $tools/promtool ]]; then return; fi
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt here. Put Prometheus's promtool on the PATH." >&2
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

# run_tests PRESET [CTEST ARGS...]
run_tests() {
  need chromium curl iproute2 libfaketime
  unpack_promtool
  build "$1"
  ctest --test-dir "$root/build/$1" --output-on-failure --no-tests=error -j 2 "${@:2}"
}
