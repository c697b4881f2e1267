#!/usr/bin/python3
"""Runs the convergence study of the five systems, and writes its tables and its plot.

Each rung is kept as it finishes, so a study that is interrupted goes on where it stopped. A solver
that has been rebuilt starts afresh. The tables show every rung that is kept, whatever the schemes,
precisions and limit of this run.
"""

import argparse
import hashlib
import json
import sys
from pathlib import Path
from typing import Any

from convergence.ladders import BASELINES, SYSTEMS, Ladder, ladders_of
from convergence.report import plot, tables
from run_solver import SolverFailed, call


def ask(solver: Path, words: list[str]) -> Any:
    """The solver's report, or its last words if the run went wrong."""
    done = call(solver, *words, "--json")
    if done.returncode == 1 and "steps:" in done.stderr:
        return {"stopped": done.stderr.splitlines()[-1].removeprefix("error: ")}
    return done.checked().report


def climb(solver: Path, ladder: Ladder, cells: int, cache: Path, wanted: bool) -> None:
    """Adds a rung to the ladder, if it is kept or `wanted`."""
    words = ["verify", *ladder.arguments(cells)]
    key = hashlib.sha256(solver.read_bytes() + " ".join(words).encode()).hexdigest()[:16]
    kept = cache / f"{solver.name}_{ladder.scheme}_{ladder.precision}_{cells}_{key}.json"
    if not kept.exists():
        if not wanted:
            return
        print(solver.name, *words, file=sys.stderr, flush=True)
        unfinished = kept.with_suffix(".part")
        unfinished.write_text(json.dumps(ask(solver, words)))
        unfinished.replace(kept)
    report = json.loads(kept.read_text())
    if "stopped" in report:
        ladder.stops.append(report["stopped"])
    else:
        ladder.errors[cells] = {name: each["l2"][0] for name, each in report["fields"].items()}


def main() -> None:
    names = [system.name for system in SYSTEMS]
    schemes, precisions = ["corrected", "bgk", *BASELINES], ["double", "float"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", type=Path, default=Path("build/systems"), help="their folder")
    parser.add_argument("--output", type=Path, default=Path("build/study"), help="a folder")
    parser.add_argument("--systems", nargs="+", choices=names, default=names)
    parser.add_argument("--schemes", nargs="+", choices=schemes, default=schemes)
    parser.add_argument("--precisions", nargs="+", choices=precisions, default=precisions)
    parser.add_argument(
        "--limit",
        type=float,
        default=float("inf"),
        help="run no rung that updates more populations than this, such as 1e11",
    )
    options = parser.parse_args()

    study = [ladders_of(system) for system in SYSTEMS if system.name in options.systems]
    rungs = []
    for ladders in study:
        solver = options.solvers.resolve() / ladders[0].system.name
        if not solver.is_file():
            parser.error(f"there is no solver {solver}; build it, or give --solvers")
        for ladder in ladders:
            ladder.scalars = ask(solver, ["describe", "--scheme", ladder.scheme])["scalars"]
            rungs += [(solver, ladder, cells) for cells in ladder.resolutions]

    cache = options.output / "rungs"
    cache.mkdir(parents=True, exist_ok=True)
    for solver, ladder, cells in sorted(rungs, key=lambda each: each[1].work(each[2])):
        chosen = ladder.scheme in options.schemes and ladder.precision in options.precisions
        climb(solver, ladder, cells, cache, chosen and ladder.work(cells) <= options.limit)

    text = tables(study)
    print(text)
    (options.output / "tables.md").write_text(text, encoding="utf-8")
    plot(study, options.output / "convergence.png")


if __name__ == "__main__":
    try:
        main()
    except SolverFailed as failure:
        sys.exit(str(failure))
