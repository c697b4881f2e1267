"""What grid sizes, walls, verification, output and ranks cost, each as a ratio of paired runs."""

import math
import shutil
import statistics
import tempfile
from pathlib import Path

from speed.solvers import SYSTEMS, percent, table, timed

FLOW = """
parameters = { mu = 0.001, c_s = 10 }
domain = { size = [1, 1], cells = [1024, 1024] }
time = { end = 0.02 }
initial = { rho = 1, u = ["0.1 * sin(2 * pi * y)", 0] }
"""
WALLS = """
boundary.x_min = { type = "wall" }
boundary.x_max = { type = "wall" }
boundary.y_min = { type = "wall" }
boundary.y_max = { type = "wall", u = [1, 0] }
"""


def spread(ratios: list[float]) -> str:
    return percent(statistics.median(ratios), min(ratios), max(ratios))


def sizes(solvers: Path, repeats: int) -> str:
    """The share of the roof in float, at 2 GB, at a tenth of that, and at a power of two."""
    rows = []
    for system in SYSTEMS:
        bench = (solvers / system, "bench", "--precision", "float", "--repeats", repeats)
        reports = [timed(*bench).report]
        dimensions = 3 if system == "hcnsf" else 2
        power = 2 ** (dimensions * round(math.log2(reports[0]["cells"]) / dimensions - 0.25))
        reports += [timed(*bench, "--cells", n).report for n in (reports[0]["cells"] // 10, power)]
        rows.append(
            [f"`{system}`"]
            + [f"{r['mlups']:.0f} MLUP/s, {100 * r['share_of_update']:.0f} %" for r in reports]
        )
    return table(["System", "2 GB", "0.2 GB", "A power of two"], rows)


def verification(solvers: Path) -> str:
    """Two lengths of run take out the start and the errors' evaluation."""
    rows = []
    for system in SYSTEMS:
        side, dimensions = (96, 3) if system == "hcnsf" else (1024, 2)
        bare = timed(solvers / system, "bench", "--cells", side**dimensions).report["mlups"]
        steps = round(3e6 * bare / side**dimensions / 2)
        verify = (solvers / system, "verify", "--resolutions", side, "--steps", "20000,0")
        short, long = (timed(*verify, "--end", n / 20000).seconds for n in (1, 1 + steps))
        forced = steps * side**dimensions / (long - short) / 1e6
        rows.append([f"`{system}`", f"{bare / forced:.1f}"])
    return table(["System", "A step of `verify`, in bare steps"], rows)


def cases(solvers: Path, repeats: int) -> str:
    solver = solvers / "navier_stokes"
    with tempfile.TemporaryDirectory() as scratch:
        periodic, cavity = Path(scratch, "periodic.toml"), Path(scratch, "cavity.toml")
        periodic.write_text(FLOW)
        cavity.write_text(FLOW + WALLS)
        rows = []
        for precision in ("float", "double"):

            def speed(case: Path) -> float:
                return float(timed(solver, "run", case, "--precision", precision).report["mlups"])

            ratio = spread([speed(cavity) / speed(periodic) for _ in range(repeats)])
            rows.append([f"Speed of a 1024² cavity over a periodic box, {precision}", ratio])

        large = ("--set", "domain.cells=4096,4096", "--set", "time.end=1e-5", "--precision", "float")
        peak = timed(solver, "run", cavity, *large, "--output", Path(scratch, "out")).peak_bytes
        rows.append(["Peak memory over the populations, 4096², float, with output", f"{peak / (4096**2 * 60):.2f}"])
    return table(["Measure", "Result"], rows)


def stretched(solvers: Path, repeats: int) -> str:
    """The speed of a periodic box whose cells are not cubes, over that of one whose cells are."""
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        case = Path(scratch, "case.toml")
        for system, initial in ("adr", "c = 1"), ("navier_stokes", "rho = 1, u = 0"), ("euler", "rho = 1, p = 1, u = 0"):
            case.write_text(f"domain = {{ size = [1, 1], cells = [1024, 1024] }}\ninitial = {{ {initial} }}\n")
            row = [f"`{system}`"]
            for precision in ("float", "double"):
                run = (solvers / system, "run", case, "--precision", precision)
                step = timed(*run, "--set", "time.end=0").report["step"]

                def speed(height: float) -> float:
                    settings = ("--set", f"time.end={100 * step}", "--set", f"domain.size=1,{height}")
                    return float(timed(*run, *settings).report["mlups"])

                row.append(spread([speed(2) / speed(1) for _ in range(repeats)]))
            rows.append(row)
    return table(["System", "float", "double"], rows)


def ranks(solvers: Path, repeats: int) -> str:
    if shutil.which("mpirun") is None:
        return "There is no mpirun.\n"
    rows = []
    for system, side, dimensions in (("navier_stokes", 2048, 2), ("hcnsf", 128, 3)):
        bench = (solvers / system, "bench", "--cells", side**dimensions, "--repeats", 3)
        pairs = [(timed(*bench, ranks=2, threads=1).report, timed(*bench, threads=2).report) for _ in range(repeats)]
        small = timed(solvers / system, "bench", "--cells", 8**dimensions, "--repeats", 1, ranks=2, threads=1).report
        ratio = spread([split["mlups"] / whole["mlups"] for split, whole in pairs])
        seconds = statistics.median(split["halo_seconds"] for split, _ in pairs)
        sent = 2 * side ** (dimensions - 1) * small["scalars"] * 8
        rows.append([f"`{system}`, {side} a side", ratio, f"{1e6 * small['halo_seconds']:.0f}", f"{sent / seconds / 1e9:.1f}"])
    return table(["Double precision", "2 ranks over 2 threads", "Latency, µs", "Halo, GB/s"], rows)
