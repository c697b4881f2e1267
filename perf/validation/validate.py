#!/usr/bin/python3
"""Runs the cases of apps/cases, and compares each with its published or exact result."""

import argparse
import dataclasses
import json
import sys
from functools import partial
from pathlib import Path
from typing import Callable

import complex_fluids
import ducts
import free_streams
import media
import phase_fields
import shocks
import strong_waves
import symmetric
import vortices
import walls
from benchmark import Check, Curve, Result, Runner
from run_solver import SOLVERS, SolverFailed

BENCHMARKS: dict[str, Callable[[Runner], Result]] = {
    "cavity_re100": partial(walls.cavity, reynolds=100),
    "cavity_re1000": partial(walls.cavity, reynolds=1000),
    "cavity_stretched": partial(walls.cavity, reynolds=1000, stretched=True),
    "cylinder_re20": walls.cylinder_drag,
    "cylinder_re100": walls.cylinder_shedding,
    "heated_cavity_ra1e4": partial(walls.heated_cavity, rayleigh="1e4"),
    "heated_cavity_ra1e5": partial(walls.heated_cavity, rayleigh="1e5"),
    "heated_cavity_ra1e6": partial(walls.heated_cavity, rayleigh="1e6"),
    "backward_step": ducts.backward_step,
    "cylinder_array": ducts.cylinder_array,
    "brinkman": walls.brinkman,
    "taylor_green_re100": partial(vortices.taylor_green_peak, reynolds=100),
    "taylor_green_re400": partial(vortices.taylor_green_peak, reynolds=400),
    "taylor_green_re1600": vortices.taylor_green_turbulent,
    "large_eddy_re1600": vortices.large_eddies,
    "orszag_tang": vortices.orszag_tang,
    "sod": shocks.sod,
    "toro_2": shocks.toro_2,
    "toro_3": shocks.toro_3,
    "leblanc": shocks.leblanc,
    "noh": shocks.noh,
    "shu_osher": strong_waves.shu_osher,
    "woodward_colella": strong_waves.woodward_colella,
    "sedov": strong_waves.sedov,
    "wedge": strong_waves.wedge,
    "brio_wu": strong_waves.brio_wu,
    "orszag_tang_ideal": strong_waves.orszag_tang_ideal,
    "dam_break": shocks.dam_break,
    "dry_bed": shocks.dry_bed,
    "melting": media.melting,
    "layered_sound": media.layered_sound,
    "rayleigh_taylor": media.rayleigh_taylor,
    "carreau_channel": complex_fluids.carreau_channel,
    "oldroyd_channel": complex_fluids.oldroyd_channel,
    "spinodal": phase_fields.spinodal,
    "drop": phase_fields.drop,
    "blasius": free_streams.blasius,
    "free_cylinder_re40": free_streams.cylinder_drag,
    "free_cylinder_re100": free_streams.cylinder_shedding,
    "sphere_re100": free_streams.sphere_drag,
    "womersley": symmetric.pipe,
    "sedov_spherical": symmetric.sedov,
    "alfven_wave": symmetric.alfven_wave,
}


def table(results: list[Result]) -> str:
    lines = ["| Case | Figure | fluxlb | Reference | Error | Limit | Met |", "|---" * 7 + "|"]
    for result in results:
        for check in result.checks:
            style = ".2%" if check.relative else ".0f" if check.limit >= 100 else ".2g"
            shown = [f"{x:.4g}" if check.reference else "" for x in (check.value, check.reference)]
            cells = [result.title, check.name, *shown, format(check.error(), style)]
            cells += [format(check.limit, style), "yes" if check.passed() else "**no**"]
            lines.append("| " + " | ".join(cells) + " |")
    return "\n".join(lines) + "\n"


def load(file: Path) -> Result:
    result = json.loads(file.read_text(encoding="utf-8"))
    result["curves"] = [Curve(**curve) for curve in result["curves"]]
    result["checks"] = [Check(**check) for check in result["checks"]]
    return Result(**result)


def summarise(output: Path) -> None:
    """Of every result in `output`, so that the cases can be run a few at a time."""
    import plots  # the tests do without Matplotlib

    files = [output / f"{name}.json" for name in BENCHMARKS]
    results = [load(file) for file in files if file.exists()]
    if results:
        (output / "validation.md").write_text(table(results), encoding="utf-8")
        plots.draw(results, output / "validation.png")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog="cases: " + ", ".join(BENCHMARKS))
    parser.add_argument("cases", nargs="*", default=list(BENCHMARKS), help="all by default")
    parser.add_argument("--coarse", action="store_true", help="small grids, with wider limits")
    parser.add_argument("--solvers", type=Path, default=SOLVERS, help="the built systems' folder")
    parser.add_argument("--output", type=Path, default="validation_out", help="the results' folder")
    parser.add_argument("--no-summary", action="store_true", help="write no table and no picture")
    arguments = parser.parse_args()
    for name in arguments.cases:
        if name not in BENCHMARKS:
            parser.error(f"no case is called {name}; there are {', '.join(BENCHMARKS)}")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    results = []
    for name in arguments.cases:
        saved = arguments.output / f"{name}.json"
        saved.unlink(missing_ok=True)
        runner = Runner(name, arguments.solvers, arguments.output / name, arguments.coarse)
        try:
            results.append(BENCHMARKS[name](runner))
        except (SolverFailed, OSError) as error:
            print(f"{name} did not finish: {error}", file=sys.stderr)
            continue
        saved.write_text(json.dumps(dataclasses.asdict(results[-1])), encoding="utf-8")
    print(table(results), end="")
    if not arguments.no_summary:
        summarise(arguments.output)
    passed = all(check.passed() for result in results for check in result.checks)
    return 0 if passed and len(results) == len(arguments.cases) else 1


if __name__ == "__main__":
    sys.exit(main())
