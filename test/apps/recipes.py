"""The manual's recipes against exact solutions."""

import os
import pathlib
import unittest

import numpy as np
from support.solvers import SOLVERS, SolverTest, box

EXAMPLES = pathlib.Path(os.environ["FLUXLB_SOURCE_DIR"]) / "docs" / "examples"
BUILT = SOLVERS.parent / "docs" / "examples"


class Recipes(SolverTest):
    def last(self, name):
        self.call(BUILT / name, "run", EXAMPLES / f"{name}.toml", "--csv", "last.csv")
        return self.table("last.csv")

    def test_a_soliton_keeps_its_shape_and_speed(self):
        last = self.last("kdv")
        self.assertLess(abs(last["u"] - 0.5 / np.cosh((last["x"] - 2) / 2) ** 2).max(), 0.005 * 0.5)

    def test_a_double_layer_is_that_of_gouy_and_chapman(self):
        last = self.last("electrolyte")
        exact = 4 * np.arctanh(np.tanh(0.25) * np.exp(-last["x"] / 0.1))
        self.assertLess(abs(last["phi"] - exact).max(), 0.005)

    def test_a_charge_relaxes_at_debyes_rate(self):
        wave, screening = "1e-3 * cos(2 * pi * x)", (0.2 * np.pi) ** 2
        initial = {"plus": f"1 + {wave}", "minus": f"1 - {wave}", "phi": f"{wave} / {screening}"}
        last = self.solve(BUILT / "electrolyte", end=0.01, parameters={"D": 1, "debye": 0.1, "eps": 1e-5}, domain=box(64), initial=initial)
        exact = 1e-3 * np.cos(2 * np.pi * last["x"]) * np.exp(-1 - screening)
        self.assertLess(abs(last["plus"] - 1 - exact).max(), 0.005 * exact.max())


if __name__ == "__main__":
    unittest.main()
