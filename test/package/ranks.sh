#!/usr/bin/env bash
# Usage: test/package/ranks.sh MPIEXEC SOLVER CASE
# A checkpoint that three ranks wrote leads to the same end as a run on one, and one that
# they cannot write is reported. It needs no Python.
set -euo pipefail
mpiexec=$1
run=("$2" run "$3" --quiet --set "domain.cells=37,41")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"

"${run[@]}" --set time.end=0.1 --output one
"$mpiexec" -n 3 "${run[@]}" --set time.end=0.1 --output three
for each in one three; do
  "${run[@]}" --set time.end=0.2 --output $each --restart $each/checkpoint.h5 --csv $each.csv
done
cmp one.csv three.csv

# Open MPI's shared memory is a file too, so a limit on their size needs a large grid.
large=("$2" run "$3" --quiet --set "domain.cells=600,600" --set time.end=0 --output large)
(ulimit -f 40000 && ! "$mpiexec" -n 3 "${large[@]}" 2>errors.txt)
grep "error: cannot write large/checkpoint.h5" errors.txt
[[ ! -e large/checkpoint.h5 ]]
