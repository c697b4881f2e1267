"""Runs the shipped solvers as a user would."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np


def call(system, *arguments, folder=None):
    command = [Path(os.environ["FLUXLB_SYSTEMS_DIR"]).resolve() / system, *map(str, arguments)]
    # These grids are too small to share between threads.
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    return subprocess.run(command, capture_output=True, text=True, cwd=folder, env=environment)


def verify(system, resolutions, *options, gradients=False):
    """The errors and orders of each field, and of its gradient if that is asked for."""
    ladder = ",".join(map(str, resolutions))
    done = call(system, "verify", "--json", "--resolutions", ladder, *options)
    assert done.stdout, done.stderr
    report = json.loads(done.stdout)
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
