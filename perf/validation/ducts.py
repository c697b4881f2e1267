"""Steady flows past a step and through an array of cylinders."""

import numpy as np

import published
from benchmark import Check, Result, Runner, curve


def backward_step(runner: Runner) -> Result:
    runner.run_case("navier_stokes", "domain.cells=360,24", "parameters.c_s=5", "time.end=250")
    last, probe = runner.table("last"), runner.table("middle")
    x = np.unique(last["x"])
    # A parabola through the wall and the first two rows gives the slope there.
    first, second = last["u_x"].reshape(-1, len(x))[:2]
    shear = (9 * first - second) / (3 * (x[1] - x[0]))
    i = np.flatnonzero((shear < 0) & (x < 9))[-1]
    length = float(np.interp(0, shear[i : i + 2], x[i : i + 2]))
    checks = [
        Check("reattachment", length, runner.limit(0.03, 0.08), published.REATTACHMENT, relative=True),
        Check("swing of u_y over the last 20 time units", float(np.ptp(probe["u_y"][-20:])), 5e-3),
    ]
    curves = [curve("fluxlb", x, shear), curve("Gartling", published.REATTACHMENT, 0, "k.")]
    return Result("Backward step, Re 800", "x", "shear on the lower wall", curves, checks)


def cylinder_array(runner: Runner) -> Result:
    fractions = [0.1, 0.5] if runner.coarse else list(published.ARRAY_DRAG)
    found, checks = [], []
    for fraction in fractions:
        runner.run("navier_stokes", f"solid.fibre.shape.radius={np.sqrt(fraction / np.pi)}")
        found.append(runner.table("totals")["rhou_x"][-1])
        exact = 1 / published.ARRAY_DRAG[fraction]
        checks.append(Check(f"permeability at {fraction:.0%} solid", found[-1], 0.01, exact, relative=True))
    drag = published.ARRAY_DRAG
    curves = [curve("fluxlb", fractions, 1 / np.array(found)), curve("Sangani and Acrivos", list(drag), list(drag.values()), "k.")]
    return Result("Array of cylinders", "solid fraction", "drag", curves, checks)
