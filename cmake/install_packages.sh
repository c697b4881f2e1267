#!/usr/bin/env bash
# Usage: install_packages.sh PACKAGE...
# Names those of the Debian or Ubuntu packages that are missing, and installs them.
set -euo pipefail

if ! command -v apt-get >/dev/null; then
  echo "fluxlb: no apt here, so going on as if the equivalents of these were installed: $*" >&2
  exit 0
fi

missing=()
for package in "$@"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]})) || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "fluxlb: as root, run: apt-get install ${missing[*]}" >&2
    exit 1
  fi
  apt=(sudo "${apt[@]}")
fi

echo "fluxlb: installing the missing packages ${missing[*]}"
# One unreachable third-party source makes the update fail, though the lists needed here are fresh.
"${apt[@]}" update || echo "fluxlb: apt could not read every source list; going on" >&2
"${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
