"""A run writes floats if it is asked to, wherever they hold what it knows."""

import re
import unittest

import numpy as np
from support.solvers import SolverTest, box
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

FLOAT = {"precision": "float"}
LAST = "case_out/fields_0001.vti"


class FloatOutput(SolverTest):
    def written(self, c, output):
        """The type of the array, its values, and those of the CSV file."""
        last = self.solve("adr", end=0.1, precision="float", parameters={"k": 0}, domain=box(16, 8), initial={"c": c}, output=output)
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(self.folder / LAST))
        reader.Update()
        (kind,) = re.findall(rb'type="(\w+)" Name="c"', self.files()[LAST])
        return kind, vtk_to_numpy(reader.GetOutput().GetCellData().GetArray("c")), last["c"]

    def test_floats_are_written_and_read_back(self):
        kind, values, exact = self.written("sin(2 * pi * x) + y", FLOAT)
        self.assertEqual(kind, b"Float32")
        np.testing.assert_array_equal(values, exact.astype(np.float32))
        again = self.solve("adr", end=0, domain=box(16, 8), parameters={"k": 0}, initial={"file": LAST})
        np.testing.assert_allclose(again["c"], values, atol=1e-14)

    def test_doubles_are_kept_by_default_and_where_floats_would_not_do(self):
        for c, output in ("x", {}), ("1 + 1e-9 * sin(2 * pi * x)", FLOAT), ("1e-60 * x", FLOAT), ("1e60 * x", FLOAT):
            with self.subTest(c):
                kind, values, exact = self.written(c, output)
                self.assertEqual(kind, b"Float64")
                np.testing.assert_array_equal(values, exact)


if __name__ == "__main__":
    unittest.main()
