"""A case does what it says, or is refused: it is never silently something else."""

import os
import re
import unittest
from unittest import mock

import numpy as np
from support.solvers import WAVE, SolverTest

COUETTE = """\
[parameters]
mu = 0.1
[domain]
size = [0.4, 1.0]
cells = [4, 10]
[time]
end = 200
steady = { tolerance = 1e-6, every = 1 }
[initial]
rho = 1
u = 0
[boundary.y_min]
type = "wall"
[boundary.y_max]
type = "wall"
u = ["LID", 0]
"""


def starting_from(value):
    return WAVE[: WAVE.rindex("c =")] + f"c = {value}\n"


class Formulas(SolverTest):
    def start_of(self, formula, *options):
        options += "--set", "time.end=0", "--csv", "start.csv", "--overwrite"
        self.run_case("adr", starting_from(f'"{formula}"'), *options)
        return self.table("start.csv")

    def test_a_chain_of_comparisons(self):
        start = self.start_of("0.25 < x < 0.75")
        np.testing.assert_allclose(start["c"], abs(start["x"] - 0.5) < 0.25, atol=1e-14)

    def test_random_differs_by_cell_and_seed_but_not_by_precision(self):
        first = self.start_of("random(1)")["c"]
        self.assertEqual(len(set(first)), 128)
        self.assertLess(abs(np.corrcoef(first, self.start_of("random(2)")["c"])[0, 1]), 0.3)
        single = self.start_of("random(1)", "--set", "precision=float")["c"]
        self.assertTrue(0 < abs(single - first).max() < 1e-6)


class Steady(SolverTest):
    def test_it_waits_for_a_boundary_that_starts_late(self):
        for lid in "t > 20 ? 0.01 : 0", "0.01 * (t > 20 + x)", "0.005 * (1 + tanh(9 * (t - 20)))":
            with self.subTest(lid):
                options = "--csv", "last.csv", "--overwrite"
                summary = self.run_case("navier_stokes", COUETTE.replace("LID", lid), *options)
                self.assertTrue(20 < summary["time"] < 60, summary)
                last = self.table("last.csv")
                np.testing.assert_allclose(last["u_x"], 0.01 * last["y"], atol=1e-6)

    def test_it_waits_for_a_short_pulse_before_a_far_end(self):
        case = COUETTE.replace("LID", "0.01 + 0.01 * (70 < t < 70.05)")
        summary = self.run_case("navier_stokes", case, "--set", "time.end=1e6")
        self.assertTrue(70 < summary["time"] < 100, summary)

    def test_it_does_not_wait_for_a_ramp_that_is_over(self):
        case = COUETTE.replace("LID", "0.01 * tanh(t)")
        self.assertLess(self.run_case("navier_stokes", case)["time"], 30)

    def test_it_waits_for_a_coefficient(self):
        case = "[domain]\nsize = [1, 1, 1]\ncells = [4, 4, 4]\n[time]\nend = 3\n"
        case += "steady = { tolerance = 1e-6, every = 0.2 }\n"
        starter, _ = self.call("hcnsf", "starter")
        case += re.sub(r'"(\S+) \+ .*"', r"\1", starter[starter.index("[initial]") :].split("\n\n")[0])
        self.assertLess(self.run_case("hcnsf", case)["time"], 1)
        shape = 'shape = { type = "formula", distance = "x + 9" }'
        moving = f'{{ {shape}, inside = 0.9, outside = 1, move = ["t > 2 ? 9.5 : 0", 0, 0] }}'
        for eps in '"t > 2 ? 0.9 : 1"', moving:
            with self.subTest(eps):
                self.assertGreater(self.run_case("hcnsf", f"{case}\n[coefficients]\nporosity = {eps}")["time"], 2)


class Files(SolverTest):
    def test_overwrite_spares_the_input_of_its_own_run(self):
        self.run_case("adr", WAVE + "[output]\n", "--output", "out")
        self.run_case("adr", WAVE, "--output", "other")
        (self.folder / "link.h5").symlink_to("out/checkpoint.h5")
        run = "adr", "run", "case.toml", "--output", "out", "--overwrite"
        for file in "out/checkpoint.h5", "./out/../out/fields_0001.vti", "link.h5":
            self.write("case.toml", starting_from(f'{{ file = "{file}" }}'))
            self.refused(*run, saying="this run's input.*move it away")
        self.refused(*run[:3], "--overwrite", "--csv", "link.h5", saying="this run's input")
        self.write("case.toml", WAVE)
        os.replace(self.folder / "other/checkpoint.h5", self.folder / "out/checkpoint.h5")
        self.refused(*run, "--restart", "out/checkpoint.h5", saying="this run's input")

    def test_a_damaged_or_foreign_vti_file_is_refused(self):
        self.run_case("adr", WAVE + '[output]\nfields = ["c", "grad(c)"]', "--output", "out")
        sound = self.files()["out/fields_0001.vti"]
        self.write("case.toml", starting_from('{ file = "in.vti" }'))
        data = sound.index(b"\n_") + 100
        for damaged, saying in (
            (sound[:data] + sound[data + 8 :], "damaged"),
            (sound[:-100] + sound[-99:], "damaged"),
            (sound[:-100] + bytes(8) + sound[-100:], "damaged"),
            (sound.replace(b"LittleEndian", b"BigEndian"), "not little-endian"),
            (sound.replace(b"0.0625 0.0625", b"0.0625 0.0125"), "do not cover"),
            (sound.replace(b'Extent="0 16', b'Extent="4 16'), "part of a grid"),
            (sound.replace(b" Spacing", b' Direction="0 1 0 1 0 0 0 0 1" Spacing'), "turned"),
            (sound.replace(b"CellData", b"PointData"), "not on its cells"),
        ):
            with self.subTest(saying):
                self.write("in.vti", damaged)
                self.refused("adr", "run", "case.toml", saying=saying)

    def test_a_tilde_is_the_home_directory(self):
        with mock.patch.dict(os.environ, HOME=str(self.folder / "home")):
            self.run_case("adr", WAVE + '[output]\ndirectory = "~/first"')
            case = starting_from('{ file = "~/first/checkpoint.h5" }')
            self.run_case("adr", case, "--output=~/second", "--csv=~/last.csv")
        self.assertLess({"first/run.id", "second/run.id", "last.csv"}, set(self.files("home")))
        self.assertFalse((self.folder / "~").exists())


class Length(SolverTest):
    def test_a_billion_steps_are_announced(self):
        self.write("case.toml", WAVE)
        process = self.start("adr", "run", "case.toml", "--set", "time.step=1e-10")
        self.assertIn("will take 5e+09 steps", process.stderr.readline())
        process.kill()
        process.communicate()
        self.assertEqual(self.call("adr", "run", "case.toml", "--quiet")[1], "")

    def test_the_starter_is_short_whatever_the_step(self):
        for diffusivity in "1", "1e6":
            starter, _ = self.call("adr", "starter", "--set", f"D={diffusivity}")
            self.assertTrue(2000 < self.run_case("adr", starter, "--overwrite")["steps"] < 25_000)


if __name__ == "__main__":
    unittest.main()
