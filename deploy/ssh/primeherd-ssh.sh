#!/usr/bin/env bash
# Runs on-host.sh on each host. The script and the token travel on ssh's standard input, never as arguments.
set -euo pipefail

readonly hosts_at_once=16
readonly needs_tarball=3 # from on-host.sh
readonly remote_directory=.local/share/primeherd-ssh

usage() {
  cat <<'HELP'
Usage: primeherd-ssh start --join-file FILE [OPTIONS] HOST... [-- WORKER-OPTIONS]
  or:  primeherd-ssh status [OPTIONS] HOST...
  or:  primeherd-ssh stop [OPTIONS] HOST...

Copies the worker to each host and starts it there, shows how the workers are doing, or stops them.
A HOST is anything that ssh reaches without asking a question, such as attic or ann@den.
Starting again leaves a worker alone, unless its token, options or version have changed.
Prints a line per host, and exits with 1 if any of them failed.

Options:
  --join-file FILE  The token from "primeherd invite", or - for standard input (default: $PRIMEHERD_JOIN)
  --hosts FILE      More hosts, one a line; # starts a comment
  --tarball FILE    The worker's tarball (default: the one that came with this program)
  --wait SECONDS    How long a worker may take to join before it is stopped again (default: 30)
  -F FILE           A config file for ssh
  -o OPTION         An option for ssh, such as Port=2222
  --help            Print this help and exit

Examples:
  primeherd-ssh start --join-file token attic ann@den -- --threads 2

  primeherd-ssh stop attic ann@den
HELP
}

refuse() {
  echo "primeherd-ssh: $1" >&2
  exit 2
}

# companion PATTERN: the newest such file that came with this program, installed or in a checkout.
companion() {
  local here file newest=
  here=$(dirname "$(readlink -f "$0")")
  for file in "$here"/$1 "$here"/../lib/primeherd/$1 "$here"/../../build/packages/$1; do
    if [[ -f $file && (-z $newest || $file -nt $newest) ]]; then newest=$file; fi
  done
  [[ -n $newest ]] && echo "$newest"
}

read_host_file() {
  [[ -r $1 && ! -d $1 ]] || refuse "cannot read the host file $1"
  local names
  while IFS=$' \t\r' read -ra names || ((${#names[@]})); do hosts+=("${names[@]}"); done < <(sed 's/#.*//' "$1")
}

read_arguments() {
  action='' token_file='' tarball='' patience=30 hosts=() ssh_options=() worker_options=()
  while (($#)); do
    case $1 in
      -h | --help) usage && exit ;;
      --) worker_options=("${@:2}") && break ;;
      --*=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" && continue ;;
      --join-file | --hosts | --tarball | --wait | -F | -o)
        (($# > 1)) || refuse "$1 needs a value"
        case $1 in
          --join-file) token_file=$2 ;;
          --hosts) read_host_file "$2" ;;
          --tarball) tarball=$2 ;;
          --wait) patience=$2 ;;
          *) ssh_options+=("$1" "$2") ;;
        esac
        shift
        ;;
      -*) refuse "unknown option $1; options for the worker go after --" ;;
      *) if [[ -z $action ]]; then action=$1; else hosts+=("$1"); fi ;;
    esac
    shift
  done
  [[ $action =~ ^(start|status|stop)$ ]] || refuse "name a command: start, status or stop. See --help."
  ((${#hosts[@]})) || refuse "name at least one host"
  [[ $patience =~ ^[1-9][0-9]{0,5}$ ]] || refuse "--wait takes a whole number of seconds"
  local word
  for word in "${hosts[@]}" "${worker_options[@]}"; do
    case $word in
      --join | --join[=-]* | ph[0-9]_*) refuse "give the token with --join-file, before any --" ;;
      --quiet) refuse "--quiet would hide whether the worker has joined" ;;
    esac
  done
}

prepare_start() {
  token=${PRIMEHERD_JOIN:-}
  if [[ -n $token_file ]]; then
    # A variable cannot hold UTF-16, but a token is ASCII. The worker finds it among quotes and line breaks.
    token=$(cat -- "$token_file" 2>/dev/null | LC_ALL=C tr -cd '\t\n\r -~') ||
      refuse "cannot read the token file $token_file"
  fi
  token=${token//[[:space:]]/ }
  [[ $token == *ph[0-9]_* ]] || refuse "no token: save one from \`primeherd invite NAME\`, and name it with --join-file"
  [[ -n $tarball ]] || tarball=$(companion 'primeherd-worker-*.tar.gz') ||
    refuse "no worker tarball came with this program; \`./dev package\` makes one, and --tarball names it"
  [[ -f $tarball && -r $tarball ]] || refuse "cannot read the tarball $tarball"
  release=$(sha256sum <"$tarball" | cut -c 1-16)
}

# Each word in quotes that any POSIX shell reads.
quoted() {
  local word quote="'\\''"
  for word in "$@"; do printf "'%s' " "${word//\'/"$quote"}"; done
}

connect() {
  ssh "${ssh_options[@]}" -T -o BatchMode=yes -o ConnectTimeout=15 -o ServerAliveInterval=15 \
    -o RemoteCommand=none -- "$@"
}

# run_on HOST UPLOAD. The commands for the login shell are plain enough for csh and fish.
run_on() {
  {
    cat "$host_script"
    printf 'main %s </dev/null\n' \
      "$(quoted "$action" "$remote_directory" "$release" "$2" "$token" "$patience" "${worker_options[@]}")"
  } | connect "$1" sh
}

visit() {
  local status=0 upload=upload-$$-$BASHPID-$RANDOM
  run_on "$1" "$upload" || status=$?
  ((status == needs_tarball)) || return "$status"
  connect "$1" "cat > $remote_directory/$upload" <"$tarball" && run_on "$1" "$upload"
}

# Only the last line counts: those before it are banners and greetings.
report_on() {
  local output verdict='' status=0
  output=$(visit "$1" 2>&1) || status=$?
  if ((status != 0)); then verdict='FAILED: '; fi
  output=$(printf '%s' "${output##*$'\n'}" | tr -d '[:cntrl:]')
  printf '%s: %s%s\n' "$1" "$verdict" "${output:-no answer (status $status)}"
  ((status == 0))
}

read_arguments "$@"
token='' release=''
if [[ $action == start ]]; then prepare_start; fi
unset PRIMEHERD_JOIN
host_script=$(companion on-host.sh) || refuse "on-host.sh is missing from this installation"

trap 'trap "" INT; kill $(jobs -p) 2>/dev/null; exit 130' INT
visits=()
for host in "${hosts[@]}"; do
  while (($(jobs -pr | wc -l) >= hosts_at_once)); do sleep 0.2; done
  report_on "$host" &
  visits+=($!)
done
failed=0
for id in "${visits[@]}"; do wait "$id" || failed=1; done
exit "$failed"
