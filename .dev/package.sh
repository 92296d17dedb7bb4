#!/usr/bin/env bash
# Writes the .deb files and the worker's relocatable tarball to build/packages.
# shellcheck source=.dev/common.bash
source "$(dirname "$0")/common.bash"

need debhelper dpkg-dev help2man make
build release primeherd primeherd-worker libprimeherd
umask 022
version=$("$root/build/release/bin/primeherd" --version | cut -d ' ' -f 2)
# Dating the files by the last commit makes the same sources give the same packages.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git -C "$root" log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

name=primeherd-worker-$version-linux-$(uname -m)
"$root/deploy/tarball/assemble.sh" "$root/build/release" "$stage/primeherd-worker"
tar -C "$stage" --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" \
  -czf "$stage/$name.tar.gz" primeherd-worker

mkdir "$stage/source"
cp -r "$root/deploy/debian" "$stage/source/"
"$root/deploy/notices.sh" >"$stage/source/debian/copyright"
cat >"$stage/source/debian/changelog" <<CHANGELOG
primeherd ($version) unstable; urgency=medium

  * Version $version.

 -- $(sed -n 's/^Maintainer: //p' "$root/deploy/debian/control")  $(date -uR -d "@$SOURCE_DATE_EPOCH")
CHANGELOG
if ! SOURCE=$root BUILD=$root/build/release TARBALL=$stage/$name.tar.gz DEB_RULES_REQUIRES_ROOT=no \
  make -C "$stage/source" -f debian/rules binary >"$stage/log" 2>&1; then
  cat "$stage/log" >&2
  exit 1
fi

rm -rf "$root/build/packages"
mkdir "$root/build/packages"
mv "$stage"/*.deb "$stage/$name.tar.gz" "$root/build/packages/"
printf '%s\n' "$root"/build/packages/*
