"""Runs a solver through its command line, for the benchmarks and the tests alike."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BUILT = Path(__file__).resolve().parents[1] / "build" / "systems"
SOLVERS = Path(os.environ.get("FLUXLB_SYSTEMS_DIR", BUILT)).resolve()


class SolverFailed(Exception):
    pass


@dataclass(frozen=True)
class Outcome:
    command: str
    returncode: int
    stdout: str
    stderr: str
    seconds: float
    peak_bytes: int

    @property
    def report(self) -> Any:
        """What --json printed."""
        return json.loads(self.stdout)

    def checked(self) -> "Outcome":
        if self.returncode != 0:
            raise SolverFailed(f"{self.stderr}`{self.command}` ended with code {self.returncode}")
        return self


def command_of(solver: Path, words: Sequence[object], launcher: Sequence[str]) -> list[str]:
    return [*launcher, str(solver), *map(str, words)]


def start(
    solver: Path,
    *words: object,
    launcher: Sequence[str] = (),
    threads: int = 0,
    defaults: Mapping[str, str] | None = None,
    **options: Any,
) -> "subprocess.Popen[str]":
    """`defaults` are for variables that the environment does not set, and `options` go to Popen.

    With 0 threads the environment decides, or else there is one on each core.
    """
    environment = {**(defaults or {}), **os.environ}
    if threads > 0:
        environment["OMP_NUM_THREADS"] = str(threads)
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    command = command_of(solver, words, launcher)
    return subprocess.Popen(command, env=environment, text=True, errors="replace", **options)


def call(solver: Path, *words: object, launcher: Sequence[str] = (), **options: Any) -> Outcome:
    """Takes the options of `start`, and waits. With `stderr=None` the solver's progress shows."""
    # Files cannot fill up as pipes do, so the process is left to wait4, which tells its memory.
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        options = {"stdout": stdout, "stderr": stderr, **options}
        begin = time.perf_counter()
        with start(solver, *words, launcher=launcher, **options) as process:
            _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - begin
        stdout.seek(0)
        stderr.seek(0)
        return Outcome(
            " ".join(command_of(solver, words, launcher)),
            os.waitstatus_to_exitcode(status),
            stdout.read().decode(errors="replace"),
            stderr.read().decode(errors="replace"),
            seconds,
            1024 * usage.ru_maxrss,
        )
