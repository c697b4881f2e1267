"""The step follows the state, and knows what the data will do."""

import unittest

import numpy as np
from support.solvers import SolverTest, box, faces, toml

STILL = {"v": 0, "k": 0, "D": 1e-4}


class Data(SolverTest):
    def test_no_pulse_is_stepped_over(self):
        for pulse, total in (
            ("10.1 < t < 10.3 ? 5 : 0", 1),
            ("exp(-((t - 77.7) / 0.01)^2)", 0.01 * np.sqrt(np.pi)),
            ("t - 30 * floor(t / 30) > 29.99 ? 100 : 0", 3),
        ):
            with self.subTest(pulse):
                boundary = {"x_min": {"flux": {"c": pulse}}, "x_max": {"type": "wall"}}
                last = self.solve("adr", end=100, domain=box(20, 1), parameters=STILL, initial={"c": 0}, boundary=boundary)
                self.assertAlmostEqual(last["c"].mean() / total, 1, delta=2e-3)
                self.assertLess(self.summary["steps"], 1000)

    def test_a_valve_opens(self):
        inlet = {"rho": "t > 0.1 ? 5.4 : 1.4", "u": ["t > 0.1 ? 20 / 9 : 0"], "p": "t > 0.1 ? 31 / 3 : 1"}
        last = self.solve(
            "euler_1d", end=0.3, domain=box(200), initial={"rho": 1.4, "u": [0], "p": 1},
            boundary={"x_min": inlet, "x_max": {"type": "outflow"}},
        )
        self.assertAlmostEqual(last["x"][last["rho"] > 3.4][-1], 0.6, delta=0.0075)


class State(SolverTest):
    def test_a_smooth_flow_runs_at_the_printed_courant_number(self):
        self.solve("euler_1d", end=1, domain=box(100), initial={"rho": "1.4 + 0.7 * sin(pi * x)^8", "u": [1], "p": 1})
        self.assertAlmostEqual(self.summary["steps"] * 0.95 / 3 / 200, 1, delta=0.03)

    def test_a_restart_changes_no_bit_while_the_step_changes(self):
        case = toml({
            "domain": box(100), "time": {"end": 0.02},
            "initial": {"rho": 1, "u": [0], "p": "abs(x - 0.5) < 0.02 ? 1e4 : 1"},
            "boundary": faces("x", type="far_field", rho=1, u=["sin(300 * t)"], p=1),
            "output": {"every": 0.002, "extrema": {}},
        })
        self.run_case("euler_1d", case, "--output", "whole")
        self.run_case("euler_1d", case, "--output", "parts", "--set", "time.end=0.004")
        self.run_case("euler_1d", case, "--output", "parts", "--restart", "parts/checkpoint.h5")
        self.assert_same_results("whole", "parts")


class BlowUp(SolverTest):
    def test_it_is_told_with_its_time_field_and_cell(self):
        self.write("case.toml", toml({"domain": box(128, 1), "time": {"end": 5}, "parameters": {"k": -1, "D": 0}, "initial": {"phi": "1.5 + 0.5 * cos(2 * pi * (x - 1 / 256))"}}))
        _, errors = self.call("allen_cahn", "run", "case.toml", "--quiet", code=1)
        self.assertRegex(errors, r"at t = 0\.14[34].*phi has reached .* in cell \(0, 0\)")  # log(4 / 3) / 2


class Start(SolverTest):
    def test_formulas_and_outputs_go_by_the_given_clock(self):
        for start in 7.25, -1:
            wave = f"sin(2 * pi * (x - 0.2 * t)) * exp(-t + {start})"
            last = self.solve(
                "adr", end=start + 1, time={"start": start}, domain=box(64, 1), parameters={"D": 0},
                initial={"c": wave}, output={"fields": [], "totals": {"every": 0.5}},
            )
            np.testing.assert_allclose(last["c"], np.sin(2 * np.pi * (last["x"] - 0.2 * (start + 1))) / np.e, atol=2e-3)
            times = [7.25, 7.5, 8, 8.25] if start > 0 else [-1, -0.5, 0]
            self.assertEqual(list(self.table("case_out/totals.csv")["t"]), times)

    def test_the_end_comes_after_it(self):
        self.write("case.toml", toml({"domain": box(4, 4), "time": {"start": 2, "end": 1}, "initial": {"c": 1}}))
        self.refused("adr", "run", "case.toml", saying="time.end.*before the start")


if __name__ == "__main__":
    unittest.main()
