#!/bin/sh
# Files that root left in the service's state would lock the service out, so commands run as its user.
set -eu

if [ $# -eq 0 ] || [ "$1" = --help ] || [ "$1" = -h ]; then
  cat <<'HELP'
Usage: primeherd-admin COMMAND [ARGUMENTS]

Runs a primeherd command on the state of primeherd.service, with its settings and as its user.
It needs root. That user must be able to reach any file that is named, as in /var/backups/primeherd.

Examples:
  sudo primeherd-admin invite attic --trusted

  sudo primeherd-admin submit count 1e15 1e15+1e12

  sudo primeherd-admin backup /var/backups/primeherd/herd.backup
HELP
  exit 0
fi

export PRIMEHERD_STATE=/var/lib/primeherd PRIMEHERD_CONFIG=/etc/primeherd/primeherd.conf
umask 077
case $(id -un) in
  primeherd) exec /usr/bin/primeherd "$@" ;;
  root) exec setpriv --reuid primeherd --regid primeherd --init-groups /usr/bin/primeherd "$@" ;;
esac
echo "primeherd-admin: only root can act for the service; put sudo in front" >&2
exit 1
