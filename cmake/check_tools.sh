#!/usr/bin/env bash
# Usage: check_tools.sh [CMAKE OPTION]...
# Fails if CMake or g++ is too old for fluxlb. One that is not installed is judged by the version
# that apt would install.
set -euo pipefail

offered() {
  command -v apt-cache >/dev/null || return 0
  LC_ALL=C apt-cache policy "$1" | sed -En 's/^ *Candidate: ([0-9]+:)?([0-9.]+).*/\2/p'
}

# A fresh machine has no lists yet.
to_be_installed() {
  [[ -n $(offered "$1") ]] || bash "$(dirname "${BASH_SOURCE[0]}")/install_packages.sh" --update >&2
  offered "$1"
}

# require TOOL VERSION LEAST. An unknown version is left for CMake to judge.
status=0
require() {
  if [[ -n $2 ]] && ! printf '%s\n' "$3" "$2" | sort --version-sort --check=quiet; then
    echo "fluxlb: $1 $2 is too old; $3 or later is needed" >&2
    status=1
  fi
}

if command -v cmake >/dev/null; then
  require CMake "$(cmake --version | sed -En '1s/^[^0-9]*([0-9.]+).*/\1/p')" 3.25
else
  require "the distribution's CMake" "$(to_be_installed cmake)" 3.25
fi

# The compiler that CMake will take: an option's, or else an earlier build's, or else CXX.
compiler=${CXX:-c++}
earlier=$(grep -s '^CMAKE_CXX_COMPILER:' build/CMakeCache.txt || true)
for setting in "$earlier" "$@"; do
  [[ ! $setting =~ ^(-D)?CMAKE_CXX_COMPILER(:[A-Z]+)?=(.+) ]] || compiler=${BASH_REMATCH[3]}
done
read -ra words <<<"$compiler"
if macros=$("${words[@]}" -dM -E -x c++ /dev/null 2>/dev/null); then
  [[ $macros == *__clang__* ]] || require g++ "$(sed -n 's/^#define __GNUC__ //p' <<<"$macros")" 12
elif [[ $compiler == c++ ]]; then
  require "the distribution's g++" "$(to_be_installed g++)" 12
fi

if ((status != 0)); then
  echo "fluxlb: nothing was installed. Put a newer CMake on the PATH, name a newer compiler in CXX," \
    "or see \"Without root\" in docs/building.md" >&2
fi
exit "$status"
