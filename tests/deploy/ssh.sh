#!/usr/bin/env bash
# Each host is an sshd on a loopback address, with a host name of its own. attic and shed share a home
# directory, ann's login shell on den is tcsh, shed cannot look up the coordinator, and cellar is down.
# shellcheck source=tests/deploy/checks.bash
source /check/checks.bash

# Records every command that is started, with its arguments and its environment.
traced=(strace --follow-forks --seccomp-bpf --trace execve --no-abbrev --string-limit 4096 --output)

# start_host NAME ADDRESS HOSTS-FILE
start_host() {
  echo "$2 $1" >>/etc/hosts
  echo "$1 $(cat /tmp/host_key.pub)" >>.ssh/known_hosts
  printf '%s\n' "ListenAddress $2" 'HostKey /tmp/host_key' 'PidFile none' 'PasswordAuthentication no' \
    'Banner /etc/debian_version' >"/tmp/$1.conf"
  # shellcheck disable=SC2016 # for the inner shell
  unshare --uts --mount sh -c 'hostname "$1" && mount --bind "$2" /etc/hosts && shift 2 && exec "$@"' sh "$1" "$3" \
    "${traced[@]}" "/tmp/$1.trace" /usr/sbin/sshd -D -f "/tmp/$1.conf" -E "/tmp/$1.log" &
  eventually grep -q listening "/tmp/$1.log"
}

herd_ssh() { as_reader primeherd-ssh "$@"; }
has_no_sessions() { ! pgrep --full '^sshd: (reader|ann)'; }
workers() { pgrep --full 'libexec/primeherd-worker' | xargs || true; }

exits 0 dpkg --install /packages/primeherd_*.deb >/dev/null
add_reader
useradd --create-home --shell /bin/tcsh ann
usermod --password '*' reader
usermod --password '*' ann
mkdir -p /run/sshd .ssh /home/ann/.ssh
ssh-keygen -q -t ed25519 -N '' -f /tmp/host_key
ssh-keygen -q -t ed25519 -N '' -f .ssh/id_ed25519
tee .ssh/authorized_keys <.ssh/id_ed25519.pub >/home/ann/.ssh/authorized_keys
: >/tmp/no-hosts
start_host attic 127.0.0.2 /etc/hosts
start_host den 127.0.0.3 /etc/hosts
start_host shed 127.0.0.4 /tmp/no-hosts
echo '127.0.0.5 cellar' >>/etc/hosts
echo 'hosts: files' >/etc/nsswitch.conf
chown -R reader .ssh
start_coordinator

report=$(follow "Start workers over ssh")
for host in attic ann@den; do
  for word in started running stopped; do holds "$report" "^$host: $word"; done
done
same "$(workers)" ""
passed "start, status and stop report on each host"

rm -r .local/share/primeherd-ssh
printf '# spare machines\r\nshed cellar\r\n\r\nann@den' >hosts
report=$(exits 1 as_reader env "PATH=$PATH" "${traced[@]}" client.trace \
  primeherd-ssh start --join-file - --wait 15 --hosts hosts attic 127.0.0.2 -o StrictHostKeyChecking=accept-new \
  -- --threads 1 --priority normal <token)
echo "$report"
holds "$report" '^ann@den: started'
holds "$report" '^(attic|127.0.0.2): started'
holds "$report" '^(attic|127.0.0.2): already running'
holds "$report" '^shed: FAILED: cannot join.*name not found'
holds "$report" '^cellar: FAILED: .*Connection refused'
same "$(connected_hosts)" "attic den"
same "$(workers | wc -w)" 2
passed "hosts that fail say why and leave nothing running; a host that is named twice gets one worker"

eventually has_no_sessions
same "$(answer_of "$(primeherd submit count 0 1e10 --task-size 2e8 --quiet)")" "$pi_1e10"
passed "the workers outlive their connections and finish a job"

before=$(workers)
report=$(exits 0 herd_ssh start --join-file token attic ann@den -- --threads 1 --priority normal)
same "$(grep -c 'already running' <<<"$report")" 2
holds "$(exits 1 herd_ssh start --join-file token attic -- --thraeds 1)" 'FAILED: unknown option'
head -c 40 token >cut-token
holds "$(exits 1 herd_ssh start --join-file cut-token attic)" 'FAILED: the token is cut short'
holds "$(exits 1 herd_ssh start --join-file token --tarball hosts attic)" 'FAILED: cannot unpack'
same "$(workers)" "$before"
passed "repeating the command, or making a slip in it, leaves the workers alone"

holds "$(exits 0 herd_ssh start --join-file token attic -- --name "it's \$HOME & co")" '^attic: restarted'
same "$(connected_hosts)" "den it's \$HOME & co"
gzip -dc /packages/*.tar.gz | gzip -1 >other.tar.gz
holds "$(exits 0 herd_ssh start --join-file token --tarball other.tar.gz ann@den -- --threads 1 --priority normal)" restarted
passed "new options or a new tarball restart a worker"

primeherd invite gone --address herd.example.org --quiet >revoked
primeherd ban gone --quiet
holds "$(exits 1 herd_ssh start --join-file revoked attic)" '^attic: FAILED: cannot join: invite revoked'
echo $$ >.local/share/primeherd-ssh/hosts/attic/pid
holds "$(exits 1 herd_ssh status attic ann@den)" '^attic: FAILED: not running'
holds "$(exits 0 herd_ssh stop attic ann@den shed)" '^attic: not running'
same "$(workers)" ""
same "$(connected_hosts)" ""
passed "a revoked invite is reported, and stop is not misled by a stale process id"

grep -q 'execve(.*"ssh"' client.trace
grep -q 'execve(.*libexec/primeherd-worker.*--join-file' /tmp/attic.trace
never grep -qFf token client.trace /tmp/*.trace
same "$(find /home/{reader,ann}/.local/share/primeherd-ssh -name token -perm /077)" ""
passed "the token was in no command's arguments or environment, here or on a host"
