# shellcheck shell=bash
# Shared by the parts of `./dev deploy-check`. A part stops at its first failure.
set -Eeuo pipefail
trap 'echo "FAILED at ${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND" >&2' ERR
page=${page:-/check/deploy.md}

# Published values of π.
# shellcheck disable=SC2034
readonly pi_1e9=50847534 pi_1e10=455052511 pi_1e11=4118054813

passed() { echo "ok: $1"; }

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

# same ACTUAL EXPECTED
same() { [[ $1 == "$2" ]] || fail "line ${BASH_LINENO[0]}: expected \"$2\", got \"$1\""; }

# holds TEXT PATTERN: some line of the text matches.
holds() { grep -qE -- "$2" <<<"$1" || fail "line ${BASH_LINENO[0]}: no \"$2\" in:"$'\n'"$1"; }

# `! COMMAND` alone would not stop a script.
never() { if "$@"; then fail "line ${BASH_LINENO[0]}: this should have failed: $*"; fi; }

# exits STATUS COMMAND...: prints all of the command's output.
exits() {
  local status=0 output
  output=$("${@:2}" 2>&1) || status=$?
  ((status == $1)) || fail "line ${BASH_LINENO[0]}: status $status, not $1, from ${*:2}:"$'\n'"$output"
  echo "$output"
}

eventually() {
  local deadline=$((SECONDS + 240))
  until "$@" >/dev/null 2>&1; do
    ((SECONDS < deadline)) || fail "line ${BASH_LINENO[0]}: waited in vain for: $*"
    sleep 0.2
  done
}

# examples_under HEADING LANGUAGE: the examples in that section of the page.
examples_under() {
  awk -v heading="## $1" -v fence='```'"$2" '/^## / { inside = $0 == heading } /^```/ { code = $0 == fence; next }
    inside && code { print; found = 1 } END { exit !found }' "$page" || fail "the page has no $2 under \"$1\""
}

commands_under() { examples_under "$1" sh; }

# The reader of the page: an ordinary user, with the packages in their home directory.
add_reader() {
  useradd --create-home --shell /bin/bash reader
  chmod 755 /home/reader
  cp /packages/* /home/reader/
  cd /home/reader
}

as_reader() { runuser --user reader -- "$@"; }

# follow HEADING: the reader runs that section's commands as they are written. Prints their output.
follow() {
  local commands
  commands=$(commands_under "$1") || exit 1
  exits 0 as_reader bash -e -o pipefail -c "$commands"
}

# Starts a coordinator on loopback, and leaves an invite to it in ./token, for the reader.
start_coordinator() {
  primeherd serve --listen 127.0.0.1:6161 --threads 1 2>/tmp/serve.log &
  eventually grep -q Listening /tmp/serve.log
  primeherd invite mine --trusted --address herd.example.org --quiet | install -m 600 -o reader /dev/stdin token
}

answer_of() { timeout 600 primeherd wait "$1" --quiet; }

connected_hosts() { primeherd workers --json | jq -r '[.workers[] | select(.connected and .volunteer == "mine").host] | sort | join(" ")'; }
