#!/usr/bin/env bash
# in-root.sh PART: runs PART.sh in a throwaway Debian root. But for `debian13`, its only network is its own loopback.
# Servers are installed there rather than on this machine, where installing them would also start them.
set -euo pipefail
part=$1
checkout=$(cd "$(dirname "$0")/../.." && pwd)
cache=/var/tmp/primeherd-deploy-check
readonly tools=(
  bash-completion busybox-static dnsmasq-base jq man-db munge openssh-client openssh-server procps
  slurm-client slurmctld slurmd strace sudo systemd tcsh
)

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$scratch/output" 2>&1 || { cat "$scratch/output" >&2 && return 1; }
}

apt_in() {
  quietly chroot "$1" env DEBIAN_FRONTEND=noninteractive LC_ALL=C apt-get -y --no-install-recommends "${@:2}"
}

# The roots that parts start from are kept for the next run: `bare` and `debian13` as debootstrap leaves them,
# and `equipped` with the tools.
# make_bare_root NAME [SUITE]: by default of this machine's release.
make_bare_root() {
  [[ -d $cache/$1 ]] && return
  local suite mirror
  suite=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
  # shellcheck disable=SC2016 # the variable is apt's
  mirror=$(apt-get indextargets --format '$(REPO_URI)' "Codename: $suite" 'Component: main' | sed -n 1p)
  [[ -n $mirror ]] || { echo "apt knows no mirror of Debian $suite; run apt-get update" >&2 && exit 1; }
  echo "Making a Debian root in $cache" >&2
  quietly debootstrap --variant=minbase "${2:-$suite}" "$scratch/bare" "$mirror"
  apt-config dump Acquire | { grep -E 'Proxy|Check-(Date|Valid-Until)' || true; } >"$scratch/bare/etc/apt/apt.conf.d/host"
  echo force-unsafe-io >"$scratch/bare/etc/dpkg/dpkg.cfg.d/throwaway"
  printf '#!/bin/sh\nexit 101\n' >"$scratch/bare/usr/sbin/policy-rc.d" # installing must start nothing out here
  chmod +x "$scratch/bare/usr/sbin/policy-rc.d"
  apt_in "$scratch/bare" clean
  mv "$scratch/bare" "$cache/$1"
}

make_equipped_root() {
  local package
  [[ -d $cache/equipped ]] || { cp -a "$cache/bare" "$scratch/equipped" && mv "$scratch/equipped" "$cache/"; }
  apt_in "$cache/equipped" update
  apt_in "$cache/equipped" install "${tools[@]}"
  for package in "$checkout"/build/packages/primeherd*.deb; do
    apt_in "$cache/equipped" satisfy "$(dpkg-deb --field "$package" Depends)"
  done
  apt_in "$cache/equipped" clean
}

# copy_root FROM TO: with the packages in /packages, and the checks and their pages in /check.
copy_root() {
  cp -a "$cache/$1" "$2"
  mkdir "$2/check"
  cp -r "$checkout/build/packages" "$2/packages"
  cp "$checkout"/tests/{deploy,library}/*sh "$checkout"/docs/{deploy,library}.md "$2/check/"
  chmod -R a+rX "$2/check" "$2/packages"
  printf '127.0.0.1 localhost herd herd.example.org\n' >"$2/etc/hosts"
}

# With no systemd on this machine to make a cgroup for the container, it gets one below ours.
own_cgroups() {
  local hierarchy
  findmnt --list --noheadings --types cgroup,cgroup2 --output TARGET,FSTYPE,OPTIONS | while read -r hierarchy; do
    case $hierarchy in
      *' cgroup2 '*) echo "${hierarchy%% *}$(sed -n 's/^0:://p' /proc/self/cgroup)/primeherd-check-$$" ;;
      *name=systemd*) echo "${hierarchy%% *}$(sed -n 's/^[0-9]*:name=systemd://p' /proc/self/cgroup)/primeherd-check-$$" ;;
    esac
  done
}

# contain ROOT ARGUMENT...: all that starts in the container ends with it.
contain() (
  options=(--quiet --register=no --private-network --link-journal=no --hostname=herd --resolv-conf=off)
  for group in "${cgroups[@]}"; do mkdir -p "$group" && echo "$BASHPID" >"$group/cgroup.procs"; done
  if ((${#cgroups[@]})); then options+=(--keep-unit); fi
  mkdir -p /run/systemd/nspawn
  # systemd-nspawn cleans up after itself only on a tmpfs, which /run need not be.
  exec unshare --mount sh -c 'mount -t tmpfs tmpfs /run/systemd/nspawn && exec "$@"' sh \
    timeout --foreground --kill-after 30 900 systemd-nspawn "${options[@]}" --directory "$@"
)

run_in() { contain "$1" --as-pid2 --console=pipe bash "/check/$part.sh" "${@:2}"; }

boot_and_run_in() {
  rm "$1/usr/sbin/policy-rc.d" "$1"/etc/systemd/system/multi-user.target.wants/{munge,slurm*,ssh}.service
  cat >"$1/etc/systemd/system/check.service" <<UNIT
[Unit]
Requires=multi-user.target
After=multi-user.target
SuccessAction=poweroff
FailureAction=poweroff
[Service]
ExecStart=/bin/sh -c 'bash /check/$part.sh >/check/output 2>&1 && touch /check/passed'
UNIT
  quietly contain "$1" --boot --console=read-only systemd.unit=check.service
  cat "$1/check/output"
  [[ -e $1/check/passed ]]
}

clean_up() {
  local group
  for group in "${cgroups[@]}"; do
    if [[ -d $group ]]; then find "$group" -depth -type d -exec rmdir {} +; fi
  done
  rm -rf --one-file-system "$scratch"
}

mkdir -m 700 "$cache" 2>/dev/null || [[ -O $cache && ! -L $cache ]] || { echo "$cache is not root's" >&2 && exit 1; }
exec 9>"$cache/lock" && flock 9
scratch=$(mktemp -d -p "$cache")
cgroups=()
[[ -d /run/systemd/system ]] || mapfile -t cgroups < <(own_cgroups)
trap clean_up EXIT

# This part installs packages as it goes, as a new user would, so it keeps this machine's network.
if [[ $part == debian13 ]]; then
  make_bare_root debian13 trixie
  cp -a "$cache/debian13" "$scratch/root"
  git -c safe.directory='*' clone --quiet "$checkout" "$scratch/root/primeherd"
  cp /etc/hosts /etc/resolv.conf "$scratch/root/etc/"
  # shellcheck disable=SC2016 # the inner shell expands it
  unshare --mount --pid --fork --kill-child sh -ec 'mount --bind "$0" "$0" && cd "$0" && mount -t proc proc proc
    mount --rbind /dev dev && mount --rbind /sys sys
    exec chroot . env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin bash /primeherd/tests/deploy/debian13.sh' \
    "$scratch/root"
  exit
fi

make_bare_root bare
if [[ $part == deb ]]; then
  # Each alone, or one package could hide a dependency that the other lacks.
  for name in primeherd primeherd-worker; do
    copy_root bare "$scratch/$name"
    apt_in "$scratch/$name" update
    apt_in "$scratch/$name" install "/packages/$(basename "$checkout/build/packages/$name"_*.deb)"
  done
  mv "$scratch/primeherd-worker" "$scratch/primeherd/worker-root"
  run_in "$scratch/primeherd"

  copy_root bare "$scratch/library"
  apt_in "$scratch/library" update
  packages=("$checkout"/build/packages/libprimeherd*.deb)
  apt_in "$scratch/library" install "${packages[@]/#*\//\/packages\/}" g++ cmake make pkg-config
  part=library
  run_in "$scratch/library"
  exit
fi

make_equipped_root
copy_root equipped "$scratch/root"
case $part in
  systemd) boot_and_run_in "$scratch/root" ;;
  tarball) copy_root bare "$scratch/root/bare" && run_in "$scratch/root" ;;
  *) run_in "$scratch/root" ;;
esac
