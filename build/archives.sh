#!/bin/sh
# Makes self-contained archives in out/archives, which need no .NET, for the given platforms or else the usual ones.
set -eu
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- linux-x64 linux-arm64 win-x64 osx-x64 osx-arm64
mkdir -p out/archives
status=0
for platform; do
  folder=out/archives/faint-$platform
  rm -rf "$folder"
  if dotnet publish src/Host -c Release -r "$platform" --self-contained -p:NativePlatforms="$platform|${platform%-*}|unix" -o "$folder"; then
    cp LICENSE "$folder"
    tar -czf "$folder.tar.gz" -C out/archives "faint-$platform"
  else
    echo "no archive for $platform; see above" >&2
    status=1
  fi
  rm -rf "$folder"
done
exit $status
