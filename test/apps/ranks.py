"""Under MPI: one data set, restarts on other numbers of ranks, and one message for an error."""

import os
import signal
import unittest

from support.solvers import CAVITY, WAVE, SolverTest

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")


def ranks(count):
    return {"launcher": [MPIEXEC, "-n", str(count)]}


@unittest.skipUnless(MPIEXEC, "built without MPI")
class Ranks(SolverTest):
    def test_one_data_set_across_a_restart_on_other_ranks(self):
        # Sums over ranks are taken in another order, and differ by round-off.
        case = CAVITY.replace("[output.totals]\n", "").replace("[output.fluxes]\n", "[output.average]\nevery = 0.01\n")
        self.run_case("navier_stokes", case, "--output", "whole", "--csv", "whole/last.csv")
        self.run_case("navier_stokes", case, "--set", "time.end=0.035", **ranks(3))
        options = "--restart", "out/checkpoint.h5", "--csv", "out/last.csv"
        self.assertEqual(self.run_case("navier_stokes", case, *options, **ranks(4))["steps"], 20)
        self.assert_same_results("whole", "out")

    def test_a_signal_leaves_one_checkpoint(self):
        self.write("case.toml", WAVE + "[parameters]\nk = 0\n")
        process = self.start("adr", "run", "case.toml", "--set", "time.end=1e9", **ranks(2))
        process.stdout.readline()
        process.send_signal(signal.SIGUSR1)
        self.assertEqual(process.communicate(timeout=300)[1].count("--restart"), 1)
        self.assertEqual(list(self.files("case_out")), ["checkpoint.h5"])

    def test_random_numbers_are_the_same(self):
        case = CAVITY.replace("sin(3 * y)", "random(1)").replace("sin(30 * t)", "random(random(2, t))")
        self.run_case("navier_stokes", case, "--output", "one", "--csv", "one.csv")
        self.run_case("navier_stokes", case, "--output", "four", "--csv", "four.csv", **ranks(4))
        self.assertEqual(self.files()["one.csv"], self.files()["four.csv"])

    def test_gradients_and_the_steady_check_are_the_same(self):
        case = CAVITY.replace("[output.totals]\n", "").replace("[output.fluxes]\n", "").replace("sin(30 * t)", "1")
        options = "--set", "time.end=50", "--set", "time.steady.tolerance=1e-2", "--set", "output.every=1", "--set", "output.probe.corner.every=1", "--set", "output.precision=float"
        self.assertEqual(self.run_case("navier_stokes", case, *options, "--output", "one")["stopped_by"], "steady")
        self.run_case("navier_stokes", case, *options, "--output", "six", **ranks(6))
        self.assert_same_results("one", "six")

    def test_sums_agree(self):
        self.run_case("navier_stokes", CAVITY, "--output", "one")
        self.run_case("navier_stokes", CAVITY, "--output", "two", **ranks(2))
        for name in "totals.csv", "fluxes.csv":
            one, two = self.table(f"one/{name}"), self.table(f"two/{name}")
            for column in one.dtype.names:
                self.assertLess(abs(one[column] - two[column]).max(), 1e-13, column)

    def test_an_error_is_told_once(self):
        self.write("case.toml", CAVITY)
        for code, options in (
            (2, ["--bogus"]),
            (2, ["--set", "initial.rho=x > 1.2 && y > 1 ? -1 : 1"]),
            (2, ["--restart", "case.toml"]),
            (1, ["--set", "boundary.y_max.u=x > 1.2 ? 0.1 * sqrt(0.05 - t) : 0,0"]),
        ):
            with self.subTest(options):
                run = "navier_stokes", "run", "case.toml"
                _, errors = self.call(*run, *options, code=code, **ranks(3))
                self.assertEqual(errors.count("error: "), 1, errors)


if __name__ == "__main__":
    unittest.main()
