"""The speed benchmark leaves its solvers every core."""

import os
import pathlib
import subprocess
import sys
import unittest

PERF = pathlib.Path(os.environ["FLUXLB_SOURCE_DIR"]) / "perf"


@unittest.skipUnless(hasattr(os, "sched_getaffinity"), "needs affinity masks")
class Benchmark(unittest.TestCase):
    def test_keeps_its_cores_when_the_shell_pins_threads(self):
        program = "import benchmark, os; print(len(os.sched_getaffinity(0)))"
        pinned = {**os.environ, "OMP_PROC_BIND": "spread", "OMP_PLACES": "threads"}
        output = subprocess.check_output([sys.executable, "-B", "-c", program], cwd=PERF, env=pinned)
        self.assertEqual(int(output), len(os.sched_getaffinity(0)))


if __name__ == "__main__":
    unittest.main()
