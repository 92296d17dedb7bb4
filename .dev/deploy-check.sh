#!/usr/bin/env bash
# Tries docs/deploy.md for real, as root. Parts may be named: source deb tarball systemd ssh slurm debian13.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

known=(source deb tarball systemd ssh slurm debian13)
(($#)) || set -- "${known[@]}"
for part in "$@"; do
  if [[ " ${known[*]} " != *" $part "* ]]; then
    echo "Usage: ./dev deploy-check [PART...]    The parts are: ${known[*]}" >&2
    exit 2
  fi
done

need_for_build
need git make
if [[ $* != source ]]; then need debootstrap systemd-container; fi
if [[ $* =~ deb( |$)|tarball|systemd|ssh|slurm ]]; then "$root/dev" package >/dev/null; fi

failed=0
for part in "$@"; do
  echo "== $part"
  if [[ $part == source ]]; then
    bash "$root/tests/deploy/source.sh"
  else
    as_root nice bash "$root/tests/deploy/in-root.sh" "$part"
  fi </dev/null || failed=$((failed + 1))
done
echo "$(($# - failed)) passed, $failed failed"
((failed == 0))
