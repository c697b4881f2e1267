"""Time averages, against those of a wave that passes."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, toml
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

CASE = toml({
    "parameters": {"v": [1, 0], "D": 0, "k": 0},
    "domain": box(128, 2),
    "time": {"end": 1},
    "initial": {"c": "1e6 + sin(2 * pi * x)"},
    "output": {"every": 0.25, "average": {"fields": ["c", "grad(c)"], "from": 0.5}},
})
X = np.tile((np.arange(128) + 0.5) / 128, 2)


class Averages(SolverTest):
    def array(self, name, folder="case_out"):
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(self.folder / folder / "average.vti"))
        reader.Update()
        return vtk_to_numpy(reader.GetOutput().GetCellData().GetArray(name))

    def test_over_half_a_period(self):
        self.run_case("adr", CASE)
        mean = 2 / np.pi * np.cos(2 * np.pi * X)
        np.testing.assert_allclose(self.array("c_mean") - 1e6, mean, atol=2e-3)
        np.testing.assert_allclose(self.array("c_rms"), np.sqrt(0.5 - mean**2), atol=2e-3)
        np.testing.assert_allclose(self.array("grad(c)_mean")[:, 0], -4 * np.sin(2 * np.pi * X), atol=0.02)

    def test_a_restart_changes_no_bit(self):
        every = "--set", "output.average.every=0.01"
        self.run_case("adr", CASE, *every, "--output", "whole")
        self.run_case("adr", CASE, *every, "--output", "parts", "--set", "time.end=0.75")
        self.run_case("adr", CASE, *every, "--output", "parts", "--restart", "parts/checkpoint.h5")
        self.assert_same_results("whole", "parts")

    def test_another_average_starts_at_the_restart_and_says_so(self):
        self.run_case("adr", CASE, "--set", "output.average.from=0")
        options = "--restart", "case_out/checkpoint.h5", "--set", "time.end=2"
        self.assertIn("starts at t = 1", self.call("adr", "run", "case.toml", *options)[1])
        np.testing.assert_allclose(self.array("c_rms"), np.sqrt(0.5), atol=2e-3)

    def test_an_unknown_name(self):
        self.write("case.toml", CASE)
        self.refused("adr", "run", "case.toml", "--set", "output.average.fields=rho", saying="output.average.fields.*rho")


if __name__ == "__main__":
    unittest.main()
