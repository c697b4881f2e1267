#!/usr/bin/env python3
"""Compiles cell updates with nvcc and holds ptxas' registers and spills against their targets.

Needs neither a GPU, nor Kokkos, nor a build of fluxlb. Exits 1 if the update of one cell takes
more registers than its limit, or if it spills more, alone or in a loop like Kokkos'.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

# Registers per thread on sm_86 in Kummerländer, Bukreev and Krause's paper.
TARGETS = {
    "adr": {"float": 40, "double": 40},
    "allen_cahn": {"float": 40, "double": 40},
    "navier_stokes": {"float": 86, "double": 86},
    "resistive_mhd": {"float": 208, "double": 208},
    "hcnsf": {"float": 236, "double": 254},
}

# Regression pins, as registers and spilled bytes, for the kernels that miss those. A cell holds all
# of its changes until the sensor and the limiter have given their share.
PINS = {
    ("navier_stokes", "corrected", "double"): (112, 0),
    ("resistive_mhd", "corrected", "double"): (255, 192),
    ("hcnsf", "corrected", "double"): (255, 416),
}

# By their spelling in a mangled name.
SCHEMES = {"0": "corrected", "1": "bgk"}
PRECISIONS = {"f": "float", "d": "double"}

REPORT = re.compile(
    r"Function properties for _ZN6fluxlb14collide_streamILNS_6SchemeE(\d)E([fd])Lb([01])"
    r".*?(\d+) bytes spill stores.*?Used (\d+) registers",
    re.DOTALL,
)


@dataclass(frozen=True)
class Kernel:
    system: str
    scheme: str
    precision: str
    registers: int
    registers_in_loop: int
    spills: int

    @property
    def target(self) -> int | None:
        return TARGETS.get(self.system, {}).get(self.precision)

    @property
    def misses(self) -> bool:
        return self.target is not None and (self.registers > self.target or self.spills > 0)

    @property
    def fails(self) -> bool:
        registers, spills = PINS.get((self.system, self.scheme, self.precision), (0, 0))
        return self.misses and (self.registers > registers or self.spills > spills)


def lay_out_headers(include: Path) -> None:
    (include / "fluxlb").mkdir()
    for room in ("dsl", "backends", "apps"):
        (include / "fluxlb" / room).symlink_to(ROOT / room)
    (include / "fluxlb/fluxlb.hpp").symlink_to(ROOT / "apps/fluxlb.hpp")
    # A solver's file asks Kokkos only which back end to launch on, and nothing is launched here.
    (include / "Kokkos_Macros.hpp").touch()


def compile_kernels(source: Path, include: Path) -> list[Kernel]:
    command = [
        *"nvcc -std=c++20 -O3 -DNDEBUG -arch=sm_86 -cubin -Xptxas -v".split(),
        *"-expt-relaxed-constexpr --Werror cross-execution-space-call".split(),
        *"-Xcudafe --max_cost_constexpr_call=4000000000".split(),
        *"-Xcudafe --max_depth_constexpr_call=4096".split(),
        f"-I{include}",
        f'-DFLUXLB_SYSTEM_FILE="{source}"',
        f"-o={include / source.stem}.cubin",
        str(HERE / "kernels.cu"),
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    registers, spills = {}, {}
    for scheme, precision, loops, spilled, used in REPORT.findall(done.stderr):
        registers[scheme, precision, loops] = int(used)
        spills[scheme, precision, loops] = int(spilled)
    if done.returncode != 0 or len(registers) != 2 * len(SCHEMES) * len(PRECISIONS):
        sys.exit(f"{done.stdout}{done.stderr}nvcc did not report on every kernel of {source}")
    return [
        Kernel(
            source.stem,
            SCHEMES[scheme],
            PRECISIONS[precision],
            registers[scheme, precision, "0"],
            registers[scheme, precision, "1"],
            max(spills[scheme, precision, loops] for loops in "01"),
        )
        for scheme in SCHEMES
        for precision in PRECISIONS
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "sources",
        nargs="*",
        type=Path,
        default=[ROOT / "systems" / f"{name}.cpp" for name in TARGETS],
        help="solvers' .cpp files (default: the five systems that have targets)",
    )
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)))
    arguments = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        include = Path(folder)
        lay_out_headers(include)
        reports = pool.map(lambda file: compile_kernels(file.resolve(), include), arguments.sources)
        kernels = [kernel for report in reports for kernel in report]

    print("| System | Scheme | Precision | Target | Registers | In a loop | Spilled bytes | |")
    print("|---|---|---|---|---|---|---|---|")
    for k in kernels:
        print(
            f"| {k.system} | {k.scheme} | {k.precision} | {k.target or ''} | {k.registers} "
            f"| {k.registers_in_loop} | {k.spills} | {'failed' if k.fails else 'missed' if k.misses else ''} |"
        )
    return int(any(kernel.fails for kernel in kernels))


if __name__ == "__main__":
    sys.exit(main())
