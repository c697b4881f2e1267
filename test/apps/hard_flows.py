"""Flows that the grid does not resolve, and states that are nearly empty."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, faces


def disc(centre, radius, kind, **conditions):
    return {"shape": {"type": "sphere", "centre": centre, "radius": radius}, "type": kind, **conditions}


class Unresolved(SolverTest):
    def test_a_thin_shear_layer_rolls_up_into_two_vortices(self):
        u = ["y < 0.5 ? tanh(80 * (y - 0.25)) : tanh(80 * (0.75 - y))", "0.05 * sin(2 * pi * (x + 0.25))"]
        last = self.solve("navier_stokes", end=1, domain=box(128, 128), parameters={"mu": "1 / 30000", "c_s": 10}, initial={"p": 0, "u": u})
        p = last["p"].reshape(128, 128)
        around = [np.roll(p, (i, j), (0, 1)) for i in range(-5, 6) for j in range(-5, 6)]
        self.assertEqual(((p == np.min(around, axis=0)) & (p < 0.2 * p.min())).sum(), 2)

    def test_a_cylinder_at_a_high_reynolds_number(self):
        inflow = {"type": "inflow", "u": ["sin(pi / 2 * min(t / 4.8, 1))^2", 0]}
        self.solve(
            "navier_stokes", end=24, domain=box(96, 48, width=0.125), parameters={"mu": 1e-5, "c_s": 10},
            initial={"p": 0, "u": 0}, solid={"body": disc([3, 3.02], 0.5, "wall")},
            boundary={"x_min": inflow, "x_max": {"type": "outflow", "p": 0}, **faces("y", type="slip")},
            output={"fields": [], "fluxes": {"every": 0.1}},
        )
        self.assertTrue(0.5 < 2 * self.table("case_out/fluxes.csv")["body.rhou_x"][120:].mean() < 2.5)

    def test_a_hypersonic_stream_starts_around_a_body(self):
        stream = {"rho": 1.4, "u": [10, 0], "p": 1}
        for system, parameters, kind in ("euler", {}, "slip"), ("navier_stokes_fourier", {"mu": 1e-5, "K": 1e-5}, "wall"):
            with self.subTest(system):
                last = self.solve(
                    system, end=0.3, domain=box(60, 60), parameters=parameters, initial=stream,
                    solid={"body": disc([0.4, 0.503], 0.15, kind)},
                    boundary={**faces("xy", type="outflow"), "x_min": {"type": "inflow", **stream}},
                )
                # Rayleigh's formula for the pressure at the nose.
                self.assertAlmostEqual(np.nanmax(last["p"]) / 129.2, 1, delta=0.1)

    def test_a_scalar_piles_up_against_a_solid_and_no_more(self):
        last = self.solve(
            "adr", end=20, domain=box(40, 40), parameters={"v": [1, 0.3], "D": 1e-3, "k": 0}, initial={"c": 1},
            solid={"body": disc([0.5, 0.5], 0.2, "wall")},
        )
        self.assertLess(np.nanmean(abs(last["c"])), 2)


class Positivity(SolverTest):
    def test_it_holds_at_every_step_of_a_blast(self):
        for precision in "double", "float":
            self.solve(
                "euler", "--precision", precision, end=0.004, time={"step": 4e-5}, domain=box(32, 32),
                initial={"rho": 1, "u": 0, "p": "(x - 0.5)^2 + (y - 0.5)^2 < 0.004 ? 1000 : 1e-2"},
                output={"fields": [], "extrema": {"every": 4e-5, "fields": ["rho", "p"]}},
            )
            extrema = self.table("case_out/extrema.csv")
            self.assertEqual(len(extrema), 101)
            self.assertGreater(min(extrema["rho.min"].min(), extrema["p.min"].min()), 0)

    def test_two_streams_leave_a_vacuum(self):
        initial = {"rho": 1, "u": ["x < 0.5 ? -20 : 20"], "p": 1}
        last = self.solve("euler_1d", end=0.02, domain=box(200), initial=initial, boundary=faces("x", type="outflow"))
        self.assertTrue(0 < last["rho"][100] < 0.01)

    def test_a_column_of_water_spreads_over_dry_ground(self):
        initial = {"h": "(x - 0.5)^2 + (y - 0.4)^2 < 0.03 ? 0.1 : 0", "u": 0}
        tables = {"domain": box(40, 40), "initial": initial, "boundary": faces("xy", type="slip")}
        volume = self.solve("shallow_water", end=0, **tables)["h"].mean()
        last = self.solve("shallow_water", end=2, **tables)
        self.assertAlmostEqual(last["h"].mean(), volume, delta=1e-14)
        self.assertGreater(last["h"].min(), 0)


class AtRest(SolverTest):
    def test_a_gas_under_a_force_stays_so(self):
        for kind in "wall", "slip":
            last = self.solve(
                "euler_1d", end=1000, domain=box(50), parameters={"force": [-0.5]},
                initial={"rho": 1, "u": [0], "p": "1 - 0.5 * x"}, boundary=faces("x", type=kind),
            )
            self.assertLess(abs(last["rho"] - 1).max(), 1e-9)


class Gradients(SolverTest):
    def test_couette_flow_has_its_vorticity_up_to_the_walls(self):
        for end in 30, 30.0025:
            last = self.solve(
                "navier_stokes", end=end, domain=box(1, 20, width=0.05), parameters={"mu": 0.1}, initial={"rho": 1, "u": 0},
                boundary={"y_min": {"type": "wall"}, "y_max": {"type": "wall", "u": [0.1, 0]}},
            )
            np.testing.assert_allclose(last["vorticity"], -0.1, atol=1e-6)


if __name__ == "__main__":
    unittest.main()
