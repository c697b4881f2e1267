#!/usr/bin/env bash
# Usage: run.sh [CMAKE OPTION]...
# Builds and tests a user's solver outside the checkout, once for each way of getting fluxlb. The
# options go to the builds of fluxlb itself.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Every route has fluxlb's sources and objects at the same paths, so ccache compiles them only once.
deps=$work/build/_deps
if command -v ccache >/dev/null; then
  export CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_DIR=$work/ccache CCACHE_BASEDIR=
  export CCACHE_SLOPPINESS=include_file_mtime,include_file_ctime
fi
cheap=(-DCMAKE_BUILD_TYPE=Debug -DCMAKE_CXX_FLAGS_DEBUG=-O0)
library=("${cheap[@]}" -DFLUXLB_NATIVE=OFF
  -DFETCHCONTENT_BASE_DIR="$deps" "$@")

quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log" && return 1; }
}

# try_project PROJECT [CMAKE OPTION]...
try_project() {
  mkdir "$work/user"
  cp "$here/$1/CMakeLists.txt" "$here/heat.cpp" "$work/user"
  quietly cmake -G Ninja -S "$work/user" -B "$work/build" "${@:2}"
  quietly cmake --build "$work/build"
  ctest --test-dir "$work/build" --output-on-failure --no-tests=error
  rm -rf "$work/user" "$work/build"
}

# The working tree as a repository, so that uncommitted changes are tested too.
mkdir "$work/repository"
(cd "$here/../.." && cp -r CMakeLists.txt LICENSE apps backends cmake dsl systems "$work/repository")
git -C "$work/repository" init --quiet --initial-branch=main
git -C "$work/repository" add .
git -C "$work/repository" -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
  commit --quiet --message=Snapshot

echo "-- FetchContent from a git URL"
try_project fetched "${library[@]}" -DFLUXLB_URL="file://$work/repository"

echo "-- add_subdirectory"
git clone --quiet "$work/repository" "$deps/fluxlb-src"
try_project subdirectory "${library[@]}" -DFLUXLB_CHECKOUT="$deps/fluxlb-src"

echo "-- find_package, with the source and build trees gone and the prefix moved"
git clone --quiet "$work/repository" "$deps/fluxlb-src"
quietly cmake -G Ninja -S "$deps/fluxlb-src" -B "$deps/fluxlb-build" "${library[@]}" \
  -DFLUXLB_BUILD_SYSTEMS=OFF -DFLUXLB_BUILD_TESTS=OFF
quietly cmake --build "$deps/fluxlb-build"
quietly cmake --install "$deps/fluxlb-build" --prefix "$work/prefix"
quietly cpack --config "$deps/fluxlb-build/CPackConfig.cmake" -B "$work/archive"
rm -rf "$work/build" "$work/repository"
mv "$work/prefix" "$work/moved prefix"
try_project installed -DCMAKE_PREFIX_PATH="$work/moved prefix"
rm -rf "$work/moved prefix"

echo "-- find_package in CPack's archive"
mkdir "$work/unpacked"
tar -xf "$work"/archive/fluxlb-*.tar.gz -C "$work/unpacked" --strip-components=1
try_project installed "${cheap[@]}" -DCMAKE_PREFIX_PATH="$work/unpacked"
