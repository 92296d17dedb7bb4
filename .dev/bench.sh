#!/usr/bin/env bash
# Races the sieve, `pi` or the `library` against their peers, or `classes` against `pi`, or makes a `forecast` of a large count; see --help.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

if [[ ${1:-} == forecast || ${1:-} == classes ]]; then
  build release "$1"
  exec "$root/build/release/test-bin/$1" "${@:2}"
fi

need python3 primesieve-bin primecount-bin libmath-prime-util-perl
build release primeherd
script=race.py
if [[ ${1:-} == pi ]]; then
  build release primeherd-worker
  script=counts.py
  shift
elif [[ ${1:-} == library ]]; then
  build release libprimeherd
  script=calls.py
  shift
fi
exec python3 "$root/tests/bench/$script" --primeherd "$root/build/release/bin/primeherd" "$@"
