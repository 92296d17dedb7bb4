#!/usr/bin/env bash
# Runs in a fresh Debian 13 root, with a clone in /primeherd. The order keeps each step from leaning on what a
# later one installs.
cd /primeherd || exit
page=/primeherd/docs/library.md
# shellcheck source=tests/deploy/checks.bash
source tests/deploy/checks.bash
# shellcheck source=tests/library/examples.bash
source tests/library/examples.bash

install_packages() { exits 0 env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@" >/dev/null; }

holds "$(cat /etc/debian_version)" '^13'
exits 0 apt-get update >/dev/null

# The root may not reach the Python Package Index, so Debian's packages stand in for what pip would fetch.
install_packages g++ libhwy-dev python3-dev python3-venv git cmake ninja-build python3-{numpy,scikit-build-core}
python3 -m venv --system-site-packages /tmp/venv
offline=(--no-index --no-build-isolation)
exits 0 /tmp/venv/bin/pip wheel "${offline[@]}" --no-deps --wheel-dir /tmp/wheels git+file:///primeherd >/dev/null
exits 0 /tmp/venv/bin/pip install "${offline[@]}" /tmp/wheels/primeherd-*.whl >/dev/null
for header in zmq.h fmt sqlite3.h google/protobuf; do [[ ! -e /usr/include/$header ]]; done
(cd /tmp && try_python_example venv/bin/python && exits 0 venv/bin/python /primeherd/tests/library/module_test.py >/dev/null)
passed "pip builds a wheel from a git URL without the herd's libraries, and the module passes its tests"

# The README's first commands. π(3e17) is as primecount gives it.
output=$(exits 0 bash -e -c "$(awk '/^```$/ { exit } code; /^```sh$/ { code = 1 }' README.md)")
holds "$output" '^7650011911220803$'
passed "the README's two commands, with $(g++ --version | sed -n 1p)"

install_packages clang
exits 0 cmake --preset release -B build/clang -DCMAKE_CXX_COMPILER=clang++ >/dev/null
exits 0 cmake --build build/clang --target primeherd primeherd-worker library_tests >/dev/null
same "$(build/clang/bin/primeherd count 0 1e10 --task-size 1e9 --state /tmp/state --quiet)" "$pi_1e10"
exits 0 build/clang/test-bin/library_tests >/dev/null
passed "the programs and the library build without a warning, and count right, with $(clang++ --version | sed -n 1p)"
