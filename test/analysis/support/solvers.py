"""Studies and cases from Python's own tables, run as a user would run them."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[3] / "perf"))
import run_solver


def call(system, *arguments, folder=None):
    # These grids are too small to share between threads.
    return run_solver.call(run_solver.SOLVERS / system, *arguments, threads=1, cwd=folder)


def verify(system, resolutions, *options, gradients=False):
    """The errors and orders of each field, and of its gradient if that is asked for."""
    ladder = ",".join(map(str, resolutions))
    done = call(system, "verify", "--json", "--resolutions", ladder, *options)
    assert done.stdout, done.stderr
    report = done.report
    slopes = {f"gradient of {name}": errors for name, errors in report["gradients"].items()}
    return report["fields"] | (slopes if gradients else {})


def attempt(system, tables, *options):
    """Runs the case with these tables. Returns the finished process and the last state, if any."""
    lines = []
    for table, entries in tables.items():
        lines += [f"[{table}]", *(f"{key} = {json.dumps(value)}" for key, value in entries.items())]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_text("\n".join(lines) + "\n")
        done = call(system, "run", "case.toml", "--csv", "last.csv", *options, folder=folder)
        if done.returncode != 0:
            return done, None
        return done, np.genfromtxt(Path(folder, "last.csv"), delimiter=",", names=True)


def run(system, tables, *options):
    done, state = attempt(system, tables, *options)
    assert done.returncode == 0, done.stderr
    return state


def box(*cells, length=1.0):
    """A domain whose first side has this length."""
    return {"size": [length * n / cells[0] for n in cells], "cells": list(cells)}
