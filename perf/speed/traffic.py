"""What output and restarts cost each rank, in bytes and collective calls. Nothing is timed."""

import json
import os
import tempfile
from pathlib import Path

from run_solver import call
from speed.solvers import table

Counts = dict[str, int]

CASE = """
domain = {{ size = [1, 1, 1], cells = [{0}, {0}, {0}] }}
time = {{ end = 0 }}
initial = {{ rho = 1, u = ["0.1 * sin(2 * pi * y)", "0.1 * sin(2 * pi * z)", 0] }}
"""
OUTPUTS = {
    "Checkpoint": "output = { fields = [] }",
    "VTK file of `rho`, `u` and `vorticity`": 'output = { fields = ["rho", "u", "vorticity"] }\ncheckpoint.at_end = false',
    "Totals and extrema": 'output = { fields = [], totals = {}, extrema.fields = ["u"] }\ncheckpoint.at_end = false',
}


def counted(solvers: Path, case: str, ranks: int, folder: Path, *words: object) -> list[Counts]:
    """By rank."""
    (folder / "case.toml").write_text(case)
    launcher = [os.environ.get("FLUXLB_MPIEXEC", "mpirun"), "-n", str(ranks), "env", "FLUXLB_MPI=1"]
    launcher += [f"FLUXLB_TRAFFIC={folder}", f"LD_PRELOAD={solvers.parent / 'perf' / 'libcount_mpi.so'}"]
    run = solvers / "navier_stokes_3d", "run", "case.toml", "--quiet", "--overwrite"
    call(*run, *words, launcher=launcher, threads=1, cwd=folder).checked()
    return [json.loads((folder / f"{rank}.json").read_text()) for rank in range(ranks)]


def costs(solvers: Path, side: int, ranks: int) -> dict[str, Counts]:
    """The most that any rank adds to a run without output."""
    case = CASE.format(side)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        bare = counted(solvers, case, ranks, folder)
        runs = {name: counted(solvers, case + output, ranks, folder, "--output", k) for k, (name, output) in enumerate(OUTPUTS.items())}
        runs["Restart, in place of a start"] = counted(solvers, case, ranks, folder, "--restart", "0/checkpoint.h5")
    return {name: {key: max(own[key] - base[key] for own, base in zip(run, bare)) for key in bare[0]} for name, run in runs.items()}


def measure(solvers: Path, _repeats: int) -> str:
    rows = []
    for ranks in 1, 2, 3, 4, 8:
        for name, cost in costs(solvers, 128, ranks).items():
            megabytes = [f"{max(cost[key], 0) / 1e6:.1f}" for key in ("written", "read")]
            rows.append([name, str(ranks), str(cost["collectives"]), f"{cost['mpi_bytes'] / 1e3:.1f}", *megabytes])
    heading = ["On 128³ cells", "Ranks", "Collective calls", "kB through MPI", "MB written", "MB read"]
    return table(heading, sorted(rows))
