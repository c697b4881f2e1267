#!/usr/bin/python3
"""The time to an error of 1e-5 on a smooth wave: by `converge`, and by a single finer run."""

import argparse
import math
import tempfile
from pathlib import Path

import numpy as np

from run_solver import SOLVERS, call

TARGET = 1e-5
CASE = """\
domain = { size = [1, 1], cells = [8, 8] }
time = { end = 1 }
initial = { c = "sin(2 * pi * x) * cos(2 * pi * y)" }
"""


def timed(solver: Path, command: str, cells: int) -> tuple[float, float]:
    """The seconds of the whole command, and the relative L2 error of what it wrote."""
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "wave.toml").write_text(CASE, encoding="utf-8")
        words = [command, "wave.toml", "--set", f"domain.cells={cells},{cells}", "--csv", "c.csv"]
        seconds = call(solver, *words, threads=1, cwd=folder).checked().seconds
        x, y, c = np.loadtxt(Path(folder) / "c.csv", delimiter=",", skiprows=1).T
    size = math.exp(-1 - 0.08 * math.pi**2)
    exact = size * np.sin(2 * np.pi * (x - 0.2)) * np.cos(2 * np.pi * (y - 0.1))
    return seconds, float(np.linalg.norm(c - exact) / np.linalg.norm(exact))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", type=Path, default=SOLVERS, help="the built systems' folder")
    solver = parser.parse_args().solvers.resolve() / "adr"
    print("| Command | Cells | Error | Seconds |\n|---|---|---|---|")
    for command, order in ("converge", 4), ("run", 2):
        error = timed(solver, command, 64)[1]
        cells = 4 * math.ceil(16 * (error / TARGET) ** (1 / order))
        seconds, error = timed(solver, command, cells)
        print(f"| `{command}` | {cells}² | {error:.1e} | {seconds:.2g} |")


if __name__ == "__main__":
    main()
