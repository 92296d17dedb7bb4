#!/usr/bin/env bash
# The coordinator runs here. The workers run in /bare, a fresh Debian, and in /alien, which has only BusyBox.
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash

exits 0 dpkg --install /packages/primeherd_*.deb >/dev/null
add_reader
start_coordinator

mkdir -p /alien/{bin,etc,dev,proc,"some where"}
cp /bin/busybox /alien/bin/
chroot /alien /bin/busybox --install -s /bin
for root in /bare /alien; do
  same "$(find "$root" -name 'libzmq*' -o -name 'libprotobuf*')" ""
  mount --types proc proc "$root/proc"
  mount --bind /dev "$root/dev"
done

job=$(primeherd submit count 0 1e9 --task-size 1e8 --quiet)
install -d -o nobody /bare/guest
install -o nobody token /packages/*.tar.gz /bare/guest/
commands=$(commands_under "Run a worker from the tarball")
holds "$(HOME=/guest exits 0 chroot --userspec nobody /bare sh -ec "cd; $commands")" 'Contributed [1-9]'
same "$(answer_of "$job")" "$pi_1e9"
passed "an ordinary user's worker finishes a job in a Debian without ZeroMQ or Protocol Buffers"

tar -C "/alien/some where" -xzf /packages/*.tar.gz
ln -s "/some where/primeherd-worker/bin/primeherd-worker" /alien/bin/
same "$(find /alien -name 'libc.so*' -not -path '*/primeherd-worker/*')" ""

# work_in_alien FIRST: the alien worker alone counts the 10^9 integers from there.
work_in_alien() {
  local job worker
  job=$(primeherd submit count "$1" "$1+1e9" --task-size 1e8 --quiet)
  chroot /alien /bin/primeherd-worker --join-file - --state /state --priority normal <token 2>/tmp/worker.log &
  worker=$!
  eventually grep -q Connected /tmp/worker.log
  same "$(answer_of "$job")" "$(primeherd count "$1" "$1+1e9" --state /tmp/apart --quiet)"
  same "$(cat "/proc/$worker/comm")" primeherd-worke # the kernel keeps 15 letters
  kill "$worker"
  wait "$worker"
  holds "$(cat /tmp/worker.log)" 'Contributed [1-9]'
  rm /tmp/worker.log
}

cp /etc/hosts /alien/etc/
work_in_alien 1e10
passed "it works with no C library, through a link, and finds the coordinator in /etc/hosts"

rm /alien/etc/hosts
echo 'nameserver 127.0.0.1' >/alien/etc/resolv.conf
echo 'hosts: files mdns4_minimal [NOTFOUND=return] dns' >/alien/etc/nsswitch.conf
dnsmasq --conf-file=/dev/null --no-resolv --no-hosts --listen-address 127.0.0.1 --bind-interfaces \
  --local /example.org/ --host-record herd.example.org,127.0.0.1
work_in_alien 2e10
passed "it finds the coordinator in DNS"
