"""Benchmarks of viscous flow between walls."""

import numpy as np

import published
from benchmark import Array, Check, Curve, Result, Runner, curve


def level(label: str, t: Array, value: float) -> Curve:
    return curve(label, t[[0, -1]], [value, value], "k:")


def cubic(at: float, centres: Array, values: Array) -> Array:
    """Between cell centres, along the first axis. Lines would blunt the peaks."""
    nearest = np.argsort(np.abs(centres - at))[:4]
    constant_term: Array = np.polyfit(centres[nearest] - at, values[nearest], 3)[-1]
    return constant_term


def cavity(runner: Runner, reynolds: int, stretched: bool = False) -> Result:
    if reynolds == 100:
        runner.run_case("navier_stokes", "domain.cells=32,32")
        credit, u, v = "Ghia et al.", published.GHIA_U, published.GHIA_V
        limit = runner.limit(0.01, 0.015)
    else:
        runner.run_case("navier_stokes", "domain.cells=32,32" if stretched else "domain.cells=64,64", "c_s=5", "time.end=35")
        credit, u, v = "Botella and Peyret", published.BOTELLA_U, published.BOTELLA_V
        limit = runner.limit(0.006, 0.028 if stretched else 0.024)
    last = runner.table("last")
    s = np.unique(last["x"])
    vertical = cubic(0.5, s, last["u_x"].reshape(len(s), -1).T)
    horizontal = cubic(0.5, s, last["u_y"].reshape(len(s), -1))
    u_error = np.array([cubic(y, s, vertical) for y in published.CAVITY_Y]) - u
    v_error = np.array([cubic(x, s, horizontal) for x in published.CAVITY_X]) - v
    curves = [
        curve("u(0.5, s)", s, vertical),
        curve("v(s, 0.5)", s, horizontal),
        curve(credit, published.CAVITY_Y + published.CAVITY_X, u + v, "k."),
    ]
    checks = [
        Check("largest error of u", np.abs(u_error).max(), limit),
        Check("largest error of v", np.abs(v_error).max(), limit),
    ]
    title = f"Lid-driven cavity, Re {reynolds}" + (", stretched" if stretched else "")
    return Result(title, "s", "velocity", curves, checks)


def heated_cavity(runner: Runner, rayleigh: str) -> Result:
    cells = {"1e4": 24, "1e5": 36, "1e6": 56}[rayleigh]
    runner.run_case("boussinesq", f"domain.cells={cells},{cells}", "c_s=2")
    fluxes = runner.table("fluxes")
    t, reference = fluxes["t"], published.NUSSELT[rayleigh]
    nusselt = (fluxes["x_max.heat"] - fluxes["x_min.heat"]) / 2 * np.sqrt(0.71 * float(rayleigh))
    mean = nusselt[t > 0.9 * t[-1]].mean()
    curves = [curve("fluxlb", t, nusselt), level("Hortmann et al.", t, reference)]
    check = Check("Nusselt number", mean, runner.limit(0.005, 0.01), reference, relative=True)
    return Result(f"Heated cavity, Ra {rayleigh}", "t", "Nusselt number", curves, [check])


def cylinder_drag(runner: Runner) -> Result:
    runner.run_case("navier_stokes", "domain.cells=220,41")
    fluxes = runner.table("fluxes")
    t, drag = fluxes["t"], 2 * fluxes["cylinder.rhou_x"] / (0.1 * 0.2**2)
    late = drag[t > 0.6 * t[-1]]
    # The taper keeps what is left of the start's sound out of the mean.
    mean, reference = float(np.average(late, weights=np.hanning(len(late)))), published.DRAG
    curves = [curve("fluxlb", t, drag), level("Nabh", t, reference)]
    check = Check("drag coefficient", mean, runner.limit(0.01, 0.05), reference, relative=True)
    return Result("Cylinder, Re 20", "t", "drag coefficient", curves, [check])


def cylinder_shedding(runner: Runner) -> Result:
    runner.run_case("navier_stokes", "domain.size=1.2,0.41", "domain.cells=240,82", "c_s=10", "time.end=6.5")
    fluxes = runner.table("fluxes")
    t, lift = fluxes["t"], 2 * fluxes["cylinder.rhou_y"] / 0.1
    rising = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[-4:]
    zeros = t[rising] - lift[rising] * np.diff(t)[rising] / np.diff(lift)[rising]
    strouhal = 0.1 / np.diff(zeros).mean()
    peak = np.mean([lift[start:end].max() for start, end in zip(rising, rising[1:])])
    curves = [curve("fluxlb", t, lift), level("FeatFlow's peak", t, published.PEAK_LIFT)]
    checks = [
        Check("Strouhal number", strouhal, runner.limit(0.015, 0.04), published.STROUHAL, True),
        Check("peak lift", float(peak), runner.limit(0.04, 0.1), published.PEAK_LIFT, True),
    ]
    return Result("Cylinder, Re 100", "t", "lift coefficient", curves, checks)


def brinkman(runner: Runner) -> Result:
    ladder = [16, 32] if runner.coarse else [32, 64, 128]
    errors = []
    for cells in ladder:
        runner.run("hcnsf", f"domain.cells=2,{cells},2", f"domain.size={2 / cells},1,{2 / cells}")
        last = runner.table("last")
        exact = 0.1 * (1 - np.cosh(last["y"] / 0.1) / np.cosh(5))
        errors.append(np.linalg.norm(last["u_x"] - exact) / np.linalg.norm(exact))
    order = -np.polyfit(np.log(ladder), np.log(errors), 1)[0]
    y, first = np.unique(last["y"], return_index=True)
    curves = [curve("fluxlb", y, last["u_x"][first]), curve("exact", y, exact[first], "k:")]
    checks = [
        Check("order", order, runner.limit(0.1, 0.2), 2),
        Check(f"relative L2 error on {cells} cells", float(errors[-1]), runner.limit(1e-3, 1e-2)),
    ]
    return Result("Brinkman channel", "y", "u", curves, checks)
