"""Channel flows of fluids that are not Newtonian."""

import numpy as np

from benchmark import Array, Check, Result, Runner, curve


def channel_profile(x: Array, index: float, yield_stress: float) -> Array:
    """The stress is known, so the shear rate follows from the fluid's law, and is integrated."""
    rate = np.concatenate([[0], np.geomspace(1e-6, 20, 200_000)])
    viscosity = 0.1 * (1 + 25 * rate**2) ** ((index - 1) / 2) + yield_stress / np.hypot(rate, 0.05)
    place = viscosity * rate / 0.1
    fall = np.concatenate([[0], np.cumsum(np.diff(place) * (rate[1:] + rate[:-1]) / 2)])
    return np.asarray(np.interp(0.5, place, fall) - np.interp(np.abs(x), place, fall))


def carreau_channel(runner: Runner) -> Result:
    fluids = {"index 0.5": (0.5, 0.0), "index 1.5": (1.5, 0.0), "yield stress": (1.0, 0.015)}
    ladder = [24, 48] if runner.coarse else [24, 48, 96]
    curves, checks = [], []
    for name, (index, yield_stress) in fluids.items():
        fluid = f"parameters.n={index}", f"parameters.yield={yield_stress}", "parameters.rate_plug=0.05"
        errors = []
        for cells in ladder:
            runner.run("generalised_newtonian", *fluid, *runner.strip(1, cells))
            last = runner.table("last")
            exact = channel_profile(last["x"], index, yield_stress)
            errors.append(np.abs(last["u_y"] - exact).max() / exact.max())
        curves += [curve(name, last["x"], last["u_y"]), curve("", last["x"][::6], exact[::6], "k.")]
        checks.append(Check(f"{name}: largest error", errors[-1], runner.limit(1e-3, 4e-3)))
        checks.append(Check(f"{name}: order", np.log2(errors[-2] / errors[-1]), 0.2, 2))
    return Result("Generalised Newtonian channel", "x", "velocity", curves, checks)


def oldroyd_start(t: Array) -> Array:
    """The velocity in the middle. Each cosine across the channel is a damped oscillator."""
    solvent, polymer, relaxation, force = 0.02, 0.08, 4, 0.1
    velocity = np.zeros_like(t)
    for m in range(200):
        k = (2 * m + 1) * np.pi
        system = np.array([[-solvent * k * k, -k], [polymer * k / relaxation, -1 / relaxation]])
        steady = -np.linalg.solve(system, [4 * force * (-1) ** m / k, 0])
        rates, modes = np.linalg.eig(system)
        weights = modes[0] * np.linalg.solve(modes, steady)
        velocity += steady[0] - (np.exp(np.outer(t, rates)) @ weights).real
    return velocity


def oldroyd_channel(runner: Runner) -> Result:
    runner.run_case("oldroyd_b", *runner.strip(1, 32))
    last, middle = runner.table("last"), runner.table("middle")
    t, exact, x = middle["t"], oldroyd_start(middle["t"]), last["x"]
    limit = runner.limit(1.5e-3, 6e-3)
    pairs = {
        "velocity in the middle": (middle["u_y"], exact),
        "steady velocity": (last["u_y"], (0.25 - x * x) / 2),
        "steady shear stress": (last["tau_xy"], -0.08 * x),
        "steady normal stress": (last["tau_yy"], 2 * 4 * 0.08 * x * x),
    }
    checks = [
        Check(f"largest error of the {name}", np.abs(found - true).max() / np.abs(true).max(), limit)
        for name, (found, true) in pairs.items()
    ]
    curves = [curve("fluxlb", t[:80], middle["u_y"][:80]), curve("exact", t[:80:3], exact[:80:3], "k.")]
    return Result("Oldroyd-B channel", "t", "velocity in the middle", curves, checks)
