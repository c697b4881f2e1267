"""Noise on a uniform state does not grow, whatever the system, the boundaries and the flow.

Each draw is seeded. FLUXLB_DRAWS asks for more of them.
"""

import itertools
import os
import random
import unittest

import numpy as np
from support.solvers import SolverTest, box, faces

NOISE = 1e-7
ALFVEN = 0.4
GAS = {"rho": 1, "p": 1 / 1.4}
MAGNETIC = {"rho": 1, "p": 0.6}

# Dimensions, the state but for the velocity, fixed parameters, diffusivities, and whether there are
# walls. Sound has the speed 1, and cells the width 1.
SYSTEMS = {
    "euler_1d": (1, GAS, {}, [], True),
    "euler": (2, GAS, {}, [], False),
    "shallow_water": (2, {"h": 1}, {"g": 1}, [], False),
    "navier_stokes": (2, {"rho": 1}, {"c_s": 1}, ["mu"], True),
    "boussinesq": (2, {"rho": 1, "Temp": 0.5}, {"c_s": 1, "beta": 0}, ["mu", "alpha"], True),
    "navier_stokes_fourier": (2, GAS, {}, ["mu", "K"], True),
    "ideal_mhd": (2, MAGNETIC, {}, [], False),
    "resistive_mhd": (2, MAGNETIC, {}, ["mu", "K", "eta"], True),
    "navier_stokes_3d": (3, {"rho": 1}, {"c_s": 1}, ["mu"], True),
    "navier_stokes_fourier_3d": (3, GAS, {}, ["mu", "K"], True),
    "hcnsf": (3, GAS, {}, ["mu", "K"], True),
    "resistive_mhd_3d": (3, MAGNETIC, {}, ["mu", "K", "eta"], True),
}


def draw(system, seed):
    """Gives the case's tables, and its uniform state."""
    d, state, parameters, diffusivities, has_walls = SYSTEMS[system]
    choose = random.Random(f"{system} {seed}").choice
    mach = choose([0, 0.02, 0.1, 0.3, 0.7, 1.5, 3])
    reynolds = choose([0.1, 0.3, 1, 3, 10, 30, 1000, np.inf])
    viscosity = max(mach, 0.05) / reynolds
    along_x = lambda value: [value] + [0] * (d - 1)
    state = {**state, "u": along_x(mach), **({"B": along_x(ALFVEN)} if "mhd" in system else {})}

    pressure = {name: state[name] for name in ["p" if "p" in state else next(iter(state))]}
    # Where viscosity outweighs the pressure across a cell, the laws need the density at an inlet too.
    entering = state if mach > 1 or (diffusivities and mach * viscosity > 1) else {name: state[name] for name in state if name not in pressure}
    inflow = {"type": "inflow", **entering}
    outflow = {"type": "outflow", **({} if mach > 1 else pressure)}
    ends = [{}, faces("x", type="far_field", **state)]
    # These hold too little at the outlet if Alfven's waves run upstream too.
    if mach > (ALFVEN if "B" in state else 0):
        ends.append({"x_min": inflow, "x_max": outflow})
    if (ALFVEN if "B" in state else 0) < mach < 1:
        ends.append({"x_min": inflow, "x_max": {**outflow, "absorbing": True}})
    sides = [{}, {"type": "slip"}, {"type": "symmetry"}, {"type": "far_field", **state}]
    if has_walls:
        sides.append({"type": "wall", "u": state["u"]})
    if has_walls and "p" in state:
        sides.append({"type": "wall", "u": state["u"], "Temp": state["p"]})
    if has_walls and "B" in state:
        sides.append({"type": "wall", "u": state["u"], "B": state["B"]})
    side = choose(sides)
    boundary = {**choose(ends), **(faces("yz"[: d - 1], **side) if side else {})}

    tables = {
        "domain": box(*[(32,), (16, 12), (8, 6, 6)][d - 1], width=1),
        "parameters": {**parameters, **dict.fromkeys(diffusivities, viscosity)},
        "boundary": boundary,
    }
    if system == "ideal_mhd":
        tables["parameters"] = {"c_h": mach + 1.2, "k_h": (mach + 1.2) / 2}
    if mach == 0 and d > 1 and "B" not in state and choose([True, False]):
        shape = {"type": "sphere", "centre": [4.2, 3.1, 2.9][:d], "radius": 2.2}
        tables["solid"] = {"body": {"shape": shape, "type": choose(["slip", "wall"][: 1 + has_walls])}}
    seeds = iter(range(1, 99))
    noisy = lambda value: f"{value} + {NOISE} * (2 * random({next(seeds)}) - 1)"
    tables["initial"] = {
        name: [noisy(each) for each in value] if isinstance(value, list) else noisy(value)
        for name, value in state.items()
    }
    steps = 3000 if d < 3 else 1500
    tables["end"] = steps * min(0.3 / (1 + mach), 0.05 / viscosity if viscosity and diffusivities else 1)
    return tables, state


class NoGrowth(SolverTest):
    def test_noise(self):
        for system in SYSTEMS:
            for seed in range(int(os.environ.get("FLUXLB_DRAWS", 6))):
                tables, state = draw(system, seed)
                with self.subTest(system, seed=seed, **{k: tables.get(k) for k in ("parameters", "boundary", "solid")}, u=state["u"]):
                    last = self.solve(system, **tables)
                    for name, value in state.items():
                        columns = zip([f"{name}_{a}" for a in "xyz"], value) if isinstance(value, list) else [(name, value)]
                        for column, uniform in columns:
                            self.assertLess(np.nanmax(abs(last[column] - uniform)), 10 * NOISE, column)

    def test_a_stream_through_a_duct_at_every_viscosity(self):
        for mu, mach in itertools.product([0, *np.geomspace(0.01, 1, 6)], [0.03, 0.6]):
            for system, parameters, inlet, outlet in (
                ("navier_stokes", {"c_s": 1}, {}, {"rho": 1}),
                ("navier_stokes_fourier", {"K": mu}, {"rho": 1}, {"p": GAS["p"]}),
            ):
                boundary = {"x_min": {"type": "inflow", "u": [mach, 0], **inlet}, "x_max": {"type": "outflow", **outlet}}
                last = self.solve(
                    system, end=600, domain=box(24, 1, width=1), parameters={"mu": mu, **parameters}, boundary=boundary,
                    initial={**inlet, **outlet, "u": [f"{mach} + {NOISE} * random(1)", 0]},
                )
                self.assertLess(abs(last["u_x"] - mach).max(), 2 * NOISE, (system, mu, mach))


if __name__ == "__main__":
    unittest.main()
