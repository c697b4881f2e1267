"""Solves a flow with fluxlb, at the step that it chooses."""

import hashlib
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from peers.problems import Array, Flow, History, Setting
from run_solver import Outcome, call
from speed.solvers import PINNED

WALLS = """
boundary.x_min = { type = "wall" }
boundary.x_max = { type = "wall" }
boundary.y_min = { type = "wall" }
boundary.y_max = { type = "wall", u = ["tanh(4 * t)", 0] }
"""


def case(flow: Flow, setting: Setting) -> str:
    axes = "xyz"[: len(flow.velocity)]
    text = f"""
parameters = {{ mu = {flow.viscosity}, c_s = {setting.sound_speed} }}
initial = {{ u = {list(flow.velocity)}, p = "{flow.pressure}" }}
time.end = {flow.intervals * flow.interval}
checkpoint.at_end = false
output.every = {flow.interval}
domain.size = {[flow.side] * len(axes)}
domain.cells = {[setting.cells] * len(axes)}
"""
    if setting.stretch:
        faces = f"0.5 + 0.5 * tanh({setting.stretch} * (2 * s - 1)) / tanh({setting.stretch})"
        text += "".join(f'domain.stretch.{axis} = "{faces}"\n' for axis in axes)
    return text + (WALLS if flow.cavity else "")


def read_array(path: Path, name: str) -> Array:
    header, _, appended = path.read_bytes().partition(b'<AppendedData encoding="raw">')
    (offset,) = re.findall(f'type="Float64" Name="{name}"[^>]*offset="([0-9]+)"', header.decode())
    start = appended.index(b"_") + 1 + int(offset)
    size = int.from_bytes(appended[start : start + 8], "little")
    return np.frombuffer(appended, np.float64, size // 8, start + 8)


@dataclass(frozen=True)
class Fluxlb:
    solvers: Path
    name = "fluxlb"

    def solver(self, flow: Flow) -> Path:
        return self.solvers / ("navier_stokes_3d" if len(flow.velocity) == 3 else "navier_stokes")

    def version(self, flow: Flow) -> str:
        return hashlib.sha256(self.solver(flow).read_bytes()).hexdigest()

    def run(self, flow: Flow, text: str, folder: Path) -> Outcome:
        (folder / "case.toml").write_text(text)
        words = "run", folder / "case.toml", "--output", folder / "out", "--precision", "double"
        return call(self.solver(flow), *words, "--json", "--quiet", threads=1, defaults=PINNED)

    def solve(self, flow: Flow, setting: Setting) -> History:
        dimensions, cells = len(flow.velocity), setting.cells
        with tempfile.TemporaryDirectory() as scratch:
            outcome = self.run(flow, case(flow, setting) + 'output.fields = ["u"]', Path(scratch))
            if outcome.returncode == 1:
                return History(0, np.zeros(0), [])
            steps = outcome.checked().report["steps"]
            files = sorted(Path(scratch, "out").glob("fields_*"))[1:]
            faces = read_array(files[0], "x") if setting.stretch else np.linspace(0, flow.side, cells + 1)
            velocities = [read_array(file, "u").reshape([cells] * dimensions + [3]).T[:dimensions] for file in files]
        return History(steps, (faces[1:] + faces[:-1]) / 2, velocities)

    def time(self, flow: Flow, setting: Setting) -> tuple[int, float]:
        """Steps and seconds. A probe stands for the fields, so that the steps are those of `solve`."""
        probe = f'output.fields = []\noutput.probe.p = {{ at = {[0.5] * len(flow.velocity)}, fields = ["rho"] }}'
        with tempfile.TemporaryDirectory() as scratch:
            report = self.run(flow, case(flow, setting) + probe, Path(scratch)).checked().report
        return report["steps"], report["seconds"]
