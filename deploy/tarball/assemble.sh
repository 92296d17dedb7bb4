#!/usr/bin/env bash
# assemble.sh BUILD DIRECTORY: lays out a worker in DIRECTORY that needs only Linux and a POSIX shell.
set -euo pipefail
here=$(dirname "$0")
build=$1
top=$2

# The Debian package that a library belongs to. dpkg knows the file under /lib or under /usr/lib.
package_of() {
  local file
  file=$(readlink -f "$1")
  { dpkg-query --search "$file" 2>/dev/null || dpkg-query --search "${file#/usr}"; } | cut -d: -f1
}

cmake --install "$build" --prefix "$top" --component worker --strip >/dev/null
mkdir -p "$top/libexec" "$top/lib/glibc" "$top/licenses"
mv "$top/bin/primeherd-worker" "$top/libexec/"
install -m 755 "$here/launcher.sh" "$top/bin/primeherd-worker"
"$here/../notices.sh" >"$top/licenses/primeherd"

for library in $(ldd "$top/libexec/primeherd-worker" | grep -oE '/[^ ]+'); do
  package=$(package_of "$library")
  case $package:$library in
    *:*/ld-linux*) install -m 755 "$library" "$top/lib/glibc/primeherd-worker" ;;
    libc6:*) install -m 644 "$library" "$top/lib/glibc/" ;;
    *) install -m 644 "$library" "$top/lib/" ;;
  esac
  {
    dpkg-query --show --showformat 'Built from the Debian source package ${source:Package} ${source:Version}.\n\n' \
      "$package:$(dpkg --print-architecture)"
    cat "/usr/share/doc/$package/copyright"
  } >"$top/licenses/$package"
done
# Those notices refer to the full texts.
cp -rL /usr/share/common-licenses "$top/licenses/"
