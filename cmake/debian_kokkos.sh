#!/usr/bin/env bash
# Usage: debian_kokkos.sh FOLDER
# Unpacks the Kokkos inside the distribution's trilinos source package into FOLDER. apt works on a
# private copy of its state, so this needs no root and leaves the machine's own lists as they are.
set -euo pipefail
shopt -s nullglob

folder=$1
pinned_name=trilinos_13.2.0.orig
pinned_sha256=0ddb47784ba7b8a6b9a07a4822b33be508feb4ccd54301b2a5d10c9e54524b90

fail() {
  echo "fluxlb: $*" >&2
  exit 1
}

command -v apt-get >/dev/null || fail "this machine has no apt-get"
# shellcheck source=/dev/null
release=$(. /etc/os-release && echo "${UBUNTU_CODENAME:-${VERSION_CODENAME:-}}")
suite="[[:space:]]($release|stable|testing|unstable|sid)([[:space:]]|\$)"

mkdir -p "$(dirname "$folder")"
state=$(mktemp -d "$folder.XXXXXX")
trap 'rm -rf "$state"' EXIT
mkdir -p "$state"/{sources,lists/partial,cache/archives/partial,kokkos}

# The distribution's own entries, in either of apt's formats, turned into source entries.
for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.list; do
  [[ ! -r $file ]] || sed -En "/$suite/s/^[[:space:]]*deb[[:space:]]/deb-src /p" "$file"
done >"$state/sources/distribution.list"
for file in /etc/apt/sources.list.d/*.sources; do
  awk -v RS= -v ORS='\n\n' -v suite="Suites:[^\n]*$suite" '$0 ~ suite' "$file"
done | sed -E 's/^Types:.*/Types: deb-src/' >"$state/sources/distribution.sources"

private_apt() {
  apt-get -qq -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$state/sources" \
    -o Dir::State::lists="$state/lists" -o Dir::Cache="$state/cache" \
    -o APT::Sandbox::User="$(id -un)" -o Acquire::Retries=3 "$@"
}

cd "$state"
private_apt update || echo "fluxlb: apt could not read every source list; going on" >&2
private_apt source --download-only trilinos || fail "apt could not download the trilinos source"

tarballs=(trilinos_*.orig.tar.{gz,xz,bz2}*)
tarball=${tarballs[0]:?the trilinos source package holds no tarball}
# Another release of the distribution has another version, for which apt's signature has to do.
if [[ $tarball == "$pinned_name".* ]]; then
  sha256sum --check --quiet <<<"$pinned_sha256  $tarball" || fail "$tarball has the wrong checksum"
fi
tar -xf "$tarball" -C kokkos --strip-components=3 --no-same-owner --wildcards \
  --no-wildcards-match-slash '*/packages/kokkos'
rm -rf "$folder"
mv kokkos "$folder"
