"""The time to the answer of fluxlb beside that of lbmpy, on one core and in double precision.

Only the steps are timed, from the initial data to the answer, and the two codes take turns.

- For fluxlb that is the `seconds` of its report. It includes the health checks and a probe of one
  value at the times at which the error is measured, but not the start of the process or the set-up.
- For lbmpy it is one call of a compiled loop over its vectorised kernel and its periodic copies or
  boundary kernels. Code generation, compilation and the set-up are left out.

The errors come from the search, whose runs take the same steps and write the velocity.
"""

import statistics
from pathlib import Path

from peers import lbmpy_runs
from peers.fluxlb_runs import Fluxlb
from peers.problems import CAVITY, VORTEX, VORTEX_3D, Problem
from peers.search import Answer, Ladder, Search
from run_solver import SolverFailed
from speed.solvers import table

VORTEX_RUNGS = range(88, 161, 4), (24, 20, 18, 16, 14, 13, 12, 11, 10, 9, 8)
CAVITY_RUNGS = range(92, 129, 4), (2.5, 2, 1.75, 1.5, 1.25)

# What fluxlb tries, and what lbmpy does.
LADDERS = {
    VORTEX: (
        [Ladder(*VORTEX_RUNGS)],
        [Ladder(*VORTEX_RUNGS, collision=name) for name in ("central_moment", "srt")],
    ),
    VORTEX_3D: (
        [Ladder([96], [10])],
        [Ladder([96], [10], collision=name) for name in ("central_moment", "srt")],
    ),
    CAVITY: (
        [Ladder([64, 72], [4, 3], stretch=1.4), Ladder([64, 72], [4], stretch=1.2)],
        [Ladder(*CAVITY_RUNGS, collision=f"incompressible {name}") for name in ("central_moment", "mrt")],
    ),
}
ENERGY_TOLERANCE = 2e-4


def row(problem: Problem, code: str, answer: Answer, timings: list[tuple[int, float]]) -> list[str]:
    flow, setting = answer.flow, answer.setting
    method = f"stretch {setting.stretch}" if setting.stretch else ""
    method += f"`{setting.collision}`, `{setting.streaming}`" if setting.collision else ""
    grid = f"{setting.cells}{'³' if len(flow.velocity) == 3 else '²'}"
    speed = f"{setting.sound_speed:g} ({1 / setting.sound_speed:.2g})"
    seconds = statistics.median(seconds for _, seconds in timings)
    end = flow.intervals * flow.interval
    error = f"{answer.error:.2e}" + (", over the target" if answer.error > problem.target else "")
    return [problem.name, code, method, grid, speed, f"{end:.3g}", str(timings[0][0]), error, f"{seconds:.3g}"]


def compare_energies(own: Answer, peer: Answer) -> str:
    text = f"The kinetic energy in 3D falls from 0.125 to {own.energy:.6f} in fluxlb, and to {peer.energy:.6f} in lbmpy."
    if not abs(own.energy / peer.energy - 1) <= ENERGY_TOLERANCE:
        raise SolverFailed(f"{text} These differ by more than {ENERGY_TOLERANCE} of it.")
    return f"\n{text}\n"


def measure(solvers: Path, repeats: int, output: Path, python: Path | None) -> str:
    rows, remark, cache = [], "", output / "peers_search.json"
    with lbmpy_runs.started(python or lbmpy_runs.install(output / "peers_venv")) as lbmpy:
        fluxlb = Fluxlb(solvers)
        for problem, (own_ladders, peer_ladders) in LADDERS.items():
            peer = Search(lbmpy, problem, cache).best(peer_ladders)
            own = Search(fluxlb, problem, cache).best(own_ladders)
            if problem is VORTEX_3D:
                remark = compare_energies(own, peer)
            pairs = [(fluxlb.time(own.flow, own.setting), lbmpy.time(peer.flow, peer.setting)) for _ in range(repeats)]
            ratios = [first[1] / second[1] for first, second in pairs]
            ratio = f"{statistics.median(ratios):.1f} ({min(ratios):.1f}–{max(ratios):.1f})"
            rows.append(row(problem, fluxlb.name, own, [first for first, _ in pairs]) + [ratio])
            rows.append(row(problem, lbmpy.name, peer, [second for _, second in pairs]) + [""])
    heading = ["Problem", "Code", "Method", "Grid", "Sound speed (Mach)", "Until t", "Steps", "Error", "Seconds", "Over lbmpy's"]
    return table(heading, rows) + remark
