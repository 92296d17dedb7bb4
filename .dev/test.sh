#!/usr/bin/env bash
# Runs the tests. Arguments go to ctest, such as -R sieve.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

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

need chromium curl iproute2 libfaketime
unpack_promtool
build release
ctest --test-dir "$root/build/release" --output-on-failure --no-tests=error -j 2 "$@"
