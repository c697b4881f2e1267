"""Fields are the same, bit for bit, on any number of threads and of ranks."""

import os
import pathlib
import sys
import tempfile
import unittest

sys.path.append(str(pathlib.Path(__file__).resolve().parents[2] / "perf"))
from run_solver import SOLVERS, call

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")

# One long row, which the threads and the ranks cut along x. Its step changes on the way.
TUBE = """
parameters = { nu = 1e-5 }
domain = { size = [1], cells = [9001] }
time = { end = 0.01 }
initial = { u = "x < 0.33 ? 1 : 0.2 + 0.1 * sin(40 * x)" }
boundary.x_min = { u = "1 + 100 * t" }
boundary.x_max = { type = "outflow" }
"""

# The solids lie across the periodic face and across the faces between ranks.
CHANNEL = """
domain = { size = [0.83, 0.71], cells = [83, 71] }
time = { end = 0.25 }
initial = { rho = "1 + 0.01 * y", u = ["0.05 * sin(3 * y)", "0.01 * x"] }
boundary.y_min = { type = "wall" }
boundary.y_max = { type = "wall", u = ["0.1 * sin(20 * t)", 0] }
solid.pin = { type = "wall", shape = { type = "sphere", centre = [0.03, 0.3], radius = 0.2 } }
solid.plate = { type = "slip", shape = { type = "box", lower = [0.4, 0.35], upper = [0.6, 0.53] } }
"""

# Four ranks cut it along y and z.
BOX = """
domain = { size = [1.1, 1.7, 1.5], cells = [11, 17, 15] }
time = { end = 0.6 }
initial = { rho = "1 + 0.02 * sin(5 * x + y)", u = ["0.05 * y", 0, "0.03 * x"], p = 0.7 }
coefficients = { porosity = "0.9 + 0.1 * sin(x + 2 * y - z - 3 * t)" }
boundary.x_min = { type = "inflow", u = [0.05, 0, 0], Temp = 0.7 }
boundary.x_max = { type = "outflow", p = 0.7 }
boundary.z_min = { type = "symmetry" }
boundary.z_max = { type = "wall" }
solid.ball = { type = "wall", shape = { type = "sphere", centre = [0.5, 0.8, 0.7], radius = 0.3 } }
"""

# Long enough for the ranks to cut it along x, through the solid.
STRIP = CHANNEL.replace("[0.83, 0.71], cells = [83, 71]", "[10.1, 0.5], cells = [101, 5]").split("solid.")[0] + """
solid.bump = { type = "wall", shape = { type = "sphere", centre = [5, 0], radius = 0.3 } }
"""

CASES = (
    ("burgers", "double", TUBE),
    ("navier_stokes", "float", CHANNEL),
    ("navier_stokes", "double", STRIP),
    ("hcnsf", "double", BOX),
)


def last_state(system, precision, case, threads=1, launcher=()):
    with tempfile.TemporaryDirectory(prefix="fluxlb_") as folder:
        pathlib.Path(folder, "case.toml").write_text(case)
        words = "run", "case.toml", "--csv", "last.csv", "--precision", precision
        passive = {"OMP_WAIT_POLICY": "passive"}
        call(SOLVERS / system, *words, launcher=launcher, threads=threads, defaults=passive, cwd=folder).checked()
        return pathlib.Path(folder, "last.csv").read_bytes()


class Bitwise(unittest.TestCase):
    def test_threads(self):
        for case in CASES:
            alone = last_state(*case)
            for threads in 2, 3:
                with self.subTest(case[:2], threads=threads):
                    self.assertTrue(last_state(*case, threads=threads) == alone)

    @unittest.skipUnless(MPIEXEC, "built without MPI")
    def test_ranks(self):
        for case in CASES:
            alone = last_state(*case)
            for ranks in 2, 3, 4:
                with self.subTest(case[:2], ranks=ranks):
                    self.assertTrue(last_state(*case, launcher=[MPIEXEC, "-n", str(ranks)]) == alone)


if __name__ == "__main__":
    unittest.main()
