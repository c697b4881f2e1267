"""Hard problems, run with nothing said about the step or the relaxation."""

import unittest

import numpy as np
from support.solvers import attempt, box, run

# Every wave of the grid is in it.
NOISE = "1e-7 * sin(7919 * x * x + 104729 * y * y + 1299709 * x * y)"


class Sources(unittest.TestCase):
    def test_a_constant_source_adds_exactly_its_integral(self):
        case = {
            "parameters": {"force": [0.3, -0.1]},
            "domain": box(8, 8),
            "time": {"end": 0.37},
            "initial": {"rho": 1, "u": 0},
        }
        state = run("navier_stokes", case)
        np.testing.assert_allclose(state["rhou_x"], 0.3 * 0.37, rtol=1e-13)
        np.testing.assert_allclose(state["rhou_y"], -0.1 * 0.37, rtol=1e-13)

    def test_a_decay_a_thousand_times_faster_than_the_step(self):
        case = {
            "parameters": {"k": 1e6},
            "domain": box(16, 16),
            "time": {"end": 0.01, "step": 1e-3},
            "initial": {"c": "1 + 0.5 * sin(2 * pi * x)"},
        }
        self.assertLess(np.abs(run("adr", case)["c"]).max(), 1e-6)
        case["time"] = {"end": 0.5}
        self.assertLess(np.abs(run("adr", case)["c"]).max(), 1e-6)

    def test_stiff_drag_in_a_moving_gas(self):
        case = {
            "parameters": {"k": 2e6, "u_s": [0.2, 0, 0], "mu": 0.002, "K": 0.01},
            "domain": box(64, 8, 1),
            "time": {"end": 30, "step": 1e-3},
            "coefficients": {"porosity": 0.5},
            "initial": {"rho": f"1 + {NOISE}", "u": [0.2, 0, 0], "p": 0.7},
        }
        for speed in (0.2, -0.1):
            case["initial"]["u"][0] = speed
            state = run("hcnsf", case)
            self.assertLess(np.abs(state["u_x"] - 0.2).max(), 1e-6)
            self.assertLess(np.abs(state["rho"] - 1).max(), 1e-6)
            heat = 0.5 * (speed - 0.2) ** 2
            np.testing.assert_allclose(state["p"], 0.7 + 0.4 * heat, atol=1e-6)

    def test_a_stiff_nonlinear_source_ends_in_the_right_phase(self):
        for start in (0.9, 0.577, 1e-3, -0.2):
            case = {
                "parameters": {"k": 1e4},
                "domain": box(8, 8),
                "time": {"end": 0.1},
                "initial": {"phi": start},
            }
            np.testing.assert_allclose(run("allen_cahn", case)["phi"], np.sign(start), rtol=1e-9)
        case["time"]["step"] = 1e-3
        done, _ = attempt("allen_cahn", case)
        self.assertEqual(done.returncode, 2)
        self.assertIn("nonlinear source", done.stderr)


class Stability(unittest.TestCase):
    def stream(self, mu, conductivity, mach):
        return {
            "parameters": {"mu": mu, "K": conductivity},
            "domain": box(48, 48),
            "time": {"end": 15 / (1 + mach)},
            "relaxation": {"capturing": 0},
            "initial": {"rho": f"1 + {NOISE}", "u": [mach, 0], "p": 1 / 1.4},
        }

    def test_noise_on_a_stream_does_not_grow(self):
        for flow in ((2e-5, 2e-2, 0.5), (2e-2, 0, 0.5), (0, 2e-2, 0.5), (0, 0, 3), (5e-3, 2e-2, 10)):
            with self.subTest(flow):
                state = run("navier_stokes_fourier", self.stream(*flow))
                self.assertLess(np.std(state["rho"]), 5e-7)

    def test_a_negative_diffusivity_is_named(self):
        done, _ = attempt("navier_stokes_fourier", self.stream(-0.01, 0.01, 0))
        self.assertEqual(done.returncode, 2)
        self.assertIn("ill-posed", done.stderr)

    def test_a_stream_that_speeds_up_tenfold_is_followed(self):
        case = {
            "parameters": {"force": [1, 0], "mu": 1e-3},
            "domain": box(64, 1),
            "time": {"end": 5},
            "initial": {"rho": 1, "u": [0, "0.01 * sin(2 * pi * x)"]},
        }
        state = run("navier_stokes", case)
        self.assertAlmostEqual(state["rhou_x"].mean(), 5, delta=1e-10)
        self.assertLess(state["u_x"].std(), 1e-6)
        amplitude = np.sqrt(2 * np.mean(state["u_y"] ** 2))
        self.assertAlmostEqual(amplitude / (0.01 * np.exp(-4e-3 * np.pi**2 * 5)), 1, delta=0.01)


if __name__ == "__main__":
    unittest.main()
