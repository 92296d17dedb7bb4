#!/usr/bin/env bash
# Runs in a fresh root where apt has installed primeherd. /worker-root is another, with primeherd-worker.
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash

same "$(primeherd count 0 1e10 --task-size 1e9 --state /tmp/apart --quiet)" "$pi_1e10"
same "$(primeherd checkpoint compute 1e11 --quiet)" "$pi_1e11"
passed "primeherd counts primes with only its own dependencies"

add_reader
start_coordinator
mount --types proc proc /worker-root/proc
mount --bind /dev /worker-root/dev
job=$(primeherd submit count 0 1e9 --task-size 1e8 --quiet)
holds "$(exits 0 chroot /worker-root primeherd-worker --join-file - --priority normal --idle-exit 1s <token)" 'Contributed [1-9]'
same "$(answer_of "$job")" "$pi_1e9"
never chroot /worker-root dpkg --status libcivetweb1 &>/dev/null
passed "so does primeherd-worker"

for root in / /worker-root/; do
  for program in "$root"usr/bin/primeherd*; do
    [[ -s ${root}usr/share/man/man1/${program##*/}.1.gz ]]
    never grep -qaF .symtab "$program"
  done
  never compgen -G "${root}etc/systemd/system/*.wants/primeherd*"
done
passed "every program is stripped and has a man page, and no service is enabled"

for unit in /primeherd /worker-root/primeherd-worker; do
  package=${unit##*/} info=${unit%/*}/var/lib/dpkg/info
  grep -qx "/usr/lib/systemd/system/$package.service" "$info/$package.list"
  never grep '^/lib' "$info/$package.list"
  grep -q "try-restart '$package.service'" "$info/$package.postinst"
done
passed "the units are under /usr/lib, and an upgrade restarts them"

holds "$(primeherd-admin invite early --address herd.example.org --quiet)" '^ph1_'
exits 0 dpkg --purge primeherd >/dev/null
[[ ! -e /usr/bin/primeherd && ! -e /etc/primeherd && -s /var/lib/primeherd/primeherd.db ]]
passed "primeherd-admin works before the service has run, and purging keeps the state"
