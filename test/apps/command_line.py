"""The commands and options that every solver has."""

import json
import os
import pty
import re
import resource
import unittest

import numpy as np
from support.solvers import WAVE, SolverTest


class CommandLine(SolverTest):
    def test_help_and_version(self):
        self.assertRegex(self.call("adr", "--version")[0], r"^adr \(fluxlb \d+\.\d+\.\d+\)\n$")
        for command in "run", "starter", "verify", "describe", "bench":
            self.assertIn(command, self.call("adr", "--help")[0])
            self.assertIn("--precision", self.call("adr", command, "--help")[0])
        self.assertIn("--restart", self.call("adr", "run", "--help")[0])
        self.assertIn("a command is missing", self.call("adr", code=2)[1])

    def test_bench_reports_figures_that_agree(self):
        result = json.loads(self.call("adr", "bench", "--cells", 900, "--repeats", 3, "--json")[0])
        self.assertEqual((result["cells"], result["bytes_per_cell"]), (900, 2 * 5 * 8))
        self.assertAlmostEqual(result["gb_per_s"], result["mlups"] * 80 / 1e3)
        for name in "mlups", "blocked_mlups", "update_gb_per_s", "share_of_update", "share_of_triad":
            low, high = result[f"{name}_range"]
            self.assertTrue(0 < low <= result[name] <= high, name)
        self.assertGreater(result["watch_share"], 0)

    def test_a_quiet_bench_leaves_the_terminal_alone(self):
        def on_a_terminal(*options):
            screen, terminal = pty.openpty()
            self.call("adr", "bench", "--cells", 900, "--repeats", 1, *options, stderr=terminal)
            os.write(terminal, b".")
            shown = b""
            while not shown.endswith(b"."):
                shown += os.read(screen, 1000)
            os.close(terminal)
            os.close(screen)
            return shown[:-1]

        self.assertNotEqual(on_a_terminal(), b"")
        self.assertEqual(on_a_terminal("--quiet"), b"")

    def test_verify_reports_errors_and_their_slope(self):
        output, _ = self.call("adr", "verify", "--resolutions", "24,32,48", "--json")
        result = json.loads(output)
        self.assertEqual(result["steps"], [12, 21, 48])
        for errors in result["fields"]["c"], result["gradients"]["grad(c)"]:
            for norm in "l2", "linf":
                slope = np.polyfit(np.log(result["resolutions"]), np.log(errors[norm]), 1)[0]
                self.assertAlmostEqual(errors[f"{norm}_order"], -slope)

    def test_verify_exits_1_on_a_low_order(self):
        output, _ = self.call("adr", "verify", "--resolutions", "32,64", "--tau", "0.6", code=1)
        self.assertIn("Failed: the order is below 1.8 for c", output)

    def test_one_resolution_has_no_order(self):
        output, _ = self.call("adr", "--json", "verify", "--resolutions", "16", "--steps", "2,1")
        result = json.loads(output)
        self.assertEqual((result["steps"], result["fields"]["c"]["l2_order"]), ([32], None))

    def test_set_overrides_the_case(self):
        def last_state(parameters, *options):
            case = f"{WAVE}[parameters]\n{parameters}"
            self.run_case("adr", case, "--csv", "last.csv", "--overwrite", *options)
            return self.files()["last.csv"]

        expected = last_state("v = [-0.3, 0.1]")
        self.assertNotEqual(last_state(""), expected)
        self.assertEqual(last_state("v_x = 9", "--set", "v=-0.3,0.1"), expected)
        self.assertEqual(last_state("v = [9, 0.1]", "--set", "v_x=-0.3"), expected)
        self.assertEqual(last_state("", "--set", "v=min(-0.3, 1),0.1", "--set", "k=2/2"), expected)

    def test_run_prints_its_step_and_numerical_diffusivity(self):
        self.write("case.toml", WAVE + "[relaxation]\ntau = 0.8\n")
        output, _ = self.call("adr", "run", "case.toml", "--set", "time.step=0.01")
        self.assertIn("step: 0.01 (", output)
        self.assertIn(f"numerical diffusivity {0.3 / 3 / 16**2 / 0.01:.3g}", output)
        self.assertEqual(list(self.files()), ["case.toml"])

    def test_the_starter_runs_with_and_without_its_comments(self):
        for system, cells in ("euler_1d", "16"), ("adr", "16,16"), ("hcnsf", "8,8,8"):
            starter, _ = self.call(system, "starter")
            options = "--overwrite", "--set", f"domain.cells={cells}", "--set", "time.end=0.1"
            for case in starter, re.sub(r"^#(?=\S)", "", starter, flags=re.MULTILINE):
                with self.subTest(system):
                    case = case.replace("radius = 0.1", "radius = 0.15")
                    self.assertEqual(self.run_case(system, case, *options)["time"], 0.1)

    def test_inputs_are_found_beside_the_case(self):
        self.run_case("adr", WAVE, "--output", "far away")
        self.write("far away/next.toml", WAVE[: WAVE.rindex("c =")] + 'file = "checkpoint.h5"')
        self.assertIn("done", self.call("adr", "run", "far away/next.toml")[0])

    def test_results_that_cannot_be_printed_are_an_error(self):
        with open(self.folder / "starter.toml", "w") as file:
            _, errors = self.call(
                "adr", "starter", code=1, stdout=file,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10)),
            )  # fmt: skip
        self.assertIn("cannot write to standard output", errors)


if __name__ == "__main__":
    unittest.main()
