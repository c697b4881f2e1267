"""Steps far past the limit of diffusion reach the same steady state."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, faces

CONDUCTION = {"v": 0, "D": 1, "k": 0}
HOT_LID = {**faces("xy", c=0), "y_max": {"c": "sin(pi * x)"}}


def steady(accelerate, **more):
    return {"steady": {"tolerance": 1e-8, "accelerate": accelerate, **more}}


class Accelerated(SolverTest):
    def both(self, system, field, **tables):
        """Gives the two answers, and how many times fewer steps the accelerated one took."""
        slow = self.solve(system, end=1000, time=steady(False, every=0.1, fields=[field]), **tables)
        steps = self.summary["steps"]
        fast = self.solve(system, end=1000, time=steady(True, fields=[field]), **tables)
        self.assertEqual(self.summary["stopped_by"], "steady")
        return slow[field], fast[field], steps / self.summary["steps"]

    def test_conduction_takes_steps_in_proportion_to_the_side(self):
        errors = []
        for side in 64, 256:
            last = self.solve("adr", end=100, time=steady(True, tolerance=1e-6), parameters=CONDUCTION, domain=box(side, side), initial={"c": 0}, boundary=HOT_LID)
            self.assertEqual(self.summary["stopped_by"], "steady")
            self.assertLessEqual(self.summary["steps"], 40 * side)
            errors.append(abs(last["c"] - np.sin(np.pi * last["x"]) * np.sinh(np.pi * last["y"]) / np.sinh(np.pi)).max())
        self.assertLess(errors[1], errors[0] / 14)

    def test_a_hot_pin_with_decay_has_the_same_field(self):
        pin = {"pin": {"shape": {"type": "sphere", "centre": [0.41, 0.52], "radius": 0.2}, "c": 1}}
        boundary = {**faces("x", c=0), **faces("y", type="wall")}
        slow, fast, gain = self.both("adr", "c", parameters={**CONDUCTION, "k": 3}, domain=box(32, 32), initial={"c": 0}, boundary=boundary, solid=pin)
        np.testing.assert_allclose(fast, slow, atol=1e-4)
        self.assertGreater(gain, 5)

    def test_a_given_even_relaxation_time_keeps_its_steady_state(self):
        boundary = {**faces("x", c=0), **faces("y", c=1)}
        slow, fast, _ = self.both("adr", "c", parameters={**CONDUCTION, "k": 30}, domain=box(32, 32), initial={"c": 0}, boundary=boundary, relaxation={"tau_even": {"c": 0.9}})
        np.testing.assert_allclose(fast, slow, atol=1e-4)

    def test_a_drift_into_wider_cells_settles(self):
        for cells, stretch, peclet in (48, 1.2, 2), (96, 0.3, 1), (24, 2, 5):
            domain = {"size": [1, 1], "cells": [1, cells], "stretch": {"y": f"tanh({stretch} * s) / tanh({stretch})"}}
            last = self.solve("adr", end=1000, time=steady(True), parameters={**CONDUCTION, "v": [0, -peclet]}, domain=domain, initial={"c": 0}, boundary={"y_min": {"c": 0}, "y_max": {"c": 1}})
            self.assertEqual(self.summary["stopped_by"], "steady")
            np.testing.assert_allclose(last["c"], np.expm1(-peclet * last["y"]) / np.expm1(-peclet), atol=(peclet * stretch / cells) ** 2 / 2 + 1e-4)

    def test_creeping_flow_through_cylinders_has_the_same_rate(self):
        fibre = {"fibre": {"shape": {"type": "cylinder", "centre": [0, 0], "radius": "sqrt(0.3 / pi)"}, "type": "wall"}}
        slow, fast, gain = self.both("navier_stokes", "u_x", parameters={"mu": 1, "c_s": 10, "force": [1, 0]}, domain=box(32, 32), initial={"rho": 1, "u": 0}, solid=fibre)
        self.assertAlmostEqual(np.nansum(fast) / np.nansum(slow), 1, delta=1e-3)
        self.assertGreater(gain, 5)

    def test_an_end_before_the_steady_state_is_a_failure(self):
        self.solve("adr", end=100, time=steady(True), parameters=CONDUCTION, domain=box(32, 32), initial={"c": 0}, boundary=HOT_LID)
        for command in "run", "converge":
            _, errors = self.call("adr", command, "case.toml", "--set", "time.end=0.1", code=1)
            self.assertIn("not steady at t = 0.1", errors)

    def test_what_it_cannot_serve_is_refused(self):
        saying = "time.steady.accelerate: "
        self.solve("adr", end=0, domain=box(8, 8), initial={"c": 0}, time=steady(True))
        self.refused("adr", "run", "case.toml", "--set", "time.step=1e-3", saying=saying + "chooses the step")
        self.refused("adr", "run", "case.toml", "--scheme", "bgk", saying=saying + "needs the scheme")
        self.solve("generalised_newtonian", end=0, domain=box(8, 8), initial={"rho": 1, "u": 0}, time=steady(False))
        self.refused("generalised_newtonian", "run", "case.toml", "--set", "time.steady.accelerate=true", saying=saying + "needs fluxes")


if __name__ == "__main__":
    unittest.main()
