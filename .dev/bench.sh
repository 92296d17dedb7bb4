#!/usr/bin/env bash
# Races primeherd against primesieve and prints a table. Rows may be named; see --help.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need python3 primesieve-bin primecount-bin libmath-prime-util-perl
build release primeherd
exec python3 "$root/tests/bench/race.py" --primeherd "$root/build/release/bin/primeherd" "$@"
