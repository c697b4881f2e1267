"""What boundaries, a busy core and the work around the steps cost, and what acceleration saves."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from run_solver import Outcome, call
from speed.overheads import FLOW, WALLS, spread
from speed.set_up import box, spheres
from speed.solvers import table, timed

CASES = Path(__file__).resolve().parents[2] / "apps" / "cases"
SMALL = "domain.cells=128,128", "time.end=1"
CONDUCTION = """
parameters = { v = 0, D = 1, k = 0 }
domain = { size = [1, 1], cells = [256, 256] }
time = { end = 100, steady = { tolerance = 1e-6 } }
initial = { c = 0 }
boundary = { x_min.c = 0, x_max.c = 0, y_min.c = 0, y_max.c = "sin(pi * x)" }
"""


def shipped(name: str, until: str = "[output") -> str:
    return (CASES / f"{name}.toml").read_text().partition(until)[0]


def run(solver: Path, case: str, *settings: str, threads: int = 0, launch: Callable[..., Outcome] = timed) -> Outcome:
    with tempfile.TemporaryDirectory(dir=".") as scratch:
        path = Path(scratch, "case.toml")
        path.write_text(case)
        words = [word for setting in settings for word in ("--set", setting)]
        output = ["--output", Path(scratch, "out")] if "[output" in case else []
        return launch(solver, "run", path, *words, *output, threads=threads)


def boundaries(solvers: Path, repeats: int) -> str:
    """On one thread, over a periodic box of the same size."""
    plane, space = solvers / "navier_stokes", solvers / "navier_stokes_3d"
    forced = box(64) + "parameters = { mu = 0.01, c_s = 2, force = [0.1, 0, 0] }\n"
    pairs = {
        "A cavity of 128² cells": (plane, FLOW + WALLS, FLOW, [*SMALL]),
        "`cylinder_re100.toml`": (plane, shipped("cylinder_re100"), shipped("cylinder_re100", "[boundary"), ["time.end=0.1"]),
        "100 spheres on 64³ cells": (space, forced + spheres(100), forced, ["time.end=0.15"]),
    }
    rows = []
    for name, (solver, bounded, periodic, settings) in pairs.items():
        rows.append([name])
        for precision in "float", "double":
            words = [*settings, f"precision={precision}"]
            speeds = [[run(solver, case, *words, threads=1).report["mlups"] for case in (bounded, periodic)] for _ in range(repeats)]
            rows[-1].append(spread([first / second for first, second in speeds]))
    return table(["Speed over a periodic box", "float", "double"], rows)


def steady(solvers: Path, _repeats: int) -> str:
    problems: dict[str, tuple[str, str, list[str]]] = {
        "Conduction on 256² cells": ("adr", CONDUCTION, []),
        "`cylinder_array.toml`": ("navier_stokes", shipped("cylinder_array"), ["time.end=100"]),
        "The same with `c_s` = 10": ("navier_stokes", shipped("cylinder_array"), ["time.end=100", "parameters.c_s=10"]),
    }
    rows = []
    for name, (system, case, settings) in problems.items():
        slow, fast = (run(solvers / system, case, *settings, f"time.steady.accelerate={flag}").report for flag in ("false", "true"))
        rows.append([name, str(slow["steps"]), str(fast["steps"]), f"{slow['seconds'] / fast['seconds']:.1f}"])
    return table(["To the steady state", "Steps", "Accelerated", "Times sooner"], rows)


def crowded(solvers: Path, repeats: int) -> str:
    """Threads are not pinned, as in a default run."""

    def speed(threads: int) -> float:
        def unpinned(solver: Path, *words: object, threads: int) -> Outcome:
            return call(solver, *words, "--json", "--quiet", threads=threads).checked()

        return float(run(solvers / "navier_stokes", FLOW + WALLS, *SMALL, "time.end=2", threads=threads, launch=unpinned).report["mlups"])

    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as other:
        try:
            ratios = [speed(0) / speed(1) for _ in range(repeats)]
        finally:
            other.kill()
    return table(["With one core busy", "Speed over that of one thread"], [["A cavity of 128² cells", spread(ratios)]])


def around(solvers: Path, repeats: int) -> str:
    """The Taylor-Green vortex on 128³ cells. Files go to the working directory's disk."""
    rows = []
    for precision in "float", "double":

        def vortex(end: float, more: str = "") -> Outcome:
            settings = "domain.cells=128,128,128", f"time.end={end}", f"precision={precision}"
            return run(solvers / "navier_stokes_3d", shipped("taylor_green_re1600") + more, *settings)

        costs = []
        for _ in range(repeats):
            stepped = vortex(0.3).report
            seconds = (
                vortex(0).seconds,
                vortex(0, f'[output]\nprecision = "{precision}"\nfields = ["rho", "u"]\n[checkpoint]\nat_end = false').report["seconds"],
                vortex(0, "[output]\nfields = []").report["seconds"],
            )
            costs.append([each * stepped["steps"] / stepped["seconds"] for each in seconds])
        rows.append([precision, *(f"{statistics.median(column):.0f}" for column in zip(*costs))])
    return table(["In steps", "Start-up", "A VTK file of `rho` and `u`", "A checkpoint"], rows)
