#!/usr/bin/env bash
# Usage: install_packages.sh PACKAGE... | --update
# Names those of the Debian or Ubuntu packages that are missing, and installs them. --update only
# reads apt's lists anew.
set -euo pipefail

only_update=false
[[ ${1:-} != --update ]] || { only_update=true && shift; }

if ! command -v apt-get >/dev/null; then
  $only_update ||
    echo "fluxlb: no apt here, so going on as if the equivalents of these were installed: $*" >&2
  exit 0
fi

missing=()
for package in "$@"; do
  status=$(dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null || true)
  grep -qx installed <<<"$status" || missing+=("$package")
done
((${#missing[@]})) || $only_update || exit 0

apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=120)
if ((EUID != 0)); then
  if ! command -v sudo >/dev/null; then
    echo "fluxlb: as root, run: apt-get update${missing[*]:+ && apt-get install ${missing[*]}}" >&2
    exit 1
  fi
  apt=(sudo "${apt[@]}")
fi

$only_update || echo "fluxlb: installing the missing packages ${missing[*]}"
# One unreachable third-party source makes the update fail, though the lists needed here are fresh.
"${apt[@]}" update || echo "fluxlb: apt could not read every source list; going on" >&2
$only_update || "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >/dev/null
