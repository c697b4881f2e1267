#!/usr/bin/python3
"""Benchmarks the kernels against the memory roof, real cases and lbmpy, and writes the tables and the plot.

It needs 5 GB of memory and an otherwise idle machine. The part `peers` installs lbmpy from PyPI
into the output folder, and needs a C++ compiler.
"""

import argparse
import sys
from pathlib import Path

from peers import comparison
from run_solver import SolverFailed
from speed import overheads, real_cases, roofline, set_up, traffic

PARTS = ("roofline", "sizes", "verification", "cases", "stretched", "boundaries", "steady", "crowded", "around", "set_up", "ranks", "traffic", "peers")


def run_overhead(part: str, solvers: Path, repeats: int) -> str:
    if part == "verification":
        return overheads.verification(solvers)
    others = {
        "sizes": overheads.sizes,
        "cases": overheads.cases,
        "stretched": overheads.stretched,
        "boundaries": real_cases.boundaries,
        "steady": real_cases.steady,
        "crowded": real_cases.crowded,
        "around": real_cases.around,
        "set_up": set_up.measure,
        "ranks": overheads.ranks,
        "traffic": traffic.measure,
    }
    return others[part](solvers, repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", type=Path, default=Path("build/systems"), help="their folder")
    parser.add_argument("--output", type=Path, default=Path("build/benchmark"), help="a folder")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--brief", action="store_true", help="of the other schemes, only tracking in float")
    parser.add_argument("--peer-python", type=Path, help="a Python that has lbmpy, so that none is installed")
    options = parser.parse_args()
    if not (options.solvers / "adr").is_file():
        parser.error(f"there are no solvers in {options.solvers}; build them, or give --solvers")
    if options.peer_python and not options.peer_python.is_file():
        parser.error(f"--peer-python: there is no file {options.peer_python}")

    solvers, repeats, output = options.solvers.resolve(), options.repeats, options.output
    output.mkdir(parents=True, exist_ok=True)
    results: roofline.Results = {}
    try:
        for part in options.parts:
            if part == "roofline":
                log = output / "reports.jsonl"
                results = roofline.measure(solvers, repeats, not options.brief, log)
                text = roofline.tables(results)
            elif part == "peers":
                text = comparison.measure(solvers, repeats, output, options.peer_python)
            else:
                text = run_overhead(part, solvers, repeats)
            (output / f"{part}.md").write_text(text)
            print(text, flush=True)
    finally:
        # Last, since Matplotlib may load OpenMP. Under OMP_PROC_BIND that binds this process to
        # one core, and with it every solver that starts afterwards.
        if results:
            roofline.plot(results, output / "roofline.png")


if __name__ == "__main__":
    try:
        main()
    except SolverFailed as failure:
        sys.exit(str(failure))
