# shellcheck shell=sh
# What primeherd-ssh does on a host. It is sent to `sh` with a call of `main` after it. The last line of the
# output is the report. Hosts may share a home directory, so each keeps its files under its own name.

fail() {
  echo "$1"
  exit 1
}

# Sets `pid`. A process id alone proves nothing: after a reboot it is some other program's.
is_running() {
  pid=$(cat "$files/pid" 2>/dev/null) && tr '\0' '\n' 2>/dev/null <"/proc/$pid/cmdline" | grep -qxF "$files/token"
}

has_joined() {
  grep -e 'Connected to the coordinator' -e '(retrying)$' "$files/log" | tail -n 1 | grep -qv '(retrying)$'
}

last_words() {
  tail -n 1 "$files/log" | sed 's/^[0-9-]* [0-9:]* //; s/^primeherd-worker: //; s/ (retrying)$//'
}

# SIGTERM makes the worker hand its task back.
end_worker() {
  for signal in TERM KILL; do
    is_running || return 0
    kill -s "$signal" "$pid"
    deadline=$(($(date +%s) + 20))
    while is_running && [ "$(date +%s)" -lt "$deadline" ]; do sleep 0.1; done
  done
  if is_running; then fail "process $pid does not end"; fi
}

# Exits with 3 to ask for the tarball.
unpack() {
  if [ ! -f "$upload" ]; then
    [ -d "$release" ] || exit 3
    return
  fi
  mkdir "$upload.d" && problem=$(tar -xzf "$upload" -C "$upload.d" --strip-components 1 2>&1) && unpacked=yes
  # In one step, which fails harmlessly if another host with this home was first.
  if [ -n "${unpacked:-}" ]; then mv -T "$upload.d" "$release" 2>/dev/null; fi
  rm -rf "$upload" "$upload.d"
  [ -d "$release" ] || fail "cannot unpack the tarball: $(echo "$problem" | grep . | head -n 1)"
}

await_joining() {
  deadline=$(($(date +%s) + patience))
  until has_joined; do
    if ! kill -0 "$1" 2>/dev/null; then
      has_joined || fail "cannot join: $(last_words)"
    elif [ "$(date +%s)" -gt "$deadline" ]; then
      cause=$(last_words)
      end_worker
      fail "cannot join within $patience s: ${cause:-the worker has not got going}"
    fi
    sleep 0.2
  done
}

start() {
  unpack
  worker=$release/bin/primeherd-worker
  # Before a good worker is stopped for it: does this one run here, and take the token and the options?
  "$worker" --version >/dev/null 2>&1 || fail "the tarball's worker does not run on this $(uname -sm)"
  settings=$(printf '%s\n' "$release" "$token" "$@" | sha256sum)
  if is_running && [ "$settings" = "$(cat "$files/settings")" ]; then
    has_joined || fail "already running (process $pid), but not connected: $(last_words)"
    echo "already running (process $pid)"
    return
  fi
  problem=$(printf '%s\n' "$token" | "$worker" --state "$files" "$@" --join-file - --time-limit 0 --quiet 2>&1) ||
    fail "${problem#primeherd-worker: }"

  if is_running; then verb=restarted; else verb=started; fi
  end_worker
  printf '%s\n' "$token" >"$files/token" && echo "$settings" >"$files/settings" && : >"$files/log" || exit 1
  PRIMEHERD_QUIET=false setsid "$worker" --state "$files" --join-file "$files/token" "$@" >>"$files/log" 2>&1 9>&- &
  echo $! >"$files/pid"
  await_joining $!
  echo "$verb (process $!)"
}

status() {
  if ! is_running; then
    if [ -s "$files/log" ]; then fail "not running: $(last_words)"; else fail "not running"; fi
  fi
  has_joined || fail "running (process $pid), but not connected: $(last_words)"
  echo "running (process $pid): $(last_words)"
}

stop() {
  if is_running; then
    end_worker
    last_words | sed 's/^Stopped/stopped/'
  else
    echo "not running"
  fi
}

# main ACTION DIRECTORY RELEASE UPLOAD TOKEN PATIENCE [WORKER-OPTION...]
main() {
  action=$1 base=$PWD/$2 token=$5 patience=$6
  release=$base/releases/$3 upload=$base/$4 files=$base/hosts/$(uname -n)
  shift 6
  umask 077
  if [ "$action" = start ]; then mkdir -p "$files" "$base/releases" || exit 1; fi
  # One machine may be listed under two names. Not every file server has locks; the rest works without.
  if [ -d "$files" ]; then exec 9>"$files/lock" && flock 9 2>/dev/null; fi
  case $action in
    start) start "$@" ;;
    status) status ;;
    stop) stop ;;
  esac
}
