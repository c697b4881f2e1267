"""Benchmarks of media that jump, and of an atmosphere."""

import math

import numpy as np

from benchmark import Array, Check, Result, Runner, curve

erf = np.vectorize(math.erf)


def melting_exact(x: Array, t: float) -> tuple[Array, float]:
    """The temperature and the front of the similarity solution, for the data of melting.toml."""
    hot, cold, effusivity, wall_diffusivity = 2, -0.25, 20, 0.04

    def contact(front: float) -> float:
        return hot / (1 + 1 / (effusivity * math.erf(front)))

    low, high = 1e-6, 3.0
    for _ in range(60):
        front = (low + high) / 2
        heat = contact(front) / math.erf(front) + cold / math.erfc(front)
        advances = heat * math.exp(-(front**2)) / math.sqrt(math.pi) > front
        low, high = (front, high) if advances else (low, front)
    s = x / (2 * math.sqrt(t))
    wall = contact(front) + (hot - contact(front)) * erf(-s / math.sqrt(wall_diffusivity))
    liquid = contact(front) * (1 - erf(s) / math.erf(front))
    solid = cold * (1 - (1 - erf(s)) / math.erfc(front))
    return np.where(s < 0, wall, np.where(s < front, liquid, solid)), 2 * front * math.sqrt(t)


def melting(runner: Runner) -> Result:
    runner.run("conjugate_heat")
    last, heat = runner.table("last"), runner.table("totals")["H"]
    x = last["x"]
    exact, front = melting_exact(x, 0.1)
    checks = [
        Check("front", last["liquid"][x > 0].sum() * (x[1] - x[0]), 0.005, front, relative=True),
        Check("mean error of the temperature", np.abs(last["Temp"] - exact).mean(), 2e-3),
        Check("change of the enthalpy", abs(heat[-1] / heat[0] - 1), 1e-11),
    ]
    curves = [curve("fluxlb", x, last["Temp"]), curve("exact", x[::8], exact[::8], "k.")]
    return Result("Melting at a hot wall", "x", "temperature", curves, checks)


def layered_sound(runner: Runner) -> Result:
    runner.run("acoustics")
    last, energy = runner.table("last"), runner.table("totals")["energy"]
    x, p = last["x"], last["p"]
    checks = [
        Check("reflected height", p[x < 2].max(), 0.01, 7 / 9, relative=True),
        Check("transmitted height", p[x > 2].max(), 0.01, 16 / 9, relative=True),
        Check("change of the energy", abs(energy[-1] / energy[0] - 1), 2e-3),
    ]
    curves = [curve("fluxlb", x, p), curve("exact", [1.5, 2.5], [7 / 9, 16 / 9], "k.")]
    return Result("Sound at a layer", "x", "pressure", curves, checks)


def rayleigh_taylor_rate(cells: int = 400) -> float:
    """The largest eigenvalue of the linearised gas of rayleigh_taylor.toml, on a staggered grid.

    The unknowns are the displacement along x in the cells, and along y between them.
    """
    k, h = 2 * np.pi, 2 / cells
    y = -1 + h * (np.arange(cells) + 0.5)
    rho = 1.5 + 0.5 * np.tanh(y / 0.05)
    p = 5 - 1.5 * y - 0.025 * np.log(np.cosh(y / 0.05))
    upper, lower = np.eye(cells, cells - 1), np.eye(cells, cells - 1, -1)
    slope, mean = (upper - lower) / h, (upper + lower) / 2
    rho_between = mean.T @ rho
    pressure = np.hstack([np.diag(-1.4 * k * p), rho[:, None] * mean - 1.4 * p[:, None] * slope])
    density = -np.hstack([np.diag(k * rho), slope * rho_between])
    force = np.vstack([k * pressure, slope.T @ pressure - mean.T @ density])
    rates = np.linalg.eigvals(force / np.concatenate([rho, rho_between])[:, None])
    return math.sqrt(rates.real.max())


def rayleigh_taylor(runner: Runner) -> Result:
    runner.run_case("euler", "domain.cells=52,208")
    extrema = runner.table("extrema")
    t, size = extrema["t"], np.log(extrema["u_y.max"])
    rate = rayleigh_taylor_rate()
    found = np.polyfit(t[t >= 3], size[t >= 3], 1)[0]
    curves = [curve("fluxlb", t, size), curve("linear", t[::5], size[-1] + rate * (t[::5] - 5), "k.")]
    check = Check("growth rate", found, 0.01, rate, relative=True)
    return Result("Rayleigh-Taylor instability", "t", "log of the peak velocity", curves, [check])
