"""Lakes and atmospheres at rest, and shores that move."""

import unittest

import numpy as np
from support.solvers import DATA, SolverTest, box, faces, order

SLIP = faces("xy", type="slip")
AIR = {"rho": "exp(-y)", "p": "exp(-y)", "u": 0}


class Lakes(SolverTest):
    def test_a_lake_stays_at_rest_over_any_bed(self):
        mound = {"shape": {"type": "sphere", "centre": [0.5, 0.4], "radius": 0.2}, "inside": 0.7, "outside": 0}
        for bed in "0.8 * exp(-30 * (x - 0.4)^2 - 50 * (y - 0.5)^2)", "y > 0.5 ? 0.9 : 0", "0.5 * random(1)", mound:
            with self.subTest(bed):
                boundary = {**SLIP, "x_min": {"type": "outflow"}}
                last = self.solve("shallow_water", end=2, domain=box(20, 20), coefficients={"bed": bed}, initial={"surface": 1, "u": 0}, boundary=boundary)
                self.assertLess(np.hypot(last["u_x"], last["u_y"]).max(), 1e-11)
                self.assertLess(abs(last["surface"] - 1).max(), 1e-11)

    def test_an_island_stays_dry(self):
        bed = "1.5 * exp(-30 * ((x - 0.5)^2 + (y - 0.5)^2))"
        for precision, limit in ("double", 1e-12), ("float", 1e-4):
            last = self.solve("shallow_water", "--precision", precision, end=3, domain=box(24, 24), coefficients={"bed": bed}, initial={"h": f"max(0, 1 - {bed})", "u": 0}, boundary=SLIP)
            self.assertLess(np.hypot(last["hu_x"], last["hu_y"]).max(), limit)

    def test_a_wave_rises_on_a_shelf(self):
        pulse = "1e-4 * exp(-((x - 1) / 0.2)^2)"
        last = self.solve("shallow_water", end=1.6, parameters={"g": 1}, domain=box(800, 1, width=0.005), coefficients={"bed": "x > 2 ? 0.9 : 0"}, initial={"surface": f"1 + {pulse}", "u": [pulse, 0]}, boundary=faces("x", type="slip"))
        self.assertAlmostEqual(1e4 * (last["surface"].max() - 1), 2 / (1 + np.sqrt(0.1)), delta=0.005)

    def slosh(self, cells, depth, periods, *options):
        """Thacker's bowl. Gives the relative L1 error, and the steps over the fewest possible."""
        end = periods * 2 * np.pi / np.sqrt(2 * 9.81 * depth)
        domain = {**box(cells, 1, width=4 / cells), "origin": [-2, 0]}
        last = self.solve("shallow_water", *options, end=end, domain=domain, coefficients={"bed": f"{depth} * (x^2 - 1)"}, initial={"h": f"max(0, {depth} * (1 - (x + 0.5)^2))", "u": [0, 0.3]}, boundary=faces("x", type="slip"))
        exact = np.maximum(0, depth * (1 - (last["x"] + 0.5) ** 2))
        return abs(last["h"] - exact).sum() / exact.sum(), self.summary["steps"] / (periods * cells)

    def test_a_shore_moves_as_in_thackers_bowl(self):
        coarse, fine = (self.slosh(cells, 0.5, 2)[0] for cells in (100, 400))
        self.assertLess(fine, 3e-3)
        self.assertGreater(order(coarse, fine, 4), 1.3)

    def test_thin_films_do_not_shorten_the_step(self):
        draw = np.random.default_rng(1)
        for precision in ["double", "float"] * 4:
            cells, depth = int(draw.integers(40, 160)), draw.uniform(0.2, 1)
            self.assertLess(self.slosh(cells, depth, 3, "--precision", precision)[1], 7, (cells, depth))

    def test_a_dam_breaks_off_a_cliff(self):
        last = self.solve("shallow_water", end=1, domain=box(200, 1, width=0.02), coefficients={"bed": "x < 2"}, initial={"h": "x < 1", "u": 0}, boundary=faces("x", type="slip"))
        self.assertAlmostEqual(last["h"].sum() * 0.02, 1, places=12)
        self.assertLess(self.summary["steps"], 1200)

    def test_a_wall_on_a_beach_loses_no_water(self):
        last = self.solve("shallow_water", end=3, domain=box(200, 1, width=0.02), coefficients={"bed": "0.5 * max(0, x - 2)"}, initial={"h": "x < 1", "u": 0}, boundary=faces("x", type="slip"))
        self.assertAlmostEqual(last["h"].sum() * 0.02, 1, places=12)

    def test_a_checkpoint_of_version_2_goes_on(self):
        case = DATA / "version_2.toml"
        self.call("shallow_water", "run", case, "--restart", DATA / "version_2.h5", "--csv", "later.csv")
        self.call("shallow_water", "run", case, "--output", "whole", "--csv", "whole.csv")
        later, whole = self.table("later.csv"), self.table("whole.csv")
        self.assertGreater(abs(whole["hu_x"]).max(), 0.1)
        np.testing.assert_allclose(later["hu_x"], whole["hu_x"], atol=2e-3)


class Atmospheres(SolverTest):
    def test_an_atmosphere_stays_at_rest(self):
        hill = {"hill": {"shape": {"type": "sphere", "centre": [0.5, 0], "radius": 0.25}, "type": "slip"}}
        layers = {"rho": "y < 0.5 ? 2 : 1", "p": "y < 0.5 ? 3 - 2 * y : 2.5 - y", "u": 0}
        for initial, solid in (AIR, {}), (AIR, hill), (layers, {}):
            last = self.solve("euler", end=5, parameters={"gravity": [0, -1]}, domain=box(16, 16), initial=initial, boundary=SLIP, solid=solid)
            self.assertLess(np.nanmax(np.hypot(last["u_x"], last["u_y"])), 1e-13)

    def test_a_background_is_kept_where_nothing_has_arrived(self):
        bubble = {**AIR, "rho": "exp(-y) * (1 - 0.1 * max(0, 1 - 100 * (x - 0.3)^2 - 100 * (y - 0.3)^2))"}
        tables = {"parameters": {"gravity": [0, -1]}, "domain": box(96, 16, width=1 / 16), "initial": bubble, "boundary": SLIP}
        last = self.solve("euler", end=0.3, background=AIR, **tables)
        self.assertGreater(last["u_y"].max(), 1e-3)
        self.assertLess(abs(last["u_y"][last["x"] > 3]).max(), 1e-14)
        self.refuses("euler", "background: is no steady state: rhou_y", background={**AIR, "p": 1}, **tables)

    def test_a_refusal_names_a_component_that_has_no_axis(self):
        still = {"rho": 1, "u": 0}
        tables = {"domain": box(8, 8), "initial": still, "background": still, "boundary": {"y_max": {"type": "wall"}}}
        self.refuses("navier_stokes_axisymmetric", "is no steady state: rhou_z", parameters={"force": [0, 0, 1]}, **tables)


if __name__ == "__main__":
    unittest.main()
