"""Boundary conditions do what they say, or are refused."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, faces, order

FLOW = {"domain": box(20, 10), "initial": {"rho": 1, "u": 0}}
DISC = {"type": "sphere", "centre": [0.5, 0.25], "radius": 0.15}
DIFFUSION = {"v": 0, "k": 0, "D": 1}


def root(rising, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low


class Refused(SolverTest):
    def test_a_table_without_conditions(self):
        self.refuses("navier_stokes", "solid.c.*no condition.*wall, symmetry", solid={"c": {"shape": DISC}}, **FLOW)
        self.refuses("navier_stokes", "boundary.x_min.*no condition", boundary=faces("x"), **FLOW)

    def test_a_solid_that_only_has_a_temperature(self):
        tables = {**FLOW, "initial": {"rho": 1, "u": 0, "Temp": 0}}
        self.refuses("boussinesq", "solid.c.*flow.*passes", solid={"c": {"shape": DISC, "Temp": 1}}, **tables)

    def test_a_velocity_through_a_wall(self):
        inlet = {"type": "wall", "u": ["abs(y - 0.25) < 0.1 ? 0.05 : 0", 0]}
        boundary = {"x_min": inlet, "x_max": {"type": "outflow", "p": 0}}
        self.refuses("navier_stokes", "x_min.*rho is carried across.*no_flux.*inflow", boundary=boundary, **FLOW)
        self.refuses("navier_stokes", "solid.c.*no_flux", solid={"c": {"shape": DISC, "type": "wall", "u": [0.1, 0]}}, **FLOW)

    def test_an_inlet_that_solids_cover(self):
        plug = {"shape": {"type": "box", "lower": [-1, -1], "upper": [0.1, 1]}, "type": "wall"}
        for inlet in {"type": "inflow", "u": [0.1, 0]}, {"u": [0.1, 0]}:
            boundary = {"x_min": inlet, "x_max": {"type": "outflow", "p": 0}}
            self.refuses("navier_stokes", "x_min.*cover this face", boundary=boundary, solid={"plug": plug}, **FLOW)


class Mirrors(SolverTest):
    def test_a_field_that_a_mirror_would_destroy_is_refused(self):
        for kind, field, other in ("symmetry", [0.2, 0.3], "mirror"), ("slip", [0, 0.3], "mirror"), ("mirror", [0.2, 0], "symmetry"):
            initial = {"rho": 1, "u": 0, "p": 1, "B": field}
            self.refuses("resistive_mhd", f"y_min.*lack the symmetry.*needs '{other}'", domain=box(1, 8), initial=initial, boundary=faces("y", type=kind))

    def test_a_flow_into_its_own_image_is_remarked_on(self):
        self.solve("navier_stokes", end=0, domain=box(4, 8), initial={"rho": 1, "u": [0, 0.1]}, boundary=faces("y", type="symmetry"))
        self.assertRegex(self.remarks, "y_min.*lack the symmetry.*rhou_y")

    def test_half_a_box_between_mirrors_is_the_whole(self):
        initial = {
            "rho": "1 + 0.1 * cos(2 * pi * y)", "p": 1,
            "u": ["0.1 * cos(2 * pi * y)", "0.1 * sin(2 * pi * x) * sin(2 * pi * y)"],
            "B": ["0.2 * sin(2 * pi * y)", "0.3 + 0.1 * cos(2 * pi * x)"],
        }
        for system in "resistive_mhd", "ideal_mhd":
            tables = {"end": 0.5, "time": {"step": 0.005}, "initial": initial}
            whole = self.solve(system, domain=box(24, 24), **tables)
            half = self.solve(system, domain=box(24, 12), boundary=faces("y", type="mirror"), **tables)
            self.assertEqual(self.remarks, "")
            for name in "rho", "B_x", "B_y":
                np.testing.assert_allclose(half[name], whole[name][: len(half)], atol=5e-4)


class OfTheState(SolverTest):
    def test_a_slab_cools_at_second_order_for_any_coefficient(self):
        for biot in 0.1, 5, 1e9:
            k = root(lambda k: k * np.tan(k) - biot, 0, np.pi / 2)
            errors = []
            for n in 16, 32:
                last = self.solve(
                    "adr", end=0.2, domain=box(n, 1), parameters=DIFFUSION, initial={"c": f"300 + cos({k} * x)"},
                    boundary={"x_min": {"type": "wall"}, "x_max": {"flux": {"c": f"{biot} * (300 - c)"}}},
                )
                errors.append(abs(last["c"] - 300 - np.cos(k * last["x"]) * np.exp(-0.2 * k * k)).max())
            self.assertGreater(order(*errors), 1.9, biot)

    def test_radiation_and_a_reaction_that_saturates(self):
        for flux, law in (
            ("1e-8 * (1500^4 - c^4)", lambda c: 1e-8 * (1500**4 - c**4)),
            ("10 * (10^4 - c^4)", lambda c: 10 * (1e4 - c**4)),
            ("-1e5 * c / (0.1 + c)", lambda c: -1e5 * c / (0.1 + c)),
        ):
            with self.subTest(flux):
                last = self.solve(
                    "adr", end=3, domain=box(10, 1), parameters=DIFFUSION, initial={"c": 300},
                    boundary={"x_min": {"c": 300}, "x_max": {"flux": {"c": flux}}},
                )
                surface = root(lambda c: c - 300 - law(c), 0, 1500)
                np.testing.assert_allclose(last["c"], 300 + (surface - 300) * last["x"], rtol=1e-6)

    def test_a_held_value_follows_the_state(self):
        last = self.solve(
            "boussinesq", end=20, domain=box(1, 10, width=0.1), parameters={"mu": 0.2, "alpha": 0.2, "beta": 0},
            initial={"rho": 1, "u": 0, "Temp": 0},
            boundary={"y_min": {"type": "wall", "Temp": 0}, "y_max": {"type": "wall", "flux": {"heat": 0.2}, "u": ["0.1 * Temp^2", 0]}},
        )
        np.testing.assert_allclose(last["u_x"], 0.1 * last["y"], atol=1e-4)

    def test_a_gas_takes_its_surroundings_temperature(self):
        wall = {"type": "wall", "flux": {"E": "50 * (0.9 - Temp)"}}
        last = self.solve(
            "navier_stokes_fourier", end=20, domain=box(12, 1), parameters={"mu": 0.2, "K": 0.5},
            initial={"rho": 1, "u": 0, "p": 0.7}, boundary=faces("x", **wall),
        )
        np.testing.assert_allclose(last["Temp"], 0.9, atol=1e-6)

    def test_a_gradient_is_refused(self):
        self.refuses("navier_stokes", "flux.rho.*gradient", boundary=faces("x", type="wall", flux={"rho": "vorticity"}), **FLOW)


class Forces(SolverTest):
    def test_a_moving_wall_works_on_a_gas(self):
        walls = {"y_min": {"type": "isothermal_wall"}, "y_max": {"type": "wall", "u": [0.2, 0]}}
        last = self.solve(
            "navier_stokes_fourier", end=60, domain=box(1, 20, width=0.05), parameters={"mu": 0.1, "K": 0.5},
            initial={"rho": 1, "u": 0, "p": 0.7}, boundary=walls,
        )
        rise = 0.1 * 0.2**2 / 0.5 * (last["y"] - last["y"] ** 2 / 2)
        np.testing.assert_allclose(last["Temp"] - 0.7, rise, atol=0.03 * rise.max())

    def test_a_plasma_moves_with_its_walls_across_a_field(self):
        state = {"rho": 1, "p": 0.6, "u": [0.3, 0], "B": [0.3, 0.3]}
        for held in {}, {"B": state["B"]}:
            walls = faces("y", type="wall", u=state["u"], **held)
            last = self.solve("resistive_mhd", end=5, domain=box(4, 12, width=0.1), initial=state, boundary=walls)
            np.testing.assert_allclose(last["p"], 0.6, atol=1e-10)

    def test_hartmann_flow_converges_at_second_order(self):
        errors = []
        for n in 24, 48:
            last = self.solve(
                "resistive_mhd", end=30, domain=box(1, n, width=1 / n), initial={"rho": 1, "p": 0.6, "u": 0, "B": [0, 0.3]},
                parameters={"mu": 0.05, "K": 0.05, "eta": 0.05, "force": [1e-3, 0]}, boundary=faces("y", type="wall", B=[0, 0.3]),
            )
            exact = 1e-3 / 0.6 / np.tanh(3) * (1 - np.cosh(6 * (last["y"] - 0.5)) / np.cosh(3))
            errors.append(abs(last["u_x"] - exact).max())
        self.assertGreater(order(*errors), 1.9, errors)

    def test_a_turning_cylinder_gives_a_gas_its_torque_times_its_rate(self):
        rotor = {"shape": {**DISC, "centre": [0.5, 0.5], "radius": 0.2}, "type": "wall", "u": ["0.5 - y", "x - 0.5"]}
        self.solve(
            "navier_stokes_fourier", end=2, domain=box(48, 48), parameters={"mu": 0.02, "K": 0.1},
            initial={"rho": 1, "u": 0, "p": 0.7}, solid={"rotor": rotor},
            output={"fields": [], "fluxes": {}, "torque": {"rotor": {"about": [0.5, 0.5]}}},
        )
        power, torque = self.table("case_out/fluxes.csv")["rotor.E"][-1], self.table("case_out/rotor.csv")["torque"][-1]
        self.assertAlmostEqual(power / torque, 1, delta=5e-3)

    def test_the_torque_in_taylor_couette_flow(self):
        for centre in [0.5, 0.5], [0.03, 0.98]:
            shape = {"type": "cylinder", "centre": centre, "radius": 0.2}
            x, y = (f"({a} - {c} - floor({a} - {c} + 0.5))" for a, c in zip("xy", centre))
            solids = {
                "inner": {"shape": shape, "type": "wall", "u": [f"-0.1 * {y}", f"0.1 * {x}"]},
                "outer": {"shape": {**shape, "radius": 0.45, "inverted": True}, "type": "wall"},
            }
            self.solve(
                "navier_stokes", end=2, domain=box(48, 48), parameters={"mu": 0.05, "c_s": 2}, initial={"rho": 1, "u": 0},
                solid=solids, output={"fields": [], "torque": {name: {"about": centre} for name in solids}},
            )
            exact = 4 * np.pi * 0.05 * 0.1 / (1 / 0.2**2 - 1 / 0.45**2)
            for name, sign in ("inner", -1), ("outer", 1):
                self.assertAlmostEqual(self.table(f"case_out/{name}.csv")["torque"][-1] / exact, sign, delta=0.01)

    def test_every_flow_system_falls_freely(self):
        gas = {"rho": 2, "u": 0, "p": 1}
        for system, d, initial in (
            ("euler_1d", 1, gas), ("euler", 2, gas), ("navier_stokes", 2, {"rho": 2, "u": 0}),
            ("navier_stokes_3d", 3, {"rho": 2, "u": 0}), ("navier_stokes_fourier", 2, gas),
            ("navier_stokes_fourier_3d", 3, gas), ("hcnsf", 3, gas), ("ideal_mhd", 2, {**gas, "B": 0}),
            ("resistive_mhd", 2, {**gas, "B": 0}), ("resistive_mhd_3d", 3, {**gas, "B": 0}),
        ):
            with self.subTest(system):
                parameters = {"gravity": [-0.3, 0, 0][:d], "force": [0.2, 0, 0][:d]}
                last = self.solve(system, end=1, domain=box(*[4] * d), parameters=parameters, initial=initial)
                np.testing.assert_allclose(last["u_x"], -0.3 + 0.2 / 2, atol=1e-12)
                if "p" in initial:
                    np.testing.assert_allclose(last["p"], 1, atol=1e-5)


if __name__ == "__main__":
    unittest.main()
