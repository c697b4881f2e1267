"""Weights by scalar and axis give slow flows longer steps, at the same error."""

import os
import unittest

import numpy as np
from support.solvers import CAVITY, DATA, SolverTest, box, faces

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")
PLAIN = "--set", "relaxation.plain_weights=true"
VORTEX = {
    "parameters": {"mu": 0.01, "c_s": 15},
    "domain": box(48, 48, width=np.pi / 24),
    "initial": {"u": ["0.5 + sin(x) * cos(y)", "0.25 - cos(x) * sin(y)"], "p": "(cos(2 * x) + cos(2 * y)) / 4"},
}


class Weights(SolverTest):
    def vortex_error(self, *arguments, time=None):
        last = self.solve("navier_stokes", *arguments, end=3, time=time, **VORTEX)
        exact = np.exp(-0.06) * np.sin(last["x"] - 1.5) * np.cos(last["y"] - 0.75)
        return np.linalg.norm(last["u_x"] - 0.5 - exact) / np.linalg.norm(exact)

    def test_a_vortex_takes_fewer_steps_to_the_same_error(self):
        plain, steps = self.vortex_error(*PLAIN), self.summary["steps"]
        self.assertIsNone(self.summary["weights"])
        for precision in "double", "float":
            self.assertLess(self.vortex_error("--precision", precision), 1.05 * plain)
            self.assertLess(self.summary["steps"], 0.68 * steps)

    def test_the_vortex_in_space_crosses_one_and_a_half_cells_in_50_steps(self):
        initial = {"u": ["sin(x) * cos(y) * cos(z)", "-cos(x) * sin(y) * cos(z)", 0], "rho": 1}
        self.solve("navier_stokes_3d", end=1.5 * np.pi / 8, parameters={"mu": 0.001, "c_s": 10}, domain=box(16, 16, 16, width=np.pi / 8), initial=initial)
        self.assertLessEqual(self.summary["steps"], 50)

    def test_a_given_step_gets_them_only_if_it_needs_them(self):
        self.vortex_error(time={"courant": 0.3})
        self.assertIsNone(self.summary["weights"])
        self.assertLess(self.vortex_error(time={"courant": 0.45}), 4e-3)
        self.assertIsNotNone(self.summary["weights"])
        self.refused("navier_stokes", "run", "case.toml", "--set", "time.courant=0.6", saying=r"at most 0\.4\d* is allowed")

    def test_a_flow_that_speeds_up_gives_them_back(self):
        for force, wave, axis in ([1, 0], [0, "0.01 * sin(2 * pi * x)"], "x"), ([0, 1], ["0.01 * sin(2 * pi * y)", 0], "y"):
            tables = {"parameters": {"mu": 1e-3, "c_s": 1, "force": force}, "domain": box(48, 48), "initial": {"rho": 1, "u": wave}}
            self.solve("navier_stokes", end=0.1, **tables)
            self.assertIsNotNone(self.summary["weights"])
            last = self.solve("navier_stokes", end=1, **tables)
            self.assertIsNone(self.summary["weights"])
            exact = 0.01 * np.exp(-4e-3 * np.pi**2) * np.sin(2 * np.pi * (last[axis] - 0.5))
            np.testing.assert_allclose(last["u_y" if axis == "x" else "u_x"], exact, atol=1e-4)
            self.assertAlmostEqual(last[f"rhou_{axis}"].mean(), 1, places=12)

    def test_a_jump_that_will_make_a_shock_gets_none(self):
        self.solve("navier_stokes", end=0, parameters={"mu": 0}, domain=box(64, 1), initial={"rho": "x < 0.5 ? 4 : 1", "u": 0})
        self.assertIsNone(self.summary["weights"])

    def test_flat_cells_take_steps_that_cubes_cannot(self):
        last = self.solve(
            "navier_stokes", end=2, parameters={"mu": 1e-3, "c_s": 1}, domain={"size": [8, 1], "cells": [16, 32]},
            initial={"rho": 1, "u": ["0.1 * sin(pi * y)", 0]}, boundary=faces("y", type="wall"),
        )
        self.assertGreater(1.1 * 32 * self.summary["step"], 0.55)
        np.testing.assert_allclose(last["u_x"], 0.1 * np.exp(-2e-3 * np.pi**2) * np.sin(np.pi * last["y"]), atol=2e-4)

    def test_a_restart_changes_no_bit(self):
        case = CAVITY.replace("step = 0.005\n", "").replace("every = 0.005\n", "").replace("mu = 0.02\nc_s = 2", "mu = 0.02\nc_s = 12")
        self.assertIsNotNone(self.run_case("navier_stokes", case, "--output", "whole")["weights"])
        self.run_case("navier_stokes", case, "--set", "time.end=0.035")
        ranks = {"launcher": [MPIEXEC, "-n", "2"]} if MPIEXEC else {}
        self.run_case("navier_stokes", case, "--restart", "out/checkpoint.h5", **ranks)
        self.assertEqual(self.files("whole")["fields_0003.vti"], self.files("out")["fields_0003.vti"])

    def test_a_checkpoint_of_version_4_goes_on(self):
        case = DATA / "version_4.toml"
        self.call("navier_stokes", "run", case, "--restart", DATA / "version_4.h5", "--csv", "later.csv")
        self.call("navier_stokes", "run", case, "--output", "whole", "--csv", "whole.csv")
        np.testing.assert_allclose(self.table("later.csv")["u_x"], self.table("whole.csv")["u_x"], atol=1e-13)


if __name__ == "__main__":
    unittest.main()
