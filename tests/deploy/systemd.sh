#!/usr/bin/env bash
# Runs as a unit in a booted root, and follows the page's sections on the services.
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash
trap '(($? == 0)) || journalctl --no-pager --lines 40 --unit "primeherd*"' EXIT

property() { systemctl show --value --property "$2" "$1"; }
has_restarted() { [[ $(property "$1" SubState) == running && $(property "$1" MainPID) != "$2" ]]; }
has_logged() { journalctl "_SYSTEMD_INVOCATION_ID=$(property "$1" InvocationID)" | grep -E "$2"; }
answer_of() { timeout 600 primeherd-admin wait "$1" --quiet; }

# The services must finish a job that they have not seen.
count_from() {
  same "$(answer_of "$(primeherd-admin submit count "$1" "$1+1e9" --quiet)")" \
    "$(primeherd count "$1" "$1+1e9" --state /tmp/apart --quiet)"
}

add_reader
echo 'reader ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/reader
follow "Run the coordinator as a service" >/dev/null
holds "$(follow "Run a worker as a service")" "^$pi_1e10\$"
passed "the two services finish a job"

for unit in primeherd primeherd-worker; do
  same "$(systemd-analyze verify "$unit.service" 2>&1)" ""
  systemd-analyze security --threshold 15 "$unit.service" | tail -n 1
  status=$(cat "/proc/$(property "$unit" MainPID)/status")
  holds "$status" '^Uid:\s+[1-9]'
  holds "$status" '^CapBnd:\s+0+$'
  holds "$status" '^Seccomp:\s+2'
done
never nsenter --mount --target "$(property primeherd MainPID)" touch /etc/written 2>/dev/null
same "$(ps -o cls= -p "$(property primeherd-worker MainPID)" | tr -d ' ')" IDL
never grep -qsFf token /proc/[0-9]*/{cmdline,environ}
passed "the units verify and are confined, the worker is at idle priority, and no process shows the token"

job=$(primeherd-admin submit count 1e11+7 1e11+1e10 --task-size 1e9 --quiet)
checked=$(timeout 600 primeherd-admin wait "$job" --json --quiet | jq .checked.audit_points)
((checked > 0))
passed "the confined coordinator audits by a combinatorial count"

holds "$(exits 2 primeherd status --state /var/lib/primeherd)" primeherd-admin
holds "$(exits 1 as_reader primeherd-admin status)" sudo
systemctl stop primeherd
primeherd-admin invite while-down --quiet >/dev/null
systemctl start primeherd
same "$(find /var/lib/primeherd -not -user primeherd)" ""
passed "commands leave the state to the service's user, whether it runs or not"

for unit in primeherd primeherd-worker; do
  before=$(property "$unit" MainPID)
  kill -KILL "$before"
  eventually has_restarted "$unit" "$before"
done
count_from 2e10
passed "both restart after SIGKILL"

follow Settings >/dev/null
eventually has_logged primeherd-worker 'with 1 thread'
echo 'thraeds = 1' >>/etc/primeherd/worker.conf
systemctl restart primeherd-worker
eventually systemctl is-failed primeherd-worker
has_logged primeherd-worker 'unknown key' >/dev/null
sed -i /thraeds/d /etc/primeherd/worker.conf
systemctl start primeherd-worker
passed "the config file counts, and a mistake in it keeps the service down"

sed -i 's/^#http/http/' /etc/primeherd/primeherd.conf
systemctl restart primeherd
eventually busybox wget -q -O /dev/null http://127.0.0.1:8080/metrics
passed "the confined coordinator serves its web page"

follow "Back up and restore" >/dev/null
same "$(answer_of 1)" "$pi_1e10"
count_from 3e10
passed "a restored coordinator knows its jobs and its worker"

coordinator=$(property primeherd MainPID) worker=$(property primeherd-worker MainPID)
follow Upgrade >/dev/null
eventually has_restarted primeherd "$coordinator"
eventually has_restarted primeherd-worker "$worker"
count_from 4e10
passed "an upgrade restarts both, with their settings"

for program in /usr/bin/primeherd*; do
  same "$(LC_ALL=C.UTF-8 man --warnings "${program##*/}" 2>&1 >/dev/null)" ""
done
# completed LINE: what bash offers for a tab at its end.
completed() {
  # shellcheck disable=SC2016 # for the inner shell
  bash -c 'source /usr/share/bash-completion/bash_completion
    COMP_LINE=$1 COMP_POINT=${#1}
    read -ra COMP_WORDS <<<"${1//=/ = }"
    COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    __load_completion "${COMP_WORDS[0]}" && _primeherd "${COMP_WORDS[0]}"
    echo "${COMPREPLY[*]}"' bash "$1" 2>/dev/null
}
same "$(completed 'primeherd checkpoint imp')" import
same "$(completed 'primeherd-admin inv')" invite
same "$(completed 'primeherd-worker --priority=n')" normal
same "$(completed 'primeherd-worker --join-file tok')" token
passed "the man pages render, and bash completes"

exits 0 dpkg --remove primeherd primeherd-worker >/dev/null
never pgrep primeherd
passed "removing the packages stops the services"
