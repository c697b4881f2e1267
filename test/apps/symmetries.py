"""The shipped solvers for pipes, spheres and lines."""

import json
import os
import unittest

import numpy as np
from support.solvers import SolverTest, box, faces, order, toml

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")
PIPE, BALL = "navier_stokes_axisymmetric", "euler_spherical"
TOTALS = {"fields": [], "totals": {}}


def pipe(cells):
    return {"size": [1 / cells, 1], "cells": [1, cells]}


class Pipes(SolverTest):
    def test_the_axis_keeps_the_order(self):
        for system, *options in (PIPE, "--stretched", "--walls", "wall"), (PIPE, "--scheme", "bgk"), (PIPE, "--precision", "float"), (BALL, "--stretched"):
            output, _ = self.call(system, "verify", "--resolutions", "28,56", "--end", "0.125", "--json", "--quiet", *options)
            for name, field in json.loads(output)["fields"].items():
                self.assertGreater(field["l2_order"], 1.9, (name, options))

    def test_a_turning_pipe_takes_its_fluid_along_and_feels_its_force(self):
        errors = []
        for cells in 8, 16:
            tables = {"parameters": {"mu": 0.5, "c_s": 30, "force": [2, 0, 0]}, "domain": pipe(cells), "initial": {"rho": 1, "u": 0}}
            last = self.solve(PIPE, end=5, boundary={"y_max": {"type": "wall", "u": [0, 0, 1]}}, output={"fields": [], "fluxes": {}}, **tables)
            errors.append(abs(last["u_x"] - 1 + last["y"] ** 2).max())
            np.testing.assert_allclose(last["u_z"], last["y"], atol=1e-4)
            np.testing.assert_allclose(last["vorticity_x"], 2, atol=1e-3)
            # The viscous hoop's error goes with mu times the step, which the sound sets here.
            np.testing.assert_allclose(last["p"] - last["p"][0], (last["y"] ** 2 - last["y"][0] ** 2) / 2, atol=0.06 / cells)
            self.assertAlmostEqual(self.table("case_out/fluxes.csv")["y_max.rhou_x"][-1], 2 * np.pi / cells, places=5)
        self.assertGreater(order(*errors), 1.9)

    def test_the_torque_between_cylinders(self):
        boundary = {"y_min": {"type": "wall", "u": [0, 0, 1]}, "y_max": {"type": "wall"}}
        output = {"fields": [], "torque": {"y_min": {"about": [0, 0]}}}
        self.solve(PIPE, end=4, parameters={"mu": 0.5, "c_s": 20}, domain={**pipe(16), "origin": [0, 1]}, initial={"rho": 1, "u": 0}, boundary=boundary, output=output)
        exact = -4 * np.pi * 0.5 * 4 / 3 / 16
        self.assertAlmostEqual(self.table("case_out/y_min.csv")["torque_x"][-1] / exact, 1, delta=0.005)

    def test_the_mass_that_users_see_is_conserved(self):
        initial = {"rho": "1 + 0.1 * exp(-20 * ((x - 0.5)^2 + y^2))", "u": 0}
        last = self.solve(PIPE, end=1, domain=box(16, 16), initial=initial, boundary={"y_max": {"type": "wall"}}, output=TOTALS)
        first = 1 + 0.1 * np.exp(-20 * ((last["x"] - 0.5) ** 2 + last["y"] ** 2))
        rings = 2 * np.pi * last["y"] / 16**2
        np.testing.assert_allclose([*self.table("case_out/totals.csv")["rho"], rings @ last["rho"]], rings @ first, rtol=1e-13)

    def test_noise_does_not_grow_on_the_axis(self):
        noise = {"rho": "1 + 1e-6 * random(1)", "u": [0.1, "1e-6 * random(2)", "1e-6 * random(3)"]}
        for mu, end, time in (0, 50, {}), (1e-3, 50, {}), (1, 2, {}), (1, 2, {"step": 0.002}):
            last = self.solve(PIPE, end=end, time=time, parameters={"mu": mu, "c_s": 1}, domain=box(12, 12), initial=noise, boundary={"y_max": {"type": "slip"}})
            self.assertLess(max(abs(last["u_y"]).max(), abs(last["u_z"]).max()), 2e-6, mu)
        last = self.solve(BALL, end=200, domain=box(24), initial={"rho": noise["rho"], "p": "1 + 1e-6 * random(2)", "u": 0}, boundary={"x_max": {"type": "wall"}})
        self.assertLess(abs(last["u_x"]).max(), 2e-6)

    def test_a_restart_goes_on_bit_for_bit_and_its_files_start_another(self):
        ring = {"type": "slip", "shape": {"type": "sphere", "centre": [0.5, 0.4], "radius": 0.2}}
        tables = {"domain": {**box(12, 10), "stretch": {"y": "(s + s^2) / 2"}}, "boundary": {"y_max": {"type": "wall"}}, "solid": {"ring": ring}}
        case = toml({"time": {"end": 0.5}, "initial": {"rho": 1, "u": [0.1, 0, "0.2 * y"]}, "output": {"directory": "out", "every": 0.25}, **tables})
        self.run_case(PIPE, case, "--output", "whole", "--csv", "whole.csv")
        self.run_case(PIPE, case, "--set", "time.end=0.25")
        self.run_case(PIPE, case, "--restart", "out/checkpoint.h5", **({"launcher": [MPIEXEC, "-n", "4"]} if MPIEXEC else {}))
        self.assert_same_results("whole", "out")
        for file in "fields_0002.vtr", "checkpoint.h5":
            again = self.solve(PIPE, end=0, initial={"file": f"whole/{file}"}, **tables)
            np.testing.assert_allclose(again["rhou_z"], self.table("whole.csv")["rhou_z"], atol=1e-4)

    def test_what_the_symmetry_forbids_is_refused(self):
        rest, outer = {"rho": 1, "u": 0}, {"y_max": {"type": "wall"}}
        self.refuses(PIPE, "boundary.y_max: is missing: y is the radius", domain=box(4, 4), initial=rest)
        self.refuses(PIPE, "boundary.y_min: is missing", domain={**box(4, 4), "origin": [0, 1]}, initial=rest, boundary=outer)
        self.refuses(PIPE, "domain.origin: y is the radius", domain={**box(4, 4), "origin": [0, -1]}, initial=rest, boundary=outer)
        self.refuses(PIPE, "boundary.y_min: this face is at radius 0", domain=box(4, 4), initial=rest, boundary=faces("y", type="wall"))
        self.refuses(BALL, "initial.u: u_y must be 0", domain=box(4), initial={"rho": 1, "p": 1, "u": [0, 1, 0]}, boundary={"x_max": {"type": "wall"}})


class Spheres(SolverTest):
    def test_a_gas_at_rest_stays_so(self):
        domain = {**box(16), "stretch": {"x": "(s + s^2) / 2"}}
        last = self.solve(BALL, end=10, domain=domain, initial={"rho": 1, "p": 1, "u": 0}, boundary={"x_max": {"type": "wall"}}, output=TOTALS)
        self.assertLess(abs(last["u_x"]).max(), 1e-13)
        self.assertAlmostEqual(self.table("case_out/totals.csv")["rho"][-1], 4 * np.pi / 3, places=12)

    def test_sound_passes_through_the_centre(self):
        errors = []
        for cells in 100, 200:
            pulse = {"rho": "1.4 + 1e-6 * exp(-100 * x^2)", "p": "1 + 1e-6 * exp(-100 * x^2)", "u": 0}
            last = self.solve(BALL, end=0.15, domain=box(cells), initial=pulse, boundary={"x_max": {"type": "wall"}})
            exact = sum(s * np.exp(-100 * s**2) for s in (last["x"] - 0.15, last["x"] + 0.15)) / (2 * last["x"])
            errors.append(np.sqrt(np.mean((1e6 * (last["p"] - 1) - exact) ** 2)))
        self.assertLess(errors[1], 2e-4)
        self.assertGreater(order(*errors), 1.9)

    def test_a_cold_gas_implodes_as_noh_found(self):
        cold = {"p": 1e-6, "u": [-1, 0, 0]}
        for precision in "double", "float":
            inflow = {"x_max": {"type": "inflow", "rho": "(1 + t)^2", **cold}}
            last = self.solve(BALL, "--precision", precision, end=0.6, parameters={"gamma": 5 / 3}, domain=box(200), initial={"rho": 1, **cold}, boundary=inflow)
            np.testing.assert_allclose(np.interp([0.15, 0.25], last["x"], last["rho"]), [64, (1 + 0.6 / 0.25) ** 2], rtol=0.08)

    def test_a_gas_that_leaves_the_centre_stays_physical(self):
        last = self.solve(BALL, end=0.2, domain=box(100), initial={"rho": 1, "p": 0.4, "u": [1, 0, 0]}, boundary={"x_max": {"type": "outflow"}})
        self.assertLess(last["rho"][0], 0.05)


if __name__ == "__main__":
    unittest.main()
