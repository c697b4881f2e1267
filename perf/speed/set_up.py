"""How the time to set a run up grows with its geometry."""

import random
import statistics
import tempfile
from pathlib import Path

import numpy as np
from speed.solvers import table, timed


def box(side: int) -> str:
    return f"""domain = {{ size = [1, 1, 1], cells = [{side}, {side}, {side}] }}
time = {{ end = 0 }}
initial = {{ rho = 1, u = 0 }}
"""


def spheres(count: int) -> str:
    draw = random.Random(count).random
    shapes = (f'{{ type = "sphere", centre = {[draw(), draw(), draw()]}, radius = 0.03 }}' for _ in range(count))
    return "".join(f'solid.s{k} = {{ type = "wall", shape = {shape} }}\n' for k, shape in enumerate(shapes))


def sample(folder: Path) -> str:
    """Noise that is smoothed over a few voxels, and cut at a porosity of 0.4."""
    waves = np.fft.fftn(np.random.default_rng(1).random([128] * 3))
    k = np.fft.fftfreq(128, 1.0)
    squares = k[:, None, None] ** 2 + k[:, None] ** 2 + k**2
    field = np.fft.ifftn(waves * np.exp(-200 * squares)).real
    (folder / "sample.raw").write_bytes((field > np.quantile(field, 0.4)).astype(np.uint8).tobytes())
    return 'solid.rock = { type = "wall", shape = { type = "voxels", file = "sample.raw" } }\n'


def ring(folder: Path, around: int = 36, across: int = 18) -> str:
    def corner(i: int, j: int) -> str:
        a, b = 2 * np.pi * (i % around) / around, 2 * np.pi * (j % across) / across
        radius = 0.3 + 0.12 * np.cos(b)
        return f"vertex {0.5 + radius * np.cos(a)} {0.5 + radius * np.sin(a)} {0.5 + 0.12 * np.sin(b)}\n"

    facets = [
        "facet normal 0 0 0\nouter loop\n" + "".join(corner(i + a, j + b) for a, b in half) + "endloop\nendfacet\n"
        for i in range(around)
        for j in range(across)
        for half in (((0, 0), (1, 0), (1, 1)), ((0, 0), (1, 1), (0, 1)))
    ]
    (folder / "ring.stl").write_text("solid ring\n" + "".join(facets) + "endsolid ring\n")
    return 'solid.ring = { type = "wall", shape = { type = "stl", file = "ring.stl" } }\n'


def measure(solvers: Path, repeats: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        cases = {f"{count} spheres of radius 0.03, on 64³ cells": box(64) + spheres(count) for count in (10, 100, 1000)}
        cases["An STL file of 1296 triangles, on 32³"] = box(32) + ring(folder)
        cases["Voxels with a porosity of 0.4, on 128³"] = box(128) + sample(folder)
        seconds: dict[str, list[float]] = {name: [] for name in cases}
        for name, case in list(cases.items()) * repeats:
            (folder / "case.toml").write_text(case)
            seconds[name].append(timed(solvers / "navier_stokes_3d", "run", folder / "case.toml").seconds)
    medians = [statistics.median(each) for each in seconds.values()]
    rows = [[name, f"{time:.1f}", f"{time / medians[0]:.1f}"] for name, time in zip(cases, medians)]
    return table(["Set-up of `navier_stokes_3d`", "Seconds", "Over the first"], rows)
