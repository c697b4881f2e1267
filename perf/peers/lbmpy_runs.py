"""Solves a flow with lbmpy, which works in a process and an environment of its own."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from peers.problems import Flow, History, Setting
from run_solver import SolverFailed, call

PERF = Path(__file__).resolve().parents[1]
REQUIREMENTS = PERF / "peer_requirements.txt"


def install(folder: Path) -> Path:
    """Returns the environment's Python."""
    python, installed = folder / "bin" / "python", folder / REQUIREMENTS.name
    if not installed.is_file() or installed.read_text() != REQUIREMENTS.read_text():
        print(f"Installing lbmpy in {folder}", file=sys.stderr, flush=True)
        call(Path(sys.executable), "-m", "venv", "--clear", folder, stdout=sys.stderr).checked()
        call(python, "-m", "pip", "install", "--requirement", REQUIREMENTS).checked()
        installed.write_text(REQUIREMENTS.read_text())
    return python


@dataclass(frozen=True)
class Lbmpy:
    worker: "subprocess.Popen[str]"
    name = "lbmpy"

    def ask(self, **request: object) -> Any:
        assert self.worker.stdin and self.worker.stdout
        print(json.dumps(request), file=self.worker.stdin, flush=True)
        reply = self.worker.stdout.readline()
        if not reply:
            raise SolverFailed(f"lbmpy ended with code {self.worker.wait()}")
        return json.loads(reply)

    def version(self, flow: Flow) -> str:
        return str(self.ask()["version"])

    def solve(self, flow: Flow, setting: Setting) -> History:
        with tempfile.NamedTemporaryFile(suffix=".npy") as file:
            steps = self.ask(flow=asdict(flow), setting=asdict(setting), velocities=file.name)["steps"]
            velocities = list(np.load(file.name))
        return History(steps, (np.arange(setting.cells) + 0.5) * flow.side / setting.cells, velocities)

    def time(self, flow: Flow, setting: Setting) -> tuple[int, float]:
        reply = self.ask(flow=asdict(flow), setting=asdict(setting))
        return reply["steps"], reply["seconds"]


@contextmanager
def started(python: Path) -> Iterator[Lbmpy]:
    command = [str(python.absolute()), "-m", "peers.lbmpy_worker"]
    with subprocess.Popen(command, cwd=PERF, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as worker:
        yield Lbmpy(worker)
