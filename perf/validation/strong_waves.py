"""Blasts, oblique shocks and magnetic shocks."""

from typing import Callable

import numpy as np
import numpy.typing as npt

import finite_volume
from benchmark import Array, Check, Curve, Result, Runner, curve
from shocks import root

# resistive_mhd stands in for ideal_mhd with these.
MHD: dict[str, list[str]] = {"ideal_mhd": [], "resistive_mhd": ["parameters.mu=0", "parameters.K=0", "parameters.eta=0"]}

State = Callable[[Array], list[npt.ArrayLike]]  # rho, u, v, p, and any of B_x and B_y


def stacked(rows: list[npt.ArrayLike], like: Array) -> Array:
    rows += [0] * (7 - len(rows))
    return np.array([np.broadcast_to(row, like.shape) for row in rows], dtype=float)


def reference_density(x: Array, state: State, gamma: float, end: float, ends: str) -> Array:
    """By finite volumes on five times as many cells, as a mean over each of these."""
    spacing = (x[1] - x[0]) / 5
    fine = x[0] + spacing * (np.arange(5 * len(x)) - 2)
    rho = finite_volume.solve(stacked(state(fine), fine), gamma, spacing, end, ends)[0]
    mean: Array = rho.reshape(-1, 5).mean(axis=1)
    return mean


def compared(title: str, x: Array, rho: Array, reference: Array, limit: float) -> Result:
    curves = [curve("fluxlb", x, rho), curve("finite volumes", x, reference, "k:")]
    check = Check("L1 error of the density", np.abs(rho - reference).mean(), limit)
    return Result(title, "x", "density", curves, [check])


def shu_osher(runner: Runner) -> Result:
    def state(x: Array) -> list[npt.ArrayLike]:
        rho = np.where(x < -4, 3.857143, 1 + 0.2 * np.sin(5 * x))
        return [rho, np.where(x < -4, 2.629369, 0), 0, np.where(x < -4, 31 / 3, 1)]

    runner.run("euler_1d")
    last = runner.table("last")
    reference = reference_density(last["x"], state, 1.4, 1.8, "open")
    return compared("Shu and Osher's problem", last["x"], last["rho"], reference, 0.03)


def woodward_colella(runner: Runner) -> Result:
    def state(x: Array) -> list[npt.ArrayLike]:
        return [1, 0, 0, np.where(x < 0.1, 1000, np.where(x > 0.9, 100, 0.01))]

    steps = runner.run("euler_1d")
    last = runner.table("last")
    reference = reference_density(last["x"], state, 1.4, 0.038, "wall")
    result = compared("Woodward and Colella", last["x"], last["rho"], reference, 0.11)
    result.checks += [Check("peak density", last["rho"].max(), 1.25, 6.45), Check("steps", steps, 2500)]
    return result


def brio_wu(runner: Runner) -> Result:
    def state(x: Array) -> list[npt.ArrayLike]:
        left = x < 0.5
        return [np.where(left, 1, 0.125), 0, 0, np.where(left, 1, 0.1), 0.75, np.where(left, 1, -1)]

    x = (np.arange(400) + 0.5) / 400
    reference = reference_density(x, state, 2, 0.1, "open")
    curves, checks = [curve("finite volumes", x, reference, "k:")], []
    for solver, settings in MHD.items():
        runner.run(solver, *settings)
        rho = runner.table("last")["rho"]
        curves.append(curve(solver, x, rho))
        checks.append(Check(f"L1 error of the density, `{solver}`", np.abs(rho - reference).mean(), 4e-3))
    return Result("Brio and Wu's tube", "x", "density", curves, checks)


def orszag_tang_ideal(runner: Runner) -> Result:
    cells = 64 if runner.coarse else 128
    finer = cells if runner.coarse else 2 * cells
    x, y = np.meshgrid(*[2 * np.pi * (np.arange(finer) + 0.5) / finer] * 2, indexing="ij")
    field = 1 / np.sqrt(4 * np.pi)
    state: list[npt.ArrayLike] = [25 / (36 * np.pi), -np.sin(y), np.sin(x), 5 / (12 * np.pi)]
    state += [-field * np.sin(y), field * np.sin(2 * x)]
    fine = finite_volume.solve(stacked(state, x), 5 / 3, 1 / finer, 0.5, "periodic")[0]
    reference = fine.reshape(cells, finer // cells, cells, -1).mean(axis=(1, 3)).T.ravel()

    curves: list[Curve] = []
    checks = []
    for solver, settings in MHD.items():
        runner.run(solver, *settings, f"domain.cells={cells},{cells}")
        last, extrema = runner.table("last"), runner.table("extrema")
        largest = np.maximum(extrema["div_B.max"], -extrema["div_B.min"])
        curves.append(curve(solver, extrema["t"], largest / (field * cells)))
        error = np.abs(last["rho"] - reference).mean() / reference.mean()
        divergence = np.abs(last["div_B"]).mean() / (field * cells)
        checks.append(Check(f"relative L1 error of the density, `{solver}`", error, runner.limit(0.03, 0.06)))
        checks.append(Check(f"mean size of Δx div B / B₀, `{solver}`", divergence, 0.02))
    return Result("Ideal Orszag-Tang vortex", "t", "largest Δx div B / B₀", curves, checks)


def sedov(runner: Runner) -> Result:
    steps = runner.run("euler")
    last = runner.table("last")
    rings = np.round(128 * np.hypot(last["x"], last["y"])).astype(int)
    rho = (np.bincount(rings, last["rho"])[1:64] / np.bincount(rings)[1:64]).astype(float)
    radius = np.arange(1, 64) / 128
    behind = slice(None, rho.argmax() - 1, -1)
    front = float(np.interp((1 + rho.max()) / 2, np.maximum.accumulate(rho[behind]), radius[behind]))
    exact = 1.004 * np.sqrt(0.1)
    curves = [curve("fluxlb", radius, rho), curve("exact front", [exact] * 2, [1, 6], "k:")]
    checks = [Check("radius of the front", front, 0.03, exact, relative=True), Check("steps", steps, 900)]
    return Result("Sedov's blast", "radius", "density", curves, checks)


def wedge(runner: Runner) -> Result:
    def turn(angle: float) -> float:
        excess = 4 * np.sin(angle) ** 2 - 1
        return float(np.arctan(2 / np.tan(angle) * excess / (4 * (1.4 + np.cos(2 * angle)) + 2)))

    angle = root(lambda angle: turn(angle) - np.pi / 12, np.pi / 6, np.pi / 3)
    ratio = 1 + 7 / 6 * (4 * np.sin(angle) ** 2 - 1)
    runner.run_case("euler", "domain.cells=60,50")
    last = runner.table("last")
    x, y = np.unique(last["x"]), np.unique(last["y"])
    p = last["p"].reshape(len(y), len(x))
    rows = (y > 0.3) & (y < 0.9)
    fronts = [np.interp((1 + ratio) / 2, np.fmax.accumulate(row), x) for row in p[rows]]
    found = np.degrees(np.arctan(np.polyfit(fronts, y[rows], 1)[0]))
    behind = np.median(p[(y > 0.35) & (y < 0.7)][:, x > 1.3])
    checks = [
        Check("angle of the shock, in degrees", found, runner.limit(0.5, 1), np.degrees(angle)),
        Check("pressure ratio", float(behind), 0.01, ratio, relative=True),
    ]
    exact = curve("exact", 0.4 + y[rows] / np.tan(angle), y[rows], "k:")
    return Result("Wedge at Mach 2", "x", "y of the shock", [curve("fluxlb", fronts, y[rows]), exact], checks)
