"""Answers the requests of lbmpy_runs.py, a line of JSON each, in lbmpy's environment."""

import json
import os
import sys
from typing import Any

import lbmpy
import numpy as np
from peers.lbmpy_lattice import Lattice
from peers.problems import Flow, Setting


def answer(request: Any) -> dict[str, object]:
    if not request:
        return {"version": lbmpy.__version__}
    flow, setting = Flow(**request["flow"]), Setting(**request["setting"])
    lattice = Lattice(flow, setting)
    if "velocities" not in request:
        return {"seconds": lattice.advance(flow.intervals), "steps": lattice.steps}
    velocities = []
    for _ in range(flow.intervals):
        lattice.advance(1)
        with np.errstate(all="ignore"):
            velocity = lattice.velocity()
        if not np.abs(velocity).max() < 10:
            break
        velocities.append(velocity)
    np.save(request["velocities"], velocities)
    return {"steps": lattice.steps}


if __name__ == "__main__":
    # The core to which OpenMP binds fluxlb's one thread.
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
