#!/usr/bin/env bash
# A fresh clone installs to a prefix, and what is installed needs nothing from it.
checkout=$(cd "$(dirname "$0")/../.." && pwd)
page=$checkout/docs/deploy.md
# shellcheck source=tests/deploy/checks.bash
source "$checkout/tests/deploy/checks.bash"

mkdir -p "$checkout/build"
scratch=$(mktemp -d -p "$checkout/build")
trap 'rm -rf "$scratch"' EXIT
git clone --quiet "$checkout" "$scratch/clone"
commands=$(commands_under "Install from source")
(cd "$scratch/clone" && HOME="$scratch/a home" exits 0 bash -e -c "$commands" >/dev/null)
never grep -qi catch2 "$scratch/clone/build/install/CMakeCache.txt"
rm -rf "$scratch/clone"
passed "a clone builds and installs without looking for Catch2"

mv "$scratch/a home/.local" "$scratch/moved"
cd "$scratch/moved"
same "$(bin/primeherd count 0 1e10 --task-size 1e9 --state "$scratch/state" --quiet)" "$pi_1e10"
for program in primeherd primeherd-worker; do
  holds "$(cat "share/man/man1/$program.1")" '^\.SH OPTIONS'
  [[ -s share/bash-completion/completions/$program ]]
done
holds "$(bin/primeherd-slurm --help)" '^Usage'
[[ -x bin/primeherd-ssh && -s lib/primeherd/on-host.sh && -s include/primeherd.h ]]
passed "the installation counts primes after it is moved and the clone is deleted"
