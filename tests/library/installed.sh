#!/usr/bin/env bash
# installed.sh BUILD LIBDIR PYTHON: installs the library outside the checkout, moves it, and uses it from there.
checkout=$(cd "$(dirname "$0")/../.." && pwd)
page=$checkout/docs/library.md
# shellcheck source=tests/deploy/checks.bash
source "$checkout/tests/deploy/checks.bash"
# shellcheck source=tests/library/examples.bash
source "$checkout/tests/library/examples.bash"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
for component in library development python; do
  exits 0 cmake --install "$1" --prefix "$scratch/first" --component "$component" >/dev/null
done
mv first prefix
never grep -rlF -e "$checkout/common" -e "$1" prefix/include "prefix/$2/cmake" "prefix/$2/pkgconfig"

library=prefix/$2/libprimeherd.so.1
same "$(nm --dynamic --defined-only "$library" | awk '$2 != "A" { sub(/@.*/, "", $3); print $3 }' | sort)" \
  "$(grep -oP '\bprimeherd_\w+(?=\([^)]|\($)' prefix/include/primeherd.h | sort -u)"
for file in "$library" prefix/primeherd/_core*.so; do
  same "$(objdump -p "$file" | awk '$1 == "NEEDED" && $2 !~ /^(ld-|lib(c|m|gcc_s|stdc\+\+|pthread)\.)/')" ""
done
passed "the library exports the names of its header alone, and needs only the C and C++ runtimes"

for compile in "cc -x c -std=c99 -include primeherd.h" "c++ -x c++ -std=c++17 -include primeherd.hpp"; do
  $compile -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Werror -fsyntax-only -Iprefix/include /dev/null
done
passed "the headers compile alone as C99 and C++17, without warnings"

export PKG_CONFIG_PATH=$scratch/prefix/$2/pkgconfig CMAKE_PREFIX_PATH=$scratch/prefix
export LD_LIBRARY_PATH=$scratch/prefix/$2 PYTHONPATH=$scratch/prefix
mkdir caller
cat >caller/CMakeLists.txt <<'CMAKE'
cmake_minimum_required(VERSION 3.22)
project(caller CXX)
set(PACKAGE_VERSION mine)
find_package(primeherd REQUIRED)
message(STATUS "PACKAGE_VERSION is ${PACKAGE_VERSION}")
CMAKE
holds "$(exits 0 cmake -S caller -B caller/build)" 'PACKAGE_VERSION is mine$'
passed "find_package leaves the caller's variables alone"

try_compiled_examples
try_python_example "$3"
