"""Cells that are not cubes: the scheme on them, their files, and what is refused."""

import json
import os
import unittest

import h5py
import numpy as np
from PIL import Image
from support.solvers import CAVITY, DATA, SolverTest, faces, order, toml
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLRectilinearGridReader

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")
WALLS = "0.5 + 0.5 * tanh(1.5 * (2 * s - 1)) / tanh(1.5)"
TOTALS = {"fields": [], "totals": {}}
STRETCHED_CAVITY = CAVITY.replace("[13, 11]", f'[13, 11]\nstretch.x = "{WALLS}"\nstretch.y = "(s + s^2) / 2"').replace("0.005", "0.00125")


def wavy(nx, ny, a=0.7, b=-0.5):
    maps = {axis: f"s + {size} * sin(2 * pi * s) / (2 * pi)" for axis, size in zip("xy", (a, b))}
    return {"size": [1, 1], "cells": [nx, ny], "stretch": maps}


def disc(radius, **more):
    return {"type": "sphere", "centre": [0.5, 0.5], "radius": radius, **more}


class Scheme(SolverTest):
    def assert_conserved(self, *names):
        totals = self.table("case_out/totals.csv")
        for name in names:
            self.assertAlmostEqual(totals[name][-1] / totals[name][0], 1, places=12)

    def test_manufactured_solutions_keep_their_order(self):
        for system, *options in (
            ("adr", "--scheme", "bgk"), ("navier_stokes", "--walls", "wall"), ("resistive_mhd",), ("allen_cahn", "--precision", "float"),
            ("acoustics",), ("shallow_water",), ("generalised_newtonian",), ("ideal_mhd_line",),
        ):
            with self.subTest(system):
                process = self.start(system, "verify", "--stretched", "--resolutions", "28,56", "--end", "0.125", "--json", "--quiet", *options)
                for name, field in json.loads(process.communicate()[0])["fields"].items():
                    self.assertGreater(field["l2_order"], 1.9, name)

    def test_a_uniform_stream_stays_uniform(self):
        stream = {"rho": 1, "p": 1, "u": [0.5, 0.2]}
        for boundary in {}, faces("xy", type="far_field", **stream):
            last = self.solve("euler", end=2, domain=wavy(24, 16), initial=stream, boundary=boundary)
            self.assertLess(max(abs(last["u_x"] - 0.5).max(), abs(last["p"] - 1).max()), 1e-13)

    def test_a_blast_around_a_solid_keeps_its_totals(self):
        blast = {"rho": 1, "u": 0, "p": "(x - 0.2)^2 + (y - 0.4)^2 < 0.005 ? 60 : 1e-5"}
        self.solve("euler", end=0.15, domain=wavy(40, 28), initial=blast, solid={"pin": {"type": "slip", "shape": disc(0.15)}}, output=TOTALS)
        self.assert_conserved("rho", "E")

    def test_flow_past_a_ball_in_space_keeps_its_mass(self):
        domain = {"size": [1, 1, 1], "cells": [14, 10, 12], "stretch": {**wavy(0, 0)["stretch"], "z": WALLS}}
        ball = {"type": "slip", "shape": {"type": "sphere", "centre": [0.4, 0.45, 0.55], "radius": 0.25}}
        self.solve("navier_stokes_3d", end=0.5, domain=domain, initial={"rho": 1, "u": [0.1, 0.05, 0.02]}, solid={"ball": ball}, output=TOTALS)
        self.assert_conserved("rho")

    def test_a_shock_crosses_cells_of_any_shape(self):
        sod = {"rho": "x < 0.5 ? 1 : 0.125", "p": "x < 0.5 ? 1 : 0.1", "u": 0}
        for domain in {"size": [1, 0.0005]}, {"size": [1, 1], "stretch": {"x": WALLS}}:
            last = self.solve("euler", end=0.2, domain={"cells": [200, 1], **domain}, initial=sod, boundary=faces("x", type="outflow"))
            np.testing.assert_allclose(np.interp([0.6, 0.78, 0.88], last["x"], last["rho"]), [0.4263, 0.2656, 0.125], atol=4e-3)
            self.assertLess(last["u_x"].max(), 0.9275 * 1.01)

    def test_noise_does_not_grow(self):
        noise = {"rho": "1 + 1e-6 * random(1)", "p": "1 + 1e-6 * random(2)"}
        abrupt = {"fine": [0.3], "width": 0.02, "growth": 1.9}
        for domain in wavy(12, 12), {"size": [10, 1], "cells": [12, 12]}, {"size": [1, 1], "stretch": {"x": abrupt, "y": abrupt}}:
            for speed in 0, 2:
                last = self.solve("euler", end=15, domain=domain, initial={**noise, "u": [speed, 0]}, boundary=faces("y", type="slip"))
                self.assertLess(abs(last["u_y"]).max(), 2e-6, (domain, speed))

    def test_states_at_rest_stay_so(self):
        bed = "1.3 * exp(-30 * ((x - 0.4)^2 + (y - 0.5)^2)) + 0.2 * (x > 0.8)"
        lake = {"coefficients": {"bed": bed}, "initial": {"h": f"max(0, 1 - ({bed}))", "u": 0}}
        last = self.solve("shallow_water", end=0.5, domain=wavy(24, 16), boundary=faces("x", type="slip"), **lake)
        self.assertLess(abs(last["hu_x"]).max(), 1e-12)
        air = {"parameters": {"gravity": [0, -1]}, "initial": {"rho": "exp(-y)", "p": "exp(-y)", "u": 0}}
        last = self.solve("euler", end=1, domain=wavy(4, 20, 0), boundary=faces("y", type="slip"), **air)
        self.assertLess(abs(last["u_y"]).max(), 1e-13)

    def test_flow_between_cylinders_is_of_second_order(self):
        solid = {"inner": {"shape": disc(0.17), "type": "wall", "u": ["0.5 - y", "x - 0.5"]}, "outer": {"shape": disc(0.46, inverted=True), "type": "wall"}}
        output = {**TOTALS, "torque": {"inner": {"about": [0.5, 0.5]}}}
        errors, size = [], 0.17**2 / (0.46**2 - 0.17**2)
        for n in 24, 48:
            last = self.solve("navier_stokes", end=0.8, parameters={"mu": 0.1, "c_s": 2}, domain=wavy(n, 2 * n // 3, 0.4, -0.3), initial={"rho": 1, "u": 0}, solid=solid, output=output)
            squared = (last["x"] - 0.5) ** 2 + (last["y"] - 0.5) ** 2
            errors.append(np.sqrt(np.nanmean((last["u_y"] - size * (0.46**2 / squared - 1) * (last["x"] - 0.5)) ** 2)))
        self.assertGreater(order(*errors), 1.9)
        self.assertAlmostEqual(self.table("case_out/inner.csv")["torque"][-1] / (-0.4 * np.pi * size * 0.46**2), 1, delta=0.01)
        self.assert_conserved("rho")

    def test_the_error_of_a_boundary_layer_is_estimated(self):
        domain = {"size": [1, 1], "cells": [1, "auto"], "stretch": {"y": {"fine": [1], "width": 0.002, "growth": 1.06}}}
        tables = {"parameters": {"k": 0, "D": 0.02, "v": [0, 1]}, "domain": domain, "initial": {"c": 0}, "boundary": {"y_min": {"c": 0}, "y_max": {"c": 1}}}
        last = self.solve("adr", end=1.5, **tables)
        widths = np.gradient(last["y"])
        exact = np.expm1(50 * last["y"]) / np.expm1(50)
        true = np.sqrt(np.sum(widths * (last["c"] - exact) ** 2) / np.sum(widths * exact**2))
        report = json.loads(self.call("adr", "converge", "case.toml", "--json", "--quiet", "--vtk", "best.vtr")[0])
        self.assertAlmostEqual(report["fields"]["c"]["error"] / true, 1, delta=0.2)
        self.refused("adr", "converge", "case.toml", "--vtk", "best.vti", saying="end the name with .vtr")


class Files(SolverTest):
    RAMP = {"c": "1 + 2 * x - 3 * y"}
    HELD = faces("xy", **RAMP)

    def read(self, reader, name):
        reader.SetFileName(str(self.folder / name))
        reader.Update()
        return reader.GetOutput()

    def test_a_ramp_reads_back_everywhere(self):
        output = {"fields": ["c", "grad(c)"], "totals": {}, "probe": {"at": {"at": [0.31, 0.77]}}}
        last = self.solve("adr", end=0, domain=wavy(12, 9), initial=self.RAMP, boundary=self.HELD, output=output)
        grid = self.read(vtkXMLRectilinearGridReader(), "case_out/fields_0000.vtr")
        s = np.linspace(0, 1, 13)
        edges = s + 0.7 * np.sin(2 * np.pi * s) / (2 * np.pi)
        np.testing.assert_allclose(vtk_to_numpy(grid.GetXCoordinates()), edges, atol=1e-15)
        np.testing.assert_allclose(last["x"][:12], (edges[1:] + edges[:-1]) / 2)
        np.testing.assert_allclose(vtk_to_numpy(grid.GetCellData().GetArray("c")), 1 + 2 * last["x"] - 3 * last["y"], atol=1e-14)
        np.testing.assert_allclose(vtk_to_numpy(grid.GetCellData().GetArray("grad(c)")) - [2, -3, 0], 0, atol=1e-12)
        self.assertAlmostEqual(self.table("case_out/totals.csv")["c"][0], 0.5, places=13)
        self.assertAlmostEqual(self.table("case_out/at.csv")["c"][0], 1 + 0.62 - 2.31, places=13)
        with h5py.File(self.folder / "case_out/checkpoint.h5") as file:
            np.testing.assert_allclose(file["faces_x"], edges, atol=1e-15)

        (self.folder / "case_out").rename(self.folder / "first")
        inside = {"origin": [0.2, 0.2], "size": [0.6, 0.5], "cells": [7, 9], "stretch": {"y": WALLS}}
        for name in "fields_0000.vtr", "checkpoint.h5":
            last = self.solve("adr", end=0, domain=inside, initial={"file": f"first/{name}"}, boundary=self.HELD)
            np.testing.assert_allclose(last["c"], 1 + 2 * last["x"] - 3 * last["y"], atol=1e-13)
        self.write("cut.vtr", self.files()["first/fields_0000.vtr"][:-400])
        self.refuses("adr", "damaged", domain=inside, initial={"file": "cut.vtr"})

    def test_even_cells_stay_image_data(self):
        domain = {"size": [3, 1], "cells": [4, 8]}
        first = self.solve("adr", end=0, domain=domain, initial=self.RAMP, output={})
        self.assertEqual(self.read(vtkXMLImageDataReader(), "case_out/fields_0000.vti").GetSpacing()[:2], (0.75, 0.125))
        again = self.solve("adr", end=0, domain=domain, initial={"file": "case_out/fields_0000.vti"})
        np.testing.assert_allclose(again["c"], first["c"], atol=1e-14)

    def test_a_picture_is_in_true_proportions(self):
        domain = {"size": [2, 1], "stretch": {"x": {"fine": [0.5], "width": 0.002, "growth": 1.2}, "y": {"fine": [0.5], "width": 0.002, "growth": 1.2}}}
        self.solve("adr", end=0, domain=domain, initial={"c": "(x < 0.5) * (y < 0.5)"}, output={"fields": [], "picture": {"c": {}}})
        pixels = np.asarray(Image.open(self.folder / "case_out/c_0000.png").convert("RGB"))[:, :1335]
        yellow, purple = ((pixels == colour).all(axis=2) for colour in ((253, 231, 37), (68, 1, 84)))
        self.assertAlmostEqual(yellow.sum() / (yellow | purple).sum(), 1 / 8, delta=0.002)
        self.assertAlmostEqual(yellow.any(axis=0).sum(), yellow.any(axis=1).sum(), delta=3)

    def test_zones_get_their_width_and_growth(self):
        zones = {"fine": [[1, 2], 6], "width": 0.05, "growth": 1.1, "widest": 0.2}
        self.solve("burgers", end=0, domain={"size": [10], "stretch": {"x": zones}}, initial={"u": 1}, output={})
        with h5py.File(self.folder / "case_out/checkpoint.h5") as file:
            edges = file["faces_x"][:]
        widths = np.diff(edges)
        np.testing.assert_allclose(widths[(edges[:-1] > 1) & (edges[1:] < 2)], 0.05, rtol=0.02)
        self.assertAlmostEqual(np.max(np.abs(np.log(widths / np.roll(widths, 1)))), np.log(1.1), delta=0.002)
        self.assertAlmostEqual(widths.max(), 0.2, delta=0.004)

    def test_a_restart_goes_on_bit_for_bit_on_other_ranks(self):
        case = STRETCHED_CAVITY.replace("[output.totals]\n", "").replace("[output.fluxes]\n", "[output.average]\nevery = 0.01\n")
        first, second = ({"launcher": [MPIEXEC, "-n", count]} if MPIEXEC else {} for count in "34")
        self.run_case("navier_stokes", case, "--output", "whole")
        self.run_case("navier_stokes", case, "--set", "time.end=0.035", **first)
        self.refused("navier_stokes", "run", "case.toml", "--restart", "out/checkpoint.h5", "--set", "domain.stretch.y=s", saying="checkpoint of a grid of")
        self.run_case("navier_stokes", case, "--restart", "out/checkpoint.h5", **second)
        self.assertIn("average.vtr", self.files("out"))
        self.assert_same_results("whole", "out")

    def test_a_checkpoint_of_version_3_goes_on(self):
        case = DATA / "version_3.toml"
        self.call("acoustics", "run", case, "--restart", DATA / "version_3.h5", "--csv", "later.csv")
        self.call("acoustics", "run", case, "--output", "whole", "--csv", "whole.csv")
        np.testing.assert_allclose(self.table("later.csv")["p"], self.table("whole.csv")["p"], atol=1e-13)

    def test_a_bad_map_is_refused_by_name(self):
        for stretch, saying in (
            ("s + 0.3 * sin(2 * pi * s)", "x: is not increasing"), ("2 * s", "x: must go from 0 to 1"), ("log(s)", "x: is not finite at s = 0"),
            ("s < 0.5 ? 0.1 * s : 1.9 * s - 0.9", "x: is too abrupt.* 19,"), ("(s + 3 * s^2) / 4", "x: is too abrupt.*across the periodic face"), ("x", "x: .*'x'"),
            ({"fine": [[0.5, 2]], "width": 0.1}, "x.fine: .*no zone"), ({"fine": [0], "width": 0.1, "growth": 0.05}, "x.growth: is the ratio"),
        ):
            self.refuses("adr", r"case.toml:\d+: domain.stretch." + saying, domain={"size": [1, 1], "cells": [16, 4], "stretch": {"x": stretch}}, initial={"c": 0})
        self.write("case.toml", toml({"scheme": "tracking", "time": {"end": 1}, "domain": wavy(8, 8), "initial": {"c": 0}}))
        self.refused("adr", "run", "case.toml", "--quiet", saying="baselines need cells that are cubes")


if __name__ == "__main__":
    unittest.main()
