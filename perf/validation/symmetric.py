"""Exact solutions in the geometries that have fewer axes than components."""

import numpy as np

import published
from benchmark import Array, Check, Result, Runner, curve


def womersley_profile(r: Array, t: Array, alpha: float) -> Array:
    """The flow beside a wall that moves with sin(2 pi t), by Bessel's integral for I0."""
    angles = (np.arange(64) + 0.5) * np.pi / 64
    waves = np.exp(alpha * np.sqrt(1j) * np.outer(np.append(r, 1), np.cos(angles))).mean(axis=1)
    profile: Array = (waves[:-1] / waves[-1] * np.exp(2j * np.pi * t)).imag
    return profile


def pipe(runner: Runner) -> Result:
    mu, errors = 2 * np.pi / 25, []
    for cells in (16, 32) if runner.coarse else (32, 64):
        runner.run("navier_stokes_axisymmetric", f"domain.cells=1,{cells}")
        last = runner.table("last")
        r, u = last["y"], last["u_x"]
        exact = (1 - r**2) / (4 * mu) + womersley_profile(r, np.full_like(r, 10), 5)
        errors.append(np.abs(u - exact).max())
    curves = [curve("fluxlb", r, u), curve("exact", r, exact, "k:")]
    checks = [
        Check(f"largest error on {cells} cells", errors[1], runner.limit(5e-4, 2e-3)),
        Check("order", np.log2(errors[0] / errors[1]), 0.1, 2),
    ]
    return Result("Poiseuille and Womersley flow", "r", "u", curves, checks)


def sedov(runner: Runner) -> Result:
    runner.run_case("euler_spherical")
    last, energy = runner.table("last"), runner.table("totals")["E"]
    r, rho = last["x"], last["rho"]
    front = slice(rho.argmax(), None)
    radius = float(np.interp(-(rho.max() + 1) / 2, -rho[front][:8], r[front][:8]))
    checks = [
        Check("radius of the front", radius, 0.02, published.SEDOV_RADIUS, relative=True),
        Check("change of the energy", float(np.ptp(energy)), 1e-11),
    ]
    return Result("Sedov's blast in space", "r", "density", [curve("fluxlb", r, rho)], checks)


def alfven_wave(runner: Runner) -> Result:
    errors = []
    for cells in 64, 128:
        runner.run("ideal_mhd_line", f"domain.cells={cells}")
        last = runner.table("last")
        exact = 0.1 * np.exp(2j * np.pi * last["x"])
        errors.append(np.abs(last["B_z"] + 1j * last["B_y"] - exact).max() / 0.1)
    curves = [curve("fluxlb", last["x"], last["B_y"]), curve("exact", last["x"], exact.imag, "k:")]
    checks = [
        Check("largest error on 128 cells, over the amplitude", errors[1], 2e-3),
        Check("order", np.log2(errors[0] / errors[1]), 0.1, 2),
    ]
    return Result("Alfven wave", "x", "B_y", curves, checks)
