"""What the parts of the speed benchmark share."""

import sys
from pathlib import Path

from run_solver import Outcome, call

SYSTEMS = ("adr", "allen_cahn", "navier_stokes", "resistive_mhd", "hcnsf")
PINNED = {"OMP_PROC_BIND": "spread", "OMP_PLACES": "threads"}


def timed(solver: Path, *words: object, ranks: int = 1, threads: int = 0) -> Outcome:
    """With the threads pinned."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    words += "--json", "--quiet"
    print(*launcher, solver, *words, file=sys.stderr, flush=True)
    return call(solver, *words, launcher=launcher, threads=threads, defaults=PINNED).checked()


def table(heading: list[str], rows: list[list[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(cells) + " |\n" for cells in lines)


def percent(middle: float, low: float, high: float) -> str:
    return f"{100 * middle:.0f} % ({100 * low:.0f}–{100 * high:.0f})"
