"""Benchmarks of diffuse interfaces."""

import numpy as np

from benchmark import Array, Check, Result, Runner, curve


def spinodal_spectral(side: float, end: float, cells: int) -> Array:
    """spinodal.toml in a cosine series, by Cox and Matthews' second-order exponential steps."""
    modes, step = round(1.6 * side), 0.02
    k = np.pi * np.arange(modes) / side

    def cosines(count: int) -> Array:
        return np.asarray(np.cos(np.outer((np.arange(count) + 0.5) * side / count, k)))

    x, y = np.meshgrid(*[(np.arange(modes) + 0.5) * side / modes] * 2)
    waves = np.cos(0.105 * x) * np.cos(0.11 * y) + (np.cos(0.13 * x) * np.cos(0.087 * y)) ** 2
    waves += np.cos(0.025 * x - 0.15 * y) * np.cos(0.07 * x - 0.02 * y)
    back = cosines(modes)
    forth = np.linalg.inv(back)
    square = np.add.outer(k * k, k * k)

    def nonlinear(series: Array) -> Array:
        c = back @ series @ back.T - 0.5
        return np.asarray(-5 * square * (forth @ (20 * c * (c * c - 0.04)) @ forth.T))

    z = np.minimum(-10 * square**2 * step, -1e-7)
    first, second = step * np.expm1(z) / z, step * (np.expm1(z) - z) / z**2
    series = forth @ (0.5 + 0.01 * waves) @ forth.T
    for _ in range(round(end / step)):
        rate = nonlinear(series)
        guess = np.exp(z) * series + first * rate
        series = guess + second * (nonlinear(guess) - rate)
    return np.asarray(cosines(cells) @ series @ cosines(cells).T)


def spinodal(runner: Runner) -> Result:
    errors = []
    for cells in (50, 100):
        runner.run("cahn_hilliard", "domain.size=50,50", f"domain.cells={cells},{cells}", "time.end=20")
        exact = spinodal_spectral(50, 20, cells).ravel()
        errors.append(float(np.linalg.norm(runner.table("last")["c"] - exact) / np.linalg.norm(exact - 0.5)))
    runner.run_case("cahn_hilliard", "time.end=100")
    totals = runner.table("totals")
    energy = totals["free_energy"]
    checks = [
        Check("error in a corner of side 50, at t = 20", errors[1], 0.015),
        Check("its order", np.log2(errors[0] / errors[1]), 0.2, 2),
        Check("largest rise of the free energy", max(np.diff(energy).max(), 0), 0),
        Check("change of the total", np.ptp(totals["c"]) / totals["c"][0], 1e-11),
    ]
    return Result("Spinodal decomposition", "t", "free energy", [curve("fluxlb", totals["t"], energy)], checks)


def drop(runner: Runner) -> Result:
    runner.run_case("conservative_allen_cahn", "domain.cells=80,80")
    last, total = runner.table("last"), runner.table("totals")["phi"]
    radius = np.hypot(last["x"], last["y"])
    exact = 0.5 + 0.5 * np.tanh(2 * (0.25 - radius) / 0.06)
    checks = [
        Check("L1 error", np.abs(last["phi"] - exact).sum() / exact.sum(), runner.limit(0.01, 0.025)),
        Check("change of the volume", np.ptp(total) / total[0], 1e-11),
    ]
    curves = [curve("fluxlb", radius[::7], last["phi"][::7], ","), curve("exact", radius[::331], exact[::331], "k.")]
    return Result("A carried drop", "radius", "phase", curves, checks)
