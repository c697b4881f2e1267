"""What a run writes, read back by other people's readers."""

import os
import unittest
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from support.solvers import CAVITY, WAVE, SolverTest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

RAMP = "x + 10 * y + 100 * z"
# The system, its cells, and initial data with the ramp in the first field and the last component.
RAMPS = [
    ("euler_1d", [5], f'rho = "{RAMP}"\nrhou = ["{RAMP}"]\np = 1'),
    ("navier_stokes", [5, 7], f'rho = "{RAMP}"\nrhou = [0, "{RAMP}"]'),
    ("hcnsf", [5, 7, 9], f'rho = "{RAMP}"\nrhou = [0, 0, "{RAMP}"]\np = 100'),
    ("navier_stokes", [301, 230], f'rho = "{RAMP}"\nrhou = [0, "{RAMP}"]'),  # several pieces
]


def box(cells, initial):
    size = [0.25 * n for n in cells]
    origin = [1, 2, 3][: len(cells)]
    return f"""domain = {{ origin = {origin}, size = {size}, cells = {cells} }}
time.end = 0
output = {{ directory = "out" }}
[initial]
{initial}
"""


class Output(SolverTest):
    def read_vtk(self, name):
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(self.folder / name))
        reader.Update()
        return reader.GetOutput()

    def test_ramp_reads_back_with_vtk_csv_and_hdf5(self):
        for system, cells, initial in RAMPS:
            for precision, tolerance in ("double", 1e-13), ("float", 2e-6):
                with self.subTest(system=system, cells=cells, precision=precision):
                    options = "--precision", precision, "--overwrite", "--csv", "last.csv"
                    self.run_case(system, box(cells, initial), *options)
                    image = self.read_vtk("out/fields_0000.vti")
                    centres = vtkCellCenters()
                    centres.SetInputData(image)
                    centres.Update()
                    x = vtk_to_numpy(centres.GetOutput().GetPoints().GetData())
                    ramp = x @ np.array([1.0, 10, 100])
                    self.assertEqual(len(ramp), np.prod(cells))
                    rho = vtk_to_numpy(image.GetCellData().GetArray("rho"))
                    rhou = vtk_to_numpy(image.GetCellData().GetArray("rhou"))
                    scale = tolerance * ramp.max()
                    assert_allclose(rho, ramp, rtol=0, atol=scale)
                    expected = np.outer(ramp, np.eye(3)[len(cells) - 1])
                    assert_allclose(rhou, expected, rtol=0, atol=scale)

                    table = self.table("last.csv")
                    assert_array_equal(table["rho"], rho)
                    for a, axis in enumerate("xyz"[: len(cells)]):
                        assert_array_equal(table[axis], x[:, a])
                    with h5py.File(self.folder / "out/checkpoint.h5") as file:
                        assert_array_equal(file["fields/rho"], rho.reshape(cells[::-1]))

    def test_series_land_on_their_times(self):
        output = """[output]
directory = "out"
every = 0.15
[output.totals]
every = 0.1
times = [0.123]
"""
        self.run_case("adr", WAVE + output)
        frames = ElementTree.parse(self.folder / "out/fields.pvd").findall(".//DataSet")
        self.assertEqual([f.get("timestep") for f in frames], ["0", "0.15", "0.3", "0.45", "0.5"])
        for frame in frames:
            image = self.read_vtk("out/" + frame.get("file"))
            time = image.GetFieldData().GetArray("TimeValue").GetValue(0)
            self.assertEqual(time, float(frame.get("timestep")))
        totals = self.table("out/totals.csv")
        assert_array_equal(totals["t"], [0, 0.1, 0.123, 0.2, 0.3, 0.4, 0.5])
        assert_allclose(totals["c"], 0.5 * np.exp(-totals["t"]), rtol=2e-4)

    def test_probes_lines_and_extrema_of_a_ramp(self):
        system, cells, initial = RAMPS[2]
        series = """directory = "out"
probe.one = { at = [1.3, 2.9, 4.1], fields = ["rho", "rhou_z"] }
line.cut = { from = [1.2, 2.2, 3.2], to = [2.1, 3.6, 5.1], points = 4 }
extrema = {}
"""
        case = box(cells, initial).replace('output = { directory = "out" }', "")
        self.run_case(system, case + "[output]\n" + series)
        assert_allclose(list(self.table("out/one.csv")[0]), [0, 440.3, 440.3])
        line = self.table("out/cut.csv")
        assert_allclose(line["x"], [1.2, 1.5, 1.8, 2.1])
        assert_allclose(line["rho"], line["x"] + 10 * line["y"] + 100 * line["z"])
        extrema = self.table("out/extrema.csv")[0]
        assert_allclose([extrema["rho.min"], extrema["rho.max"]], [334.875, 550.875])

    def test_fluxes_of_a_steady_profile(self):
        walls = """parameters = { v = 0, k = 0, D = 0.1 }
domain = { size = [1, 0.5], cells = [8, 4] }
time = { end = 1000, steady = { tolerance = 1e-9, every = 1 } }
initial.c = 0
boundary = { x_min.c = 3, x_max.c = 1 }
output = { fields = [], fluxes = {} }
"""
        summary = self.run_case("adr", walls)
        self.assertEqual(summary["stopped_by"], "steady")
        self.assertAlmostEqual(summary["time"], np.log(1e9) / (0.1 * np.pi**2), delta=3)
        last = self.table("case_out/fluxes.csv")[-1]
        assert_allclose(list(last), [summary["time"], -0.1, 0.1], rtol=1e-6)
        self.assertEqual(set(self.files("case_out")), {"fluxes.csv", "checkpoint.h5", "run.id"})

    def test_gradient_quantities(self):
        case = """domain = { size = ["2 * pi", "2 * pi"], cells = [32, 32] }
time.end = 0
initial = { rho = 1, u = ["-0.1 * sin(y)", "0.1 * sin(x)"] }
output.fields = ["vorticity", "grad(u)"]
"""
        self.run_case("navier_stokes", case)
        data = self.read_vtk("case_out/fields_0000.vti").GetCellData()
        y, x = (np.mgrid[:32, :32].reshape(2, -1) + 0.5) * 2 * np.pi / 32
        vorticity = vtk_to_numpy(data.GetArray("vorticity"))
        assert_allclose(vorticity, 0.1 * (np.cos(x) + np.cos(y)), atol=2e-3)
        assert_allclose(vtk_to_numpy(data.GetArray("grad(u)"))[:, 1], -0.1 * np.cos(y), atol=1e-3)

    def test_picture_shows_values_and_solids_the_right_way_up(self):
        case = """domain = { size = [1, 1], cells = [10, 10] }
time.end = 0
initial.c = "y > 0.5 ? 2 : 1"
solid.block = { shape = { type = "box", lower = [0, 0], upper = [0.2, 0.2] }, type = "wall" }
output.picture.c = { range = [1, 2] }
"""
        self.run_case("adr", case)
        pixels = np.asarray(Image.open(self.folder / "case_out/c_0000.png"))
        (low, high, solid) = (
            np.argwhere((pixels == colour).all(axis=2))
            for colour in ((68, 1, 84), (253, 231, 37), (140, 140, 140))
        )
        assert_allclose(np.array([len(low), len(high)]) / len(solid), [46 / 4, 50 / 4], rtol=0.01)
        self.assertLess(high[:, 0].max(), low[:, 0].min())
        self.assertGreater(solid[:, 0].mean(), low[:, 0].mean())
        self.assertLess(solid[:, 1].mean(), low[:, 1].mean())

    def test_moving_coefficient_and_slice(self):
        case = """domain = { size = [1, 1, 1], cells = [8, 8, 8] }
time.end = 0.25
initial = { rho = 1, u = 0, p = 1 }
output = { fields = ["porosity"], picture.porosity.slice.y = 0.5 }
[coefficients.porosity]
shape = { type = "sphere", centre = [0.25, 0.5, 0.5], radius = 0.2 }
inside = 0.2
outside = 1
move = ["2 * t", 0, 0]
"""
        self.run_case("hcnsf", case)
        data = self.read_vtk("case_out/fields_0001.vti").GetCellData()
        z, y, x = (np.mgrid[:8, :8, :8].reshape(3, -1) + 0.5) / 8
        distance = np.sqrt(((x - 0.25) % 1 - 0.5) ** 2 + (y - 0.5) ** 2 + (z - 0.5) ** 2) - 0.2
        assert_allclose(vtk_to_numpy(data.GetArray("porosity")), 0.6 + 0.4 * np.tanh(8 * distance))
        Image.open(self.folder / "case_out/porosity_0001.png").verify()

    def test_peak_memory_stays_near_the_populations(self):
        size = "--set", "domain.size=1.3,1.3", "--set", "domain.cells=1800,1800"
        self.write("case.toml", CAVITY.replace("end = 0.1\nstep = 0.005", "end = 0"))
        process = self.start("navier_stokes", "run", "case.toml", *size, "--set", "output.fields=u")
        _, status, usage = os.wait4(process.pid, 0)
        self.assertEqual(status, 0, process.communicate()[1])
        self.assertLess(1024 * usage.ru_maxrss, 1.3 * 1800**2 * 15 * 8)

    def test_a_solids_name_stays_text(self):
        self.run_case("navier_stokes", CAVITY.replace("[solid.pin]", "[solid.'=a,\"b']"))
        self.assertIn('"\'=a,""b.rho"', (self.folder / "out/fluxes.csv").read_text())

    def test_initial_data_from_files(self):
        self.run_case("navier_stokes", CAVITY, "--csv", "first.csv")
        quantities = "--set", "output.fields=vorticity,p,u"
        self.run_case("navier_stokes", CAVITY, "--output", "few", *quantities)
        first = self.table("first.csv")
        start = CAVITY[: CAVITY.index("[initial]")].replace("end = 0.1", "end = 0")
        with h5py.File(self.folder / "own.h5", "w") as file:
            file["rho"] = np.ones((11, 13), dtype="int16")
            file["piv/u"] = np.nan_to_num(np.c_[first["u_x"], first["u_y"]]).reshape(11, 13, 2)
        for initial in (
            'file = "out/checkpoint.h5"',
            'file = "out/fields_0003.vti"',
            'file = "few/fields_0003.vti"',
            'rho = 1\nu_x.file = "out/fields_0003.vti"\nu_y = 0',
            'rho.file = "own.h5"\nu = { file = "own.h5", name = "/piv/u" }',
        ):
            with self.subTest(initial):
                options = "--csv", "second.csv", "--overwrite"
                self.run_case("navier_stokes", f"{start}[initial]\n{initial}", *options)
                second = self.table("second.csv")["u_x"]
                fluid = np.isfinite(first["u_x"])
                assert_allclose(second[fluid], first["u_x"][fluid], rtol=0, atol=1e-13)
                self.assertTrue(np.isfinite(second).all())


if __name__ == "__main__":
    unittest.main()
