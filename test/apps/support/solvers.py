"""Runs the shipped solvers as a user would, in a directory of the test's own."""

import json
import pathlib
import sys
import tempfile
import unittest

import numpy as np

sys.path.append(str(pathlib.Path(__file__).resolve().parents[3] / "perf"))
from run_solver import SOLVERS, start

DATA = pathlib.Path(__file__).resolve().parent.parent / "data"

# For navier_stokes: a lid that changes with time, a solid, and every kind of series.
CAVITY = """\
[parameters]
mu = 0.02
c_s = 2

[domain]
size = [1.3, 1.1]
cells = [13, 11]

[time]
end = 0.1
step = 0.005

[initial]
rho = 1
u = ["0.05 * sin(3 * y)", 0]

[boundary.x_min]
type = "wall"
[boundary.x_max]
type = "wall"
[boundary.y_min]
type = "wall"
[boundary.y_max]
type = "wall"
u = ["0.2 * sin(30 * t)", 0]

[solid.pin]
shape = { type = "sphere", centre = [0.6, 0.5], radius = 0.17 }
type = "wall"

[output]
directory = "out"
every = 0.035

[output.picture.speed]
field = "u"
[output.probe.corner]
at = [0.2, 0.9]
every = 0.005
[output.line.cut]
from = [0, 0.5]
to = [1.3, 0.5]
[output.totals]
[output.extrema]
[output.fluxes]
"""

# For adr: a wave that decays.
WAVE = """\
[domain]
size = [1, 0.5]
cells = [16, 8]

[time]
end = 0.5

[initial]
c = "1 + 0.5 * sin(2 * pi * x)"
"""


def toml(value, nested=False):
    """A case from dictionaries."""
    if isinstance(value, dict):
        entries = [f"{key} = {toml(each, True)}" for key, each in value.items()]
        return "{ " + ", ".join(entries) + " }" if nested else "\n".join(entries) + "\n"
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(toml(each, True) for each in value) + "]"
    return json.dumps(value)


def box(*cells, width=None):
    """Of unit length along x, unless the cells' width is given."""
    return {"size": [count * (width or 1 / cells[0]) for count in cells], "cells": cells}


def faces(axes, **conditions):
    return {f"{axis}_{end}": conditions for axis in axes for end in ("min", "max")}


def order(coarse, fine, ratio=2):
    return np.log(coarse / fine) / np.log(ratio)


class SolverTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="fluxlb_")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def start(self, system, *arguments, **options):
        process = start(SOLVERS / system, *arguments, threads=1, cwd=self.folder, **options)
        self.addCleanup(process.kill)
        return process

    def call(self, system, *arguments, code=0, **options):
        """Gives standard output and standard error."""
        process = self.start(system, *arguments, **options)
        output, errors = process.communicate(timeout=600)
        self.assertEqual(process.returncode, code, f"{arguments}: {errors}")
        return output, errors

    def run_case(self, system, case, *arguments, **options):
        """Gives the JSON summary."""
        self.write("case.toml", case)
        output, _ = self.call(system, "run", "case.toml", "--json", *arguments, **options)
        return json.loads(output)

    def solve(self, system, *arguments, end, time=None, **tables):
        """Gives the last state, and keeps the summary and the remarks."""
        self.write("case.toml", toml({"time": {"end": end, **(time or {})}, **tables}))
        options = "--json", "--quiet", "--overwrite", "--csv", "last.csv"
        output, self.remarks = self.call(system, "run", "case.toml", *options, *arguments)
        self.summary = json.loads(output)
        return self.table("last.csv")

    def refuses(self, system, saying, end=1, **tables):
        self.write("case.toml", toml({"time": {"end": end}, **tables}))
        self.refused(system, "run", "case.toml", "--quiet", saying=saying)

    def refused(self, system, *arguments, saying):
        """Bad input gets one line, exit code 2, and no file is touched."""
        before = self.files()
        output, errors = self.call(system, *arguments, code=2)
        self.assertRegex(errors, saying)
        self.assertEqual((output, errors.count("\n")), ("", 1), errors)
        self.assertEqual(self.files(), before)

    def files(self, folder="."):
        root = self.folder / folder
        return {
            str(path.relative_to(root)): path.read_bytes() if path.is_file() else None
            for path in root.rglob("*")
        }

    def table(self, name):
        return np.genfromtxt(self.folder / name, delimiter=",", names=True, deletechars="", ndmin=1)

    def assert_same_results(self, first, second):
        """Byte for byte, but for the files that carry the run's label."""
        first, second = self.files(first), self.files(second)
        self.assertEqual(sorted(first), sorted(second))
        for name in set(first) - {"run.id", "checkpoint.h5"}:
            self.assertEqual(first[name], second[name], name)
