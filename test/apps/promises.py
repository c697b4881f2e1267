"""The cases and results of release 0.1.0, which test/promises keeps, still serve."""

import json
import shutil
import unittest
import xml.etree.ElementTree as ElementTree

import h5py
import numpy as np
from numpy.testing import assert_allclose
from support.solvers import DATA, SolverTest

PROMISES = DATA.parents[1] / "promises"
RUNS = PROMISES / "runs"

# For each case: its solver, a state of rest, and each field's mean error at the end. That is how
# far the release's result is from its own on a grid three times as fine.
CASES = {
    "tube": ("euler_1d", "rho = 1\nu = 0\np = 1", {"rho": 0.0053, "rhou": 0.0047, "E": 0.012}),
    "pin": ("navier_stokes", "rho = 1\nu = 0", {"rho": 0.0012, "rhou": 0.0016}),
    "box": ("navier_stokes_3d", "rho = 1\nu = 0", {"rho": 0.00043, "rhou": 0.00062}),
}
SAVED = [f"{case}_{precision}" for case in CASES for precision in ("double", "float")] + ["pin_bgk"]
ROUND_OFF = {"double": 1e-13, "float": 2e-6}


def fields_in(path):
    with h5py.File(path) as file:
        return {name: array[...] for name, array in file["fields"].items()}


def distance(first, second):
    return np.nanmean(np.abs(first - second))


class Saved:
    """A run that the release stopped halfway."""

    def __init__(self, name):
        case = name.split("_")[0]
        self.system, rest, self.errors = CASES[case]
        self.checkpoint = RUNS / name / "checkpoint.h5"
        self.fields = fields_in(self.checkpoint)
        self.later = fields_in(RUNS / name / "later.h5")
        with h5py.File(self.checkpoint) as file:
            self.time = file.attrs["time"]
        self.precision = "float" if name.endswith("float") else "double"
        scheme = "bgk" if name.endswith("bgk") else "corrected"
        self.options = "--precision", self.precision, "--scheme", scheme
        self.without_initial = (RUNS / f"{case}.toml").read_text().split("[initial]")[0]
        # Whatever moves in a run of this case has come from a file.
        self.at_rest = f"{self.without_initial}[initial]\n{rest}\n"


class Results(SolverTest):
    def reach(self, saved, case, *options, output="new"):
        """The fields at the end of a run."""
        self.run_case(saved.system, case, *saved.options, "--output", output, *options)
        fields = fields_in(self.folder / output / "checkpoint.h5")
        shutil.rmtree(self.folder / output)
        return fields

    def assert_equal_to_round_off(self, saved, fields):
        for name, stored in saved.fields.items():
            assert_allclose(fields[name], stored, rtol=0, atol=ROUND_OFF[saved.precision])

    def test_a_checkpoint_opens_with_its_fields(self):
        for name in SAVED:
            with self.subTest(name):
                saved = Saved(name)
                options = "--restart", saved.checkpoint, "--set", f"time.end={saved.time}"
                self.assert_equal_to_round_off(saved, self.reach(saved, saved.at_rest, *options))

    def test_a_run_goes_on_as_the_releases_did(self):
        for name in SAVED:
            saved = Saved(name)
            resumed = self.reach(saved, saved.at_rest, "--restart", saved.checkpoint)
            unread = self.reach(saved, saved.at_rest)
            for field, later in saved.later.items():
                with self.subTest(name, field=field):
                    limit = 2 * saved.errors[field]  # either run may be off by the error
                    self.assertTrue((np.isnan(resumed[field]) == np.isnan(later)).all())
                    self.assertLess(distance(resumed[field], later), limit)
                    # Neither ignoring the file nor standing still would pass.
                    self.assertGreater(distance(unread[field], later), 3 * limit)
                    self.assertGreater(distance(saved.fields[field], later), 3 * limit)

    def test_results_serve_as_initial_data(self):
        saved = Saved("pin_double")
        for file in "fields_0001.vti", "checkpoint.h5":
            with self.subTest(file):
                shutil.copy(RUNS / "pin_double" / file, self.folder)
                case = f'{saved.without_initial}[initial]\nfile = "{file}"\n'
                self.assert_equal_to_round_off(saved, self.reach(saved, case, "--set", "time.end=0"))

    def test_series_go_on(self):
        saved = Saved("pin_double")
        shutil.copytree(RUNS / "pin_double", self.folder / "out")
        before = self.files("out")
        self.run_case(saved.system, saved.at_rest, "--output", "out", "--restart", "out/checkpoint.h5")
        after = self.files("out")

        self.assertEqual(set(after) - set(before), {"fields_0002.vti", "speed_0002.png"})
        for name in before:
            with self.subTest(name):
                if name.endswith((".vti", ".png")):
                    self.assertEqual(after[name], before[name])
                elif name.endswith(".csv"):
                    self.assertTrue(after[name].startswith(before[name]))
                    self.assertEqual(self.table(f"out/{name}")["t"][-1], 1)
        assert_allclose(self.table("out/wake.csv")["t"], np.arange(9) / 8)
        frames = ElementTree.fromstring(after["fields.pvd"]).iter("DataSet")
        self.assertEqual([float(frame.get("timestep")) for frame in frames], [0, 0.5, 1])


class Cases(SolverTest):
    def test_cases_give_the_same_files_columns_and_keys(self):
        for name, release in json.loads((PROMISES / "cases/written.json").read_text()).items():
            with self.subTest(name):
                case = (PROMISES / f"cases/{name}.toml").read_text()
                settings = [word for setting in release["set"] for word in ("--set", setting)]
                report = self.run_case(release["system"], case, "--output", name, *settings)
                self.assertEqual(report["stopped_by"], "end")
                self.assertLessEqual(set(release["keys"]), set(report))
                files = self.files(name)
                self.assertLessEqual(set(release["files"]), set(files))
                for file, columns in release["columns"].items():
                    self.assertEqual(files[file].decode().splitlines()[0], columns)


if __name__ == "__main__":
    unittest.main()
