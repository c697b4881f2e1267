"""Errors and orders of the manufactured solutions, on coarse grids."""

import unittest

from support.solvers import verify

# Relative L2 errors of a separate prototype of the same formulas: (bgk, corrected) by field.
PROTOTYPE = {
    ("adr", (64, 128)): {"c": ([2.93e-3, 7.19e-4], [1.37e-3, 3.39e-4])},
    ("allen_cahn", (64, 128)): {"phi": ([1.96e-2, 4.92e-3], [1.95e-2, 4.91e-3])},
    ("navier_stokes", (32, 64)): {
        "rho": ([7.95e-4, 1.97e-4], [8.21e-4, 2.05e-4]),
        "rhou": ([1.10e-2, 2.71e-3], [9.87e-3, 2.44e-3]),
    },
    ("resistive_mhd", (64, 128)): {
        "rho": ([1.10e-4, 2.74e-5], [1.10e-4, 2.69e-5]),
        "rhou": ([1.48e-3, 3.69e-4], [1.46e-3, 3.51e-4]),
        "E": ([7.01e-5, 1.76e-5], [7.01e-5, 1.75e-5]),
        "B": ([5.49e-4, 1.35e-4], [5.42e-4, 1.27e-4]),
    },
    ("hcnsf", (16, 32)): {
        "rho": ([1.59e-3, 4.00e-4], [1.30e-3, 3.21e-4]),
        "rhou": ([2.28e-2, 5.63e-3], [1.94e-2, 4.72e-3]),
        "E": ([3.13e-4, 7.36e-5], [3.40e-4, 8.85e-5]),
    },
}

# A ladder, and steps that go with the square of the resolution.
DIFFUSIVE = {
    "adr": ((48, 96), "--steps", "0.0625,2"),
    "allen_cahn": ((48, 96), "--steps", "0.0625,2"),
    "navier_stokes": ((32, 64), "--steps", "0.25,2"),
    "resistive_mhd": ((32, 64), "--steps", "0.5,2"),
    "hcnsf": ((16, 24), "--steps", "1,2"),
}

UNEQUAL = {
    "adr": ["v=0.31,-0.17", "D=0.013", "k=0.7"],
    "allen_cahn": ["D=0.007", "k=1.9"],
    "navier_stokes": ["mu=0.031", "c_s=0.83"],
    "resistive_mhd": ["gamma=1.3", "mu=0.004", "K=0.011", "eta=0.007"],
    "hcnsf": ["gamma=1.55", "mu=0.013", "K=0.007", "k=3.1", "u_s=0.05,-0.08,0.03"],
}


class Convergence(unittest.TestCase):
    def assert_second_order(self, fields):
        self.assertTrue(fields)
        for name, errors in fields.items():
            self.assertGreaterEqual(errors["l2_order"], 1.9, name)

    def test_errors_are_those_of_the_prototype(self):
        for (system, ladder), expected in PROTOTYPE.items():
            bgk = verify(system, ladder, "--scheme", "bgk")
            corrected = verify(system, ladder)
            for field, (of_bgk, of_corrected) in expected.items():
                for rung in range(len(ladder)):
                    with self.subTest(system=system, field=field, cells=ladder[rung]):
                        self.assertAlmostEqual(bgk[field]["l2"][rung] / of_bgk[rung], 1, delta=0.05)
                        self.assertLess(corrected[field]["l2"][rung], 1.25 * of_corrected[rung])

    def test_fields_and_gradients_at_an_odd_time_with_unequal_parameters(self):
        for system, settings in UNEQUAL.items():
            with self.subTest(system):
                options = [word for setting in settings for word in ("--set", setting)]
                fields = verify(system, *DIFFUSIVE[system], "--end", 0.37, *options, gradients=True)
                self.assertTrue(any(name.startswith("gradient") for name in fields))
                self.assert_second_order(fields)

    def test_baselines(self):
        for system, ladder in DIFFUSIVE.items():
            for scheme in ("tracking", "relaxed-flux"):
                with self.subTest(system=system, scheme=scheme):
                    self.assert_second_order(verify(system, *ladder, "--scheme", scheme))

    def test_float_is_as_good_as_double_on_a_fine_grid(self):
        for system in ("adr", "allen_cahn"):
            (double,) = verify(system, [256]).values()
            (single,) = verify(system, [256], "--precision", "float").values()
            self.assertAlmostEqual(single["l2"][0] / double["l2"][0], 1, delta=0.1, msg=system)


if __name__ == "__main__":
    unittest.main()
