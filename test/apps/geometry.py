"""Solids from voxels, across periodic faces, and thinner than a cell."""

import unittest

import h5py
import numpy as np
from PIL import Image
from support.solvers import SolverTest, box, faces

DIFFUSION = {"v": 0, "k": 0, "D": 1}


class Geometry(SolverTest):
    def covered(self, shape, *cells, **tables):
        """By z, y and x."""
        system, initial = ("adr", {"c": 1}) if len(cells) == 2 else ("navier_stokes_3d", {"rho": 1, "u": 0})
        last = self.solve(system, end=0, domain=box(*cells), initial=initial, solid={"s": {"shape": shape, "type": "wall"}}, **tables)
        return np.isnan(last[next(iter(initial))]).reshape(cells[::-1])


class Voxels(Geometry):
    def setUp(self):
        super().setUp()
        self.sample = np.random.default_rng(1).random((12, 4, 6)) < 0.4

    def store(self, name, array):
        with h5py.File(self.folder / name, "w") as file:
            file["scan/phase"] = array

    def test_each_format_gives_the_sample(self):
        self.store("flags.h5", self.sample)
        self.store("grey.h5", 100 * self.sample + np.arange(6))
        self.write("pores.raw", (~self.sample).astype(np.uint8).tobytes())
        (self.folder / "slices").mkdir()
        for z, plane in enumerate(self.sample):
            picture = Image.fromarray(plane[::-1]).convert(["1", "L", "RGB", "P"][z % 4])
            picture.save(self.folder / f"slices/s{z}.png")
        for keys in (
            {"file": "flags.h5"},
            {"file": "grey.h5", "name": "/scan/phase", "threshold": 50},
            {"file": "pores.raw", "solid": 0},
            {"file": "slices"},
            {"file": "slices/s*.png"},
        ):
            with self.subTest(**keys):
                np.testing.assert_array_equal(self.covered({"type": "voxels", **keys}, 6, 4, 12), self.sample)
                self.assertEqual(self.remarks, "")

    def test_a_finer_grid_and_a_larger_domain(self):
        plane = self.sample[0]
        self.write("plane.raw", plane.astype(np.uint8).tobytes())
        shape = {"type": "voxels", "file": "plane.raw", "cells": [6, 4]}
        np.testing.assert_array_equal(self.covered(shape, 18, 12), np.kron(plane, np.ones((3, 3))))
        placed = self.covered({**shape, "spacing": 0.1, "origin": [0.3, 0]}, 10, 4)
        np.testing.assert_array_equal(placed, np.pad(plane, [(0, 0), (3, 1)]))

    def test_mistakes(self):
        self.store("flags.h5", self.sample[0].T)
        self.store("deep.h5", self.sample)
        self.write("short.raw", bytes(23))
        self.write("grey.raw", bytes(range(24)))
        self.write("broken.png", "no picture")
        for name, saying in (
            ("flags.h5", "4 x 6 voxels do not fill.*order of the axes"),
            ("deep.h5", r"shape \(12, 4, 6\).*2 axes"),
            ("short.raw", "23 bytes.*need 24"),
            ("grey.raw", "not just 0.*threshold"),
            ("broken.png", "broken.png is damaged"),
            ("none*.png", "no PNG file"),
            ("absent.raw", "absent.raw"),
        ):
            solid = {"s": {"shape": {"type": "voxels", "file": name}, "type": "wall"}}
            self.refuses("adr", "solid.s.shape.file.*" + saying, domain=box(6, 4), initial={"c": 1}, solid=solid)

    def test_the_permeability_of_an_array_of_cylinders_converges(self):
        errors = []
        for n in 16, 64:
            x = (np.arange(n) + 0.5) / n - 0.5
            self.store("fibre.h5", x[:, None] ** 2 + x**2 < 0.3 / np.pi)
            last = self.solve(
                "navier_stokes", "--precision", "float", end=0.15, domain=box(n, n), initial={"rho": 1, "u": 0},
                parameters={"mu": 1, "c_s": 2 * n, "force": [1, 0]},
                solid={"s": {"shape": {"type": "voxels", "file": "fibre.h5"}, "type": "wall"}},
            )
            errors.append(abs(np.nansum(last["u_x"]) / n**2 * 102.90 - 1))  # Sangani and Acrivos (1982)
        self.assertLess(errors[1], min(0.05, errors[0] / 2))


class Wrapping(Geometry):
    def test_a_shape_goes_on_past_a_periodic_face(self):
        for shape in (
            {"type": "sphere", "centre": [0, 0], "radius": 0.3},
            {"type": "sphere", "centre": [0, 0], "radius": 0.6},
            {"type": "box", "lower": [-0.2, -0.1], "upper": [0.3, 0.2]},
            {"type": "formula", "distance": "x^2 + 2 * y^2 - 0.1", "wrap": True},
        ):
            with self.subTest(**shape):
                centred = self.covered({**shape, "offset": [0.5, 0.5]}, 20, 20)
                np.testing.assert_array_equal(self.covered(shape, 20, 20), np.roll(centred, (10, 10), (0, 1)))

    def test_it_does_not_at_a_wall_or_where_it_is_told_not_to(self):
        disc = {"type": "sphere", "centre": [0, 0], "radius": 0.3}
        whole = self.covered(disc, 20, 20).sum()
        self.assertEqual(self.covered(disc, 20, 20, boundary=faces("y", type="wall")).sum(), whole / 2)
        self.assertEqual(self.covered({**disc, "wrap": False}, 20, 20).sum(), whole / 4)
        self.assertEqual(self.covered({"type": "box", "lower": [-1, -1], "upper": [2, 0.2]}, 20, 20).sum(), 80)


class ThinParts(Geometry):
    def test_a_plate_is_tight(self):
        plane = "abs(x - 0.5 - 0.37 * (y - 0.5))"
        for shape in (
            {"type": "box", "lower": [0.51, -1], "upper": [0.511, 2]},
            {"type": "formula", "distance": f"{plane} - 0.01"},
            {"type": "formula", "distance": f"1000 * ({plane}^2 - 1e-8)"},
            {"type": "formula", "distance": f"{plane} < 0.005 ? -1 : 1"},
        ):
            with self.subTest(**shape):
                last = self.solve(
                    "adr", end=0.2, domain=box(20, 20), parameters=DIFFUSION, initial={"c": 0},
                    boundary={**faces("xy", type="wall"), "x_min": {"c": 1}}, solid={"plate": {"shape": shape, "type": "wall"}},
                )
                self.assertGreater(last["c"][last["x"] < 0.25].min(), 0.5)
                self.assertLess(abs(last["c"][last["x"] > 0.75]).max(), 1e-3)
                self.assertIn("solid.plate: parts that are thinner than a cell", self.remarks)

    def test_the_cap_of_a_sphere_is_not_one(self):
        covered = self.covered({"type": "sphere", "centre": [0.5, 0.5], "radius": 0.2755}, 20, 20)
        x = (np.arange(20) + 0.5) / 20 - 0.5
        np.testing.assert_array_equal(covered, np.hypot(x[:, None], x) < 0.2755)


class ManySolids(Geometry):
    def test_those_that_are_alike_keep_their_own_fluxes(self):
        radii = {"small": 0.1, "large": 0.2, "other": 0.15}
        solids = {
            name: {"shape": {"type": "sphere", "centre": [0.25 + k / 2, 0.25], "radius": r}, "flux": {"c": 1 + k // 2}}
            for k, (name, r) in enumerate(radii.items())
        }
        self.solve("adr", end=0, domain=box(150, 50, width=0.01), initial={"c": 1}, solid=solids, output={"fluxes": {}})
        for k, (name, r) in enumerate(radii.items()):
            self.assertAlmostEqual(self.table("case_out/fluxes.csv")[f"{name}.c"][0] / (2 * np.pi * r), -1 - k // 2, delta=0.02)


if __name__ == "__main__":
    unittest.main()
