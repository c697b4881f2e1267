"""Runs the shipped solvers for the benchmarks."""

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SYSTEMS = ("adr", "allen_cahn", "navier_stokes", "resistive_mhd", "hcnsf")


@dataclass(frozen=True)
class Outcome:
    report: Any  # the solver's JSON
    seconds: float
    peak_bytes: int


def call(solver: Path, *words: object, ranks: int = 1, threads: int = 0) -> Outcome:
    """With the threads pinned; 0 of them means one on each core."""
    environment = {"OMP_PROC_BIND": "spread", "OMP_PLACES": "threads", **os.environ}
    if threads > 0:
        environment["OMP_NUM_THREADS"] = str(threads)
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    command = [*launcher, str(solver), *map(str, words), "--json", "--quiet"]
    print(" ".join(command), file=sys.stderr, flush=True)

    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"the solver ended with code {os.waitstatus_to_exitcode(status)}")
    return Outcome(json.loads(output), time.perf_counter() - start, 1024 * usage.ru_maxrss)


def table(heading: list[str], rows: list[list[str]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join("| " + " | ".join(cells) + " |\n" for cells in lines)


def percent(middle: float, low: float, high: float) -> str:
    return f"{100 * middle:.0f} % ({100 * low:.0f}–{100 * high:.0f})"
