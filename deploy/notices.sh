#!/usr/bin/env bash
# Prints our licence, and the notices of the libraries that are compiled into the programs.
set -euo pipefail
cat "$(dirname "$0")/../LICENSE"
for package in cppzmq-dev libcli11-dev libhwy-dev libprotobuf-dev libsqlitecpp-dev rapidjson-dev; do
  # shellcheck disable=SC2016 # dpkg-query expands these
  dpkg-query --show --showformat '\n---- From the Debian source package ${source:Package} ${source:Version}\n\n' \
    "$package"
  cat "/usr/share/doc/$package/copyright"
done
