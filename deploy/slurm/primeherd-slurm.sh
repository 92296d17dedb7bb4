#!/usr/bin/env bash
# Slurm stores a job's script, arguments and environment, so only the name of a token file goes into them.
set -euo pipefail

usage() {
  cat <<'HELP'
Usage: primeherd-slurm --join-file FILE --workers N [OPTIONS] [SBATCH-OPTIONS]

Submits an array of primeherd workers to Slurm, and prints the array's job id.
Each worker takes the processors and the memory of its allocation.
It stops shortly before the time limit, or when the coordinator has no job left.
Any option that is not listed here goes to sbatch.

Options:
  --join-file FILE  The token from "primeherd invite", or - for standard input (default: $PRIMEHERD_JOIN)
  --workers N       The size of the array; N%M lets M of them run at once
  --idle-exit TIME  How long a worker waits for a job, or for the coordinator (default: 2m)
  --state DIR       For the token, keys and logs; the nodes must see it (default: ~/.local/state/primeherd-slurm)
  --worker FILE     The program; the nodes must see it (default: the primeherd-worker beside this one)
  --help            Print this help and exit

Examples:
  primeherd-slurm --join-file token --workers 20 --cpus-per-task 16 --mem 4G --time 4:00:00
HELP
}

refuse() {
  echo "primeherd-slurm: $1" >&2
  exit 2
}

# The seconds in Slurm's [DAYS-][HOURS:]MINUTES:SECONDS. Fails for anything else, such as UNLIMITED.
seconds_in() {
  [[ $1 =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return 1
  local parts=("${BASH_REMATCH[@]}")
  echo $((((10#0${parts[2]} * 24 + 10#0${parts[4]}) * 60 + 10#${parts[5]}) * 60 + 10#${parts[6]}))
}

# run_element WORKER STATE OPTION...: the batch script of each element of the array.
run_element() {
  local element=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID threads=${SLURM_CPUS_PER_TASK:-$SLURM_CPUS_ON_NODE}
  # A key for each node, so that one node's bad memory is not held against the others.
  local options=(--state "$2/nodes/$SLURMD_NODENAME" --name "${SLURMD_NODENAME:0:40}-$element")
  options+=(--threads "$threads" --priority normal)

  local mebibytes=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * threads))}
  # A tenth stays free for Slurm's own processes, which count against the allocation.
  if ((mebibytes > 0)); then options+=(--memory "$((mebibytes * 9 / 10))M"); fi

  # If squeue does not answer, Slurm's SIGTERM at the limit still makes the worker hand its task back.
  local left
  if left=$(seconds_in "$(squeue --noheader --jobs "$element" --format %L)"); then
    options+=(--time-limit "$((left - (left < 240 ? left / 4 : 60)))s")
  fi
  exec "$1" "${options[@]}" "${@:3}"
}

read_arguments() {
  token_file='' workers='' idle_exit=2m sbatch_options=()
  state=${XDG_STATE_HOME:-$HOME/.local/state}/primeherd-slurm
  worker=$(dirname "$(readlink -f "$0")")/primeherd-worker
  [[ -x $worker ]] || worker=$(command -v primeherd-worker) || true
  while (($#)); do
    case $1 in
      -h | --help) usage && exit ;;
      --join | --join=* | ph[0-9]_*) refuse "give the token with --join-file" ;;
      --array | --array=* | -a*) refuse "--workers sets the size of the array" ;;
      --join-file=* | --workers=* | --idle-exit=* | --state=* | --worker=*)
        set -- "${1%%=*}" "${1#*=}" "${@:2}"
        continue
        ;;
      --join-file | --workers | --idle-exit | --state | --worker)
        [[ -n ${2:-} ]] || refuse "$1 needs a value"
        case $1 in
          --join-file) token_file=$2 ;;
          --workers) workers=$2 ;;
          --idle-exit) idle_exit=$2 ;;
          --state) state=$2 ;;
          --worker) worker=$2 ;;
        esac
        shift
        ;;
      *) sbatch_options+=("$1") ;;
    esac
    shift
  done
  [[ $workers =~ ^[1-9][0-9]*(%[1-9][0-9]*)?$ ]] || refuse "--workers needs a number from 1 up. See --help."
  [[ -f $worker && -x $worker ]] || refuse "cannot run ${worker:-primeherd-worker}; name the worker with --worker"
  worker=$(realpath "$worker")
  state=$(realpath --canonicalize-missing "$state")
}

# Sets `saved_token` to a private copy, which stays as it is however long the array waits in the queue.
save_token() {
  local token=${PRIMEHERD_JOIN:-} problem
  if [[ -n $token_file ]]; then
    # A variable cannot hold UTF-16, but a token is ASCII. The worker finds it among quotes and line breaks.
    token=$(cat -- "$token_file" 2>/dev/null | LC_ALL=C tr -cd '\t\n\r -~') ||
      refuse "cannot read the token file $token_file"
  fi
  unset PRIMEHERD_JOIN
  [[ -n $token ]] || refuse "no token: save one from \`primeherd invite NAME\`, and name it with --join-file"
  # A slip should show now, not after hours in the queue. With no time to work, the worker connects nowhere.
  problem=$(printf '%s\n' "$token" |
    "$worker" --join-file - --state "$state/trial" --idle-exit "$idle_exit" --threads 1 --time-limit 0 --quiet 2>&1) ||
    refuse "${problem#primeherd-worker: }"
  saved_token=$state/tokens/$(printf '%s' "$token" | sha256sum | cut -c 1-16)
  [[ -s $saved_token ]] || printf '%s\n' "$token" >"$saved_token"
}

batch_script() {
  echo '#!/usr/bin/env bash'
  declare -f seconds_in run_element
  printf '%q ' run_element "$worker" "$state" --join-file "$saved_token" --idle-exit "$idle_exit"
  echo
}

read_arguments "$@"
command -v sbatch >/dev/null || refuse "there is no sbatch here; run this on the cluster's login node"
umask 077
mkdir -p "$state/tokens" "$state/logs"
save_token
# Later options win, so the user's can replace these.
job=$(batch_script | sbatch --parsable --job-name primeherd --nodes 1 --ntasks 1 --requeue --open-mode append \
  --output "$state/logs/%A_%a.log" --array "1-$workers" "${sbatch_options[@]}")
job=${job%%;*}
[[ -n $job ]] || exit 0 # --test-only
echo "Submitted. The logs go to $state/logs, and \`scancel $job\` stops the workers." >&2
echo "$job"
