#!/bin/sh
# Starts primeherd-worker with the libraries that came with it, wherever the tarball was unpacked.
top=$(dirname "$(dirname "$(readlink -f "$0")")")

# The machine's own C library knows all of its ways to look up a name, so it is used if it is new enough.
if LD_LIBRARY_PATH=$top/lib "$top/libexec/primeherd-worker" --version >/dev/null 2>&1; then
  LD_LIBRARY_PATH=$top/lib exec "$top/libexec/primeherd-worker" "$@"
fi
# Ours knows /etc/hosts and DNS. Its loader bears the worker's name, since that is what ps and top show.
exec "$top/lib/glibc/primeherd-worker" --library-path "$top/lib/glibc:$top/lib" "$top/libexec/primeherd-worker" "$@"
