"""The errors that `converge` estimates, against those from exact solutions."""

import json
import math
import os
import unittest

import numpy as np
from PIL import Image
from support.solvers import SolverTest, box, faces, toml

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")
erf = np.vectorize(math.erf)


def wave(cells, D=0.01, end=1):
    """For adr: the tables, and the exact c."""
    tables = {"parameters": {"D": D}, "domain": box(cells, cells), "time": {"end": end}, "initial": {"c": "sin(2 * pi * x) * cos(2 * pi * y)"}}
    size = np.exp(-(1 + 8 * np.pi**2 * D) * end)
    return tables, lambda x, y: size * np.sin(2 * np.pi * (x - 0.2 * end)) * np.cos(2 * np.pi * (y - 0.1 * end))


def layer():
    """For adr: a steady boundary layer, along y."""
    boundary = {"y_min": {"c": 0}, "y_max": {"c": 1}}
    time = {"end": 500, "steady": {"tolerance": 1e-10, "every": 1}}
    tables = {"parameters": {"k": 0, "D": 0.02}, "domain": box(1, 100, width=0.01), "time": time, "initial": {"c": 0}, "boundary": boundary}
    return tables, lambda x, y: np.expm1(5 * y) / np.expm1(5)


def annulus():
    """For adr: conduction between two cylinders."""
    def ring(radius, c, **more):
        return {"shape": {"type": "sphere", "centre": [0.5, 0.5], "radius": radius, **more}, "c": c}

    solid = {"inner": ring(0.15, 1), "outer": ring(0.45, 0, inverted=True)}
    tables = {"parameters": {"k": 0, "v": 0, "D": 1}, "domain": box(96, 96), "time": {"end": 0.2}, "initial": {"c": 0}, "solid": solid}
    return tables, lambda x, y: np.log(np.hypot(x - 0.5, y - 0.5) / 0.45) / np.log(1 / 3)


def channel():
    """For navier_stokes: a flow that decays between walls."""
    tables = {"parameters": {"mu": 0.01}, "domain": box(1, 48, width=1 / 48), "time": {"end": 2}, "initial": {"rho": 1, "u": ["0.1 * sin(2 * pi * y)", 0]}, "boundary": faces("y", type="wall")}
    return tables, lambda x, y: 0.1 * np.sin(2 * np.pi * y) * np.exp(-0.08 * np.pi**2)


def sound():
    tables = {"domain": box(120, 1), "time": {"end": 0.9}, "initial": {"p": "cos(2 * pi * x)", "u": 0}, "boundary": faces("x", type="slip")}
    return tables, lambda x, y: np.cos(2 * np.pi * x) * np.cos(1.8 * np.pi)


def contact():
    tables = {"coefficients": {"C": "x < 0.5 ? 1 : 9", "k": 1}, "domain": box(200, 1), "time": {"end": 0.0025}, "initial": {"Temp": "x < 0.5 ? 2 : 1"}, "boundary": faces("x", type="wall")}
    return tables, lambda x, y: 1.25 - np.where(x < 0.5, 0.75 * erf(10 * (x - 0.5)), 0.25 * erf(30 * (x - 0.5)))


def relative_error(table, scalar, exact):
    fluid = ~np.isnan(table[scalar])
    true = exact(table["x"][fluid], table["y"][fluid])
    return np.linalg.norm(table[scalar][fluid] - true) / np.linalg.norm(true)


class Converge(SolverTest):
    def converge(self, system, tables, *options, **launch):
        self.write("case.toml", toml(tables))
        return json.loads(self.call(system, "converge", "case.toml", "--json", "--quiet", *options, **launch)[0])

    def test_the_estimate_is_near_the_true_error(self):
        for name, system, field, scalar, (tables, exact) in (
            ("diffusive wave", "adr", "c", "c", wave(64)),
            ("wave in between", "adr", "c", "c", wave(64, D=7e-4)),
            ("advected wave", "adr", "c", "c", wave(100, D=1e-5)),
            ("layer", "adr", "c", "c", layer()),
            ("annulus", "adr", "c", "c", annulus()),
            ("channel", "navier_stokes", "u", "u_x", channel()),
            ("sound", "acoustics", "p", "p", sound()),
            ("contact", "conjugate_heat", "Temp", "Temp", contact()),
        ):
            with self.subTest(name):
                found = self.converge(system, tables)["fields"][field]
                self.run_case(system, toml(tables), "--csv", "last.csv", "--overwrite")
                ratio = found["error"] / relative_error(self.table("last.csv"), scalar, exact)
                print(f"{name}: order {found['order']:.2f}, estimate over true error {ratio:.2f}")
                self.assertTrue(found["converging"])
                self.assertTrue(1 / 1.5 < ratio < 1.5, ratio)

    def test_extrapolated_fields_are_of_fourth_order(self):
        errors = []
        for cells in 64, 128:
            tables, exact = wave(cells)
            self.converge("adr", tables, "--csv", "best.csv", "--vtk", "best.vti", "--overwrite")
            errors.append(relative_error(self.table("best.csv"), "c", exact))
        self.assertGreater(np.log2(errors[0] / errors[1]), 3.5)
        again = self.solve("adr", end=0, domain=box(128, 128), initial={"file": "best.vti"})
        self.assertLess(abs(again["c"] - self.table("best.csv")["c"]).max(), 1e-14)

    def test_probes_totals_and_fluxes(self):
        tables, exact = layer()
        report = self.converge("adr", {**tables, "output": {"probe": {"here": {"at": [0.005, 0.831]}}}})
        for found, true in (
            (report["probes"]["here.c"], exact(0, 0.831)),
            (report["totals"]["c"], 0.01 * (0.2 - 1 / np.expm1(5))),
            (report["fluxes"]["y_min.c"], 0.001 / np.expm1(5)),
        ):
            self.assertLess(abs(found["extrapolated"] - true), 0.1 * abs(found["value"] - true))
            self.assertAlmostEqual(found["error"] / abs(found["value"] - true), 1, delta=0.1)
        self.assertGreater(len(Image.open(self.folder / report["plot"]).getcolors()), 2)

    def test_the_cells_that_it_names_reach_the_error(self):
        tables, exact = wave(64)
        cells = int(self.converge("adr", tables, "--error", "1e-3")["needed"]["cells"][0])
        self.run_case("adr", toml(wave(cells)[0]), "--csv", "last.csv")
        self.assertAlmostEqual(relative_error(self.table("last.csv"), "c", exact), 1e-3, delta=1.5e-4)

    def test_it_says_when_the_runs_are_not_converging(self):
        tables = {**wave(32, D=0)[0], "initial": {"c": "sin(22 * pi * x)"}}
        report = self.converge("adr", tables)
        self.assertEqual((report["converging"], report["needed"]), (False, None))
        self.assertIn("not yet converging", self.call("adr", "converge", "case.toml")[0])

    def test_what_is_the_same_on_all_grids_is_exact(self):
        report = self.converge("navier_stokes", {**channel()[0], "initial": {"rho": 1, "u": 0}}, "--levels", "4")
        self.assertTrue(report["converging"] and report["fields"]["rho"]["exact"] and report["totals"]["rhou_x"]["exact"])

    @unittest.skipUnless(MPIEXEC, "built without MPI")
    def test_ranks_agree(self):
        one, two = (self.converge("adr", wave(32)[0], **launch) for launch in ({}, {"launcher": [MPIEXEC, "-n", "2"]}))
        self.assertEqual(one["fields"], two["fields"])

    def test_bad_input(self):
        self.write("case.toml", toml(wave(32)[0]))
        self.write("mine.csv", "kept")
        speck = ["--set", 'solid.speck={ shape = { type = "formula", distance = "(x - 0.484)^2 + (y - 0.484)^2 - 1e-6" }, c = 0 }']
        for options, saying in (
            (["--set", "domain.cells=2,2"], "no 2 coarser copies"),
            (["--levels", "1"], "--levels"),
            (["--error", "0"], "--error"),
            (["--csv", "mine.csv"], "--overwrite"),
            (["--vtk", "case.toml", "--overwrite"], "is this run's input"),
            (speck, "coarser copy of 8 x 8 cells"),
        ):
            with self.subTest(options):
                self.refused("adr", "converge", "case.toml", "--quiet", *options, saying=saying)


if __name__ == "__main__":
    unittest.main()
