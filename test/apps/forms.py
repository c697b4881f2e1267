"""Media, closures, fourth derivatives and tensors go with walls, restarts, ranks and float."""

import os
import unittest

import numpy as np
from support.solvers import SolverTest, box, faces, toml

MPIEXEC = os.environ.get("FLUXLB_MPIEXEC")
WALLS = faces("y", type="wall")
BLOB = "exp(-30 * ((x - 0.4)^2 + (y - 0.6)^2))"
STIRRED = {"rho": 1, "u": [f"0.1 * {BLOB}", 0]}


def pin(**conditions):
    return {"pin": {"shape": {"type": "sphere", "centre": [0.7, 0.4], "radius": 0.15}, **conditions}}


# By system: a field, the conserved total or None, and the tables.
CASES = {
    "acoustics": ("p", None, {"coefficients": {"rho": "x + y < 1 ? 1 : 8"}, "initial": {"p": BLOB, "u": 0}, "boundary": faces("y", type="slip"), "solid": pin(type="slip")}),
    "conjugate_heat": ("Temp", "H", {"coefficients": {"C": "x < 0.5 ? 1 : 20", "latent": 0.2}, "initial": {"Temp": f"{BLOB} - 0.1"}, "boundary": WALLS, "solid": pin(type="wall")}),
    "cahn_hilliard": ("c", "c", {"initial": {"c": f"0.4 + 0.2 * {BLOB}"}, "boundary": WALLS, "solid": pin(type="wall")}),
    "conservative_allen_cahn": ("phi", "phi", {"parameters": {"width": 0.2}, "initial": {"phi": BLOB}, "boundary": WALLS, "solid": pin(type="wall")}),
    "generalised_newtonian": ("u_x", "rho", {"initial": STIRRED, "boundary": WALLS, "solid": pin(type="wall")}),
    "oldroyd_b": ("tau_xy", "rho", {"initial": STIRRED, "boundary": {"y_min": {"type": "wall"}, "y_max": {"type": "slip"}}, "solid": pin(type="wall")}),
    "euler": ("u_x", "rho", {"parameters": {"gravity": [0, -1]}, "initial": {**STIRRED, "rho": "exp(-y)", "p": "exp(-y)"}, "boundary": faces("y", type="slip")}),
    "shallow_water": ("hu_x", "h", {"coefficients": {"bed": f"2 * {BLOB}"}, "initial": {"h": f"max(0, 1 - 2 * {BLOB})", "u": [0.3, 0]}, "boundary": faces("y", type="slip"), "solid": pin(type="slip")}),
}


class Forms(SolverTest):
    def cases(self):
        for system, (field, total, tables) in CASES.items():
            output = {"every": 0.25, "totals": {}}
            yield system, field, total, toml({"domain": box(24, 24), "time": {"end": 0.5}, "output": output, **tables})

    def last(self, system, case, *options, **launch):
        self.run_case(system, case, "--overwrite", "--csv", "last.csv", *options, **launch)
        return self.table("last.csv")

    def test_a_restart_on_other_ranks_changes_no_bit(self):
        ranks = {"launcher": [MPIEXEC, "-n", "3"]} if MPIEXEC else {}
        for system, field, total, case in self.cases():
            with self.subTest(system):
                whole = self.last(system, case)[field]
                if total:
                    totals = self.table("case_out/totals.csv")[total]
                    self.assertAlmostEqual(totals[0], totals[-1], places=12)
                self.last(system, case, "--set", "time.end=0.25")
                np.testing.assert_array_equal(self.last(system, case, "--restart", "case_out/checkpoint.h5", **ranks)[field], whole)

    def test_float_agrees_with_double(self):
        for system, field, _, case in self.cases():
            with self.subTest(system):
                double, single = (self.last(system, case, "--precision", each)[field] for each in ("double", "float"))
                self.assertLess(np.nanmean(abs(single - double)), 1e-3 * np.nanmax(abs(double)))

    def test_a_tensor_is_read_back(self):
        self.solve("oldroyd_b", "--output", "out", end=0, domain=box(8, 8), initial={**STIRRED, "tau": [1, 2, 3]})
        for file in "fields_0000.vti", "checkpoint.h5":
            last = self.solve("oldroyd_b", end=0, domain=box(8, 8), initial={"file": f"out/{file}"})
            np.testing.assert_allclose([last[f"tau_{k}"][5] for k in ("xx", "xy", "yy")], [1, 2, 3])

    def test_a_systems_own_wall_is_verified(self):
        self.call("navier_stokes", "verify", "--walls", "wall", "--resolutions", "32,64", "--end", "0.25")

    def test_each_starter_runs(self):
        for system in list(CASES)[:6]:
            with self.subTest(system):
                report = self.run_case(system, self.call(system, "starter")[0], "--overwrite", "--set", "time.end=0.01")
                self.assertEqual(report["stopped_by"], "end")

    def test_sound_among_inclusions_keeps_its_energy(self):
        medium = "(x - 0.5)^2 + (y - 0.3)^2 < 0.04 || x > 0.8 ? 20 : 1"
        output = {"fields": [], "totals": {"every": 2, "fields": ["energy"]}}
        self.solve("acoustics", end=40, domain=box(48, 48), coefficients={"rho": medium, "K": medium}, initial={"p": BLOB, "u": 0}, boundary=faces("y", type="slip"), output=output)
        energy = self.table("case_out/totals.csv")["energy"]
        self.assertLess(energy.max(), 1.01 * energy[0])


if __name__ == "__main__":
    unittest.main()
