#!/usr/bin/env bash
# A Slurm of one node, which claims more processors than it has so that several elements run at once.
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash
logs=/home/reader/.local/state/primeherd-slurm/logs
trap '(($? == 0)) || tail -n 15 /tmp/slurm*.log "$logs"/*' EXIT

start_slurm() {
  busybox ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, Slurm takes it that there is no IPv4
  mkdir -p /run/munge /var/spool/slurm{ctld,d}
  chown munge /run/munge
  runuser --user munge -- munged
  cat >/etc/slurm/slurm.conf <<CONF
ClusterName=check
SlurmctldHost=herd(127.0.0.1)
SlurmUser=root
AuthInfo=cred_expire=10
StateSaveLocation=/var/spool/slurmctld
SlurmdSpoolDir=/var/spool/slurmd
SlurmctldLogFile=/tmp/slurmctld.log
SlurmdLogFile=/tmp/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2,batch_sched_delay=0
MinJobAge=3600
NodeName=herd NodeAddr=127.0.0.1 CPUs=8 RealMemory=16000
PartitionName=all Nodes=herd Default=YES MaxTime=INFINITE
CONF
  # Otherwise slurmd asks systemd, which does not run here, for a cgroup that it has no use for.
  echo 'CgroupPlugin=cgroup/v1' >/etc/slurm/cgroup.conf
  slurmctld
  slurmd
  eventually is_node_idle
}

is_node_idle() { [[ $(sinfo --noheader --format %T) == idle ]]; }
state_of() { squeue --noheader --states all --jobs "$1" --format %T; }
is_in_state() { [[ $(state_of "$1") == "$2" ]]; }
has_logged() { grep -qE "$2" "$logs/$1.log"; }
submit() { as_reader primeherd-worker/bin/primeherd-slurm "$@" 2>/dev/null; }

exits 0 dpkg --install /packages/primeherd_*.deb >/dev/null
add_reader
start_slurm
start_coordinator

holds "$(follow "Start workers under Slurm")" primeher
eventually is_node_idle
passed "the page's commands submit an array and cancel it"

array=$(submit --join-file token --workers 1 --cpus-per-task 3 --mem-per-cpu 200M --time 1 --idle-exit 1h)
limited=${array}_1
eventually has_logged "$limited" Connected
# Nine tenths of 600 MiB, less the 48 MiB that the worker keeps from its kernel.
has_logged "$limited" 'with 3 threads, 492 MiB'
eventually is_in_state "$limited" COMPLETED
has_logged "$limited" 'The time limit is reached'
passed "a worker takes the size of its allocation, and ends by itself before the time limit"

array=$(PRIMEHERD_JOIN=$(cat token) submit --workers 3 --cpus-per-task 1 --mem 300M --idle-exit 15s)
for element in 1 2 3; do eventually has_logged "${array}_$element" Connected; done
grep -rq run_element /var/spool/slurmctld
never grep -rqsFf token /var/spool/slurm{ctld,d} /tmp/slurm*.log "$logs" /proc/[0-9]*/{cmdline,environ}
same "$(find "$logs/.." -type f -path '*token*' -perm /077)" ""
passed "the token is in nothing that Slurm keeps and in no process, even if it came from the environment"

job=$(primeherd submit count 0 1e11 --task-size 1e9 --quiet)
for element in 2 3; do eventually has_logged "${array}_$element" 'primes in'; done
scancel "${array}_2"
scontrol requeue "${array}_3"
for element in 2 3; do eventually has_logged "${array}_$element" 'Stopped. Contributed [1-9]'; done
same "$(primeherd status "$job" --json | jq -r '.jobs[0].state')" running
same "$(answer_of "$job")" "$pi_1e11"
passed "the job ends with the right count, though one element was cancelled and one requeued midway"

for element in 1 3; do
  eventually is_in_state "${array}_$element" COMPLETED
  has_logged "${array}_$element" 'No work is left'
done
same "$(state_of "${array}_2")" CANCELLED
same "$(grep -c 'Working for' "$logs/${array}_3.log")" 2
passed "the requeued element came back, and the workers left when the queue was empty"
