#!/usr/bin/env bash
# From a fresh Debian or Ubuntu machine to a result, or to a tested build.
set -euo pipefail

usage() {
  cat <<END
Usage: cmake/quickstart.sh run|test [CMAKE OPTION]...

  run   build the MHD solver; run its convergence study and the Orszag-Tang vortex
  test  build everything and run the tests

Both check the versions of CMake and g++, name and install the packages that are missing, and
build in build/.
END
}

packages=(ca-certificates cmake g++ ninja-build xz-utils libboost-dev libcli11-dev libeigen3-dev
  libfmt-dev libgmock-dev libgtest-dev libhdf5-dev libsleef-dev libstb-dev
  libtomlplusplus-dev nlohmann-json3-dev)
test_packages=(libopenmpi-dev openmpi-bin python3-h5py python3-matplotlib python3-numpy python3-pil
  python3-vtk9)

mode=${1:-}
case $mode in
  run) target=resistive_mhd ;;
  test) target=all packages+=("${test_packages[@]}") ;;
  -h | --help) usage && exit 0 ;;
  *) usage >&2 && exit 2 ;;
esac
shift

cd "$(dirname "${BASH_SOURCE[0]}")/.."
bash cmake/check_tools.sh "$@"
bash cmake/install_packages.sh "${packages[@]}"

# One compiler per core, as long as each has 2 GB. nproc would obey OpenMP's variables.
cores=$(env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc)
jobs=$(awk -v cores="$cores" '/^MemAvailable/ { fit = int($2 / 2e6) }
  END { print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo)
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$jobs}

generator=()
[[ -f build/CMakeCache.txt ]] || ! command -v ninja >/dev/null || generator=(-G Ninja)
cmake -S . -B build "${generator[@]}" "$@"
cmake --build build --target "$target" --parallel "$jobs"

if [[ $mode == test ]]; then
  exec ctest --test-dir build --parallel "$jobs" --output-on-failure --no-tests=error --timeout 600
fi

solver=$PWD/build/systems/resistive_mhd
case_file=$PWD/apps/cases/orszag_tang.toml
export OMP_PROC_BIND=${OMP_PROC_BIND:-spread} OMP_PLACES=${OMP_PLACES:-threads}

echo && echo "== Convergence on a manufactured solution"
"$solver" verify

# Earlier results are kept.
run=1
while [[ -e out/quickstart-$run ]]; do run=$((run + 1)); done
mkdir -p "out/quickstart-$run"
cd "out/quickstart-$run"
cp "$case_file" .
echo && echo "== The Orszag-Tang vortex"
"$solver" run orszag_tang.toml
echo && echo "The case and its results are in $PWD"
