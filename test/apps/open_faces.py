"""What reaches an open face leaves by it, and nothing comes back."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, faces

PULSE = "1e-3 * exp(-((x - 0.5) / 0.05)^2)"
CHANNEL = {"x_min": {"type": "inflow", "u": [1, 0]}, "x_max": {"type": "outflow", "p": 0}}


def gas(mach):
    return {"rho": 1, "u": mach, "p": "1 / 1.4"}


def sound_pulse(mach):
    return {"rho": f"1 + {PULSE}", "u": [f"{mach} + {PULSE}"], "p": f"1 / 1.4 + {PULSE}"}


class Outflow(SolverTest):
    def test_a_blob_leaves_for_good(self):
        for axis, cells, v in ("x", (50, 1), [1, 0]), ("y", (1, 50), [0, -1]):
            inlet, outlet = ("x_min", "x_max") if axis == "x" else ("y_max", "y_min")
            last = self.solve(
                "adr", end=200, domain=box(*cells, width=0.02), parameters={"v": v, "k": 0, "D": 0},
                initial={"c": f"exp(-(({axis} - 0.5) / 0.1)^2)"},
                boundary={inlet: {"c": 0}, outlet: {"type": "outflow"}},
            )
            self.assertLess(abs(last["c"]).max(), 1e-12)

    def test_a_pulse_does_not_reappear_at_the_other_end(self):
        last = self.solve("euler_1d", end=1, domain=box(200), initial=sound_pulse(0), boundary=faces("x", type="outflow"))
        self.assertLess(abs(last["p"] - 1 / 1.4).max(), 0.002 * 1e-3)

    def test_a_stream_stays_uniform_at_any_viscosity(self):
        for mu in 1e-3, 0:
            last = self.solve(
                "navier_stokes", end=10, domain=box(40, 20, width=0.05), parameters={"mu": mu, "c_s": 10},
                initial={"p": 0, "u": [1, "1e-6 * random(1)"]}, boundary=CHANNEL,
            )
            self.assertLess(np.hypot(last["u_x"] - 1, last["u_y"]).max(), 1e-6)

    def test_a_stream_slips_along_a_solid_that_meets_the_faces(self):
        floor = {"shape": {"type": "box", "lower": [-1, -1], "upper": [3, 0.22]}, "type": "slip"}
        last = self.solve(
            "navier_stokes", end=2, domain=box(40, 20, width=0.05), parameters={"mu": 0.01, "c_s": 10},
            initial={"p": 0, "u": [1, 0]}, boundary={**CHANNEL, **faces("y", type="slip")}, solid={"floor": floor},
        )
        self.assertLess(np.nanmax(np.hypot(last["u_x"] - 1, last["u_y"])), 1e-10)


class FarField(SolverTest):
    def test_a_pulse_leaves(self):
        for mach in 0, 0.5, 1, 2:
            far = faces("x", type="far_field", **gas([mach]))
            last = self.solve("euler_1d", end=0.8 / (1 + mach), domain=box(100), initial=sound_pulse(mach), boundary=far)
            self.assertLess(abs(last["p"] - 1 / 1.4).max(), 0.002 * 1e-3, mach)

    def test_any_systems_waves_leave(self):
        magnetic = {"rho": 1, "u": 0, "p": 0.6, "B": [0.8, 0.5]}
        ideal = {"mu": 0, "K": 0, "eta": 0}
        for system, parameters, state, name in (
            ("shallow_water", {"g": 1}, {"h": 1, "u": [0.2, 0]}, "h"),
            ("navier_stokes", {"mu": 0, "c_s": 1}, {"rho": 1, "u": 0}, "rho"),
            ("ideal_mhd", {}, magnetic, "p"),
            ("resistive_mhd", ideal, magnetic, "p"),
        ):
            with self.subTest(system):
                initial = {**state, name: f"{state[name]} + {PULSE}"}
                far = faces("x", type="far_field", **state)
                last = self.solve(system, end=1.4, domain=box(100, 1), parameters=parameters, initial=initial, boundary=far)
                self.assertLess(abs(last[name] - state[name]).max(), 0.02 * 1e-3)

    def test_a_vortex_leaves(self):
        bell = "exp(0.5 - ((x - 1)^2 + (y - 0.5)^2) / 0.02)"
        initial = {"rho": 1, "u": [f"0.2 - (y - 0.5) * {bell}", f"(x - 1) * {bell}"], "p": f"1 / 1.4 - 0.005 * {bell}^2"}
        far = faces("x", type="far_field", **gas([0.2, 0]))
        last = self.solve("euler", end=7.5, domain=box(80, 40, width=0.025), initial=initial, boundary=far)
        self.assertLess(np.hypot(last["u_x"] - 0.2, last["u_y"]).max(), 0.01 * 0.1)

    def test_what_it_needs(self):
        tube = {"domain": box(8), "initial": gas([0])}
        self.refuses("euler_1d", "needs a whole state.*E", boundary=faces("x", type="far_field", rho=1, u=0), **tube)
        self.refuses("euler_1d", "absorbing.*closed", boundary=faces("x", type="wall", absorbing=True), **tube)
        self.refuses("allen_cahn", "no waves", domain=box(8, 8), initial={"phi": 0}, boundary=faces("x", type="far_field", phi=0))


class Absorbing(SolverTest):
    def duct(self, absorbing, end):
        boundary = {"x_min": CHANNEL["x_min"], "x_max": {"type": "outflow", "p": 2, "absorbing": absorbing}}
        parameters = {"mu": 0, "c_s": 10}
        initial = {"p": f"1000 * {PULSE}", "u": [1, 0]}
        return self.solve("navier_stokes", end=end, domain=box(50, 1), parameters=parameters, initial=initial, boundary=boundary)

    def test_sound_passes_and_the_mean_is_held(self):
        self.assertGreater(abs(self.duct(False, 3)["p"] - 2).max(), 0.1)
        self.assertLess(abs(self.duct(True, 3)["p"] - 2).max(), 1e-3)


if __name__ == "__main__":
    unittest.main()
