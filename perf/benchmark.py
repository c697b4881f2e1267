#!/usr/bin/python3
"""Benchmarks the five systems against the memory roof, and writes the tables and the plot.

It needs 5 GB of memory and an otherwise idle machine.
"""

import argparse
from pathlib import Path

from speed import overheads, roofline

PARTS = ("roofline", "sizes", "verification", "cases", "ranks")


def run_part(part: str, options: argparse.Namespace) -> str:
    solvers, repeats, output = options.solvers.resolve(), options.repeats, options.output
    if part == "roofline":
        results = roofline.measure(solvers, repeats, not options.brief, output / "reports.jsonl")
        roofline.plot(results, output / "roofline.png")
        return roofline.tables(results)
    if part == "verification":
        return overheads.verification(solvers)
    others = {"sizes": overheads.sizes, "cases": overheads.cases, "ranks": overheads.ranks}
    return others[part](solvers, repeats)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solvers", type=Path, default=Path("build/systems"), help="their folder")
    parser.add_argument("--output", type=Path, default=Path("build/benchmark"), help="a folder")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--brief", action="store_true", help="of the other schemes, only tracking in float")
    options = parser.parse_args()
    if not (options.solvers / "adr").is_file():
        parser.error(f"there are no solvers in {options.solvers}; build them, or give --solvers")

    options.output.mkdir(parents=True, exist_ok=True)
    for part in options.parts:
        text = run_part(part, options)
        (options.output / f"{part}.md").write_text(text)
        print(text, flush=True)


if __name__ == "__main__":
    main()
