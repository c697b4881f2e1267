"""Finds the setting with which a code gets to a problem's answer soonest."""

import json
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from peers.fluxlb_runs import Fluxlb
from peers.lbmpy_runs import Lbmpy
from peers.problems import Flow, Problem, Setting, kinetic_energy
from run_solver import SolverFailed

STREAMINGS = ("aa", "esopull", "pull")
SETTLED_SAMPLES = 5


@dataclass(frozen=True)
class Ladder:
    """Grids from coarse to fine, and sound speeds from high to low."""

    grids: Sequence[int]
    sound_speeds: Sequence[float]
    stretch: float = 0
    collision: str = ""


@dataclass(frozen=True)
class Answer:
    """`flow` ends when the answer is there. `error` is the largest of those that count."""

    flow: Flow
    setting: Setting
    updates: float
    error: float
    energy: float


@dataclass(frozen=True)
class Search:
    """Every run is remembered in `cache`, under the code's version."""

    code: Fluxlb | Lbmpy
    problem: Problem
    cache: Path

    def remembered(self, question: object, find: Callable[[], Any]) -> Any:
        known = json.loads(self.cache.read_text()) if self.cache.is_file() else {}
        key = f"{self.code.name} {self.code.version(self.problem.flow)} {self.problem.flow} {question}"
        if key not in known:
            known[key] = find()
            draft = self.cache.with_suffix(".tmp")
            draft.write_text(json.dumps(known, indent=1))
            draft.replace(self.cache)
        return known[key]

    def run(self, setting: Setting) -> dict[str, Any]:
        flow = self.problem.flow
        history = self.code.solve(flow, setting)
        errors = [self.problem.error(history.centres, u, k * flow.interval) for k, u in enumerate(history.velocities, 1)]
        errors += [math.inf] * (flow.intervals - len(errors))
        print(f"{self.problem.name}, {self.code.name}, {setting}: last error {errors[-1]:.3g}", file=sys.stderr)
        energy = kinetic_energy(history.velocities[-1]) if history.velocities else math.nan
        return {"steps": history.steps, "errors": errors, "energy": energy}

    def trial(self, setting: Setting) -> Answer:
        result, flow = self.remembered(setting, lambda: self.run(setting)), self.problem.flow
        errors, updates = result["errors"], result["steps"] * setting.cells ** len(flow.velocity)
        if self.problem.steady:
            latest = len(errors) - SETTLED_SAMPLES
            arrival = next((k for k in range(latest) if max(errors[k:]) <= self.problem.target), latest)
            errors, updates = errors[arrival:], updates * (arrival + 1) / flow.intervals
            flow = replace(flow, intervals=arrival + 1)
        return Answer(flow, setting, updates, max(errors), result["energy"])

    def meets(self, answer: Answer) -> bool:
        return answer.error <= self.problem.target

    def climb(self, ladder: Ladder) -> list[Answer]:
        """The trials on the way to each speed's least grid. A lower speed needs at least the grid of a higher one."""
        trials: list[Answer] = []
        grids, speeds = list(ladder.grids), list(ladder.sound_speeds)
        while grids and speeds:
            setting = Setting(grids[0], speeds[0], ladder.stretch, ladder.collision, STREAMINGS[0] if ladder.collision else "")
            if any(self.meets(each) and work(each.setting) <= work(setting) for each in trials):
                del speeds[0]
                continue
            trials.append(self.trial(setting))
            if self.meets(trials[-1]):
                del speeds[0]
            else:
                del grids[0]
        return trials

    def best(self, ladders: Sequence[Ladder]) -> Answer:
        """By the fewest cell updates, and among lbmpy's collisions and streaming patterns by the clock.

        If no trial meets the target, the closest.
        """
        trials = [trial for ladder in ladders for trial in self.climb(ladder)]
        answers = sorted(filter(self.meets, trials), key=lambda each: -each.updates)
        if not answers:
            closest = min(trials, key=lambda each: each.error)
            if math.isinf(closest.error):
                raise SolverFailed(f"{self.problem.name}: every run of {self.code.name} failed")
            return closest
        if isinstance(self.code, Fluxlb):
            return answers[-1]
        finalists = [
            replace(answer, setting=replace(answer.setting, streaming=streaming))
            for answer in {each.setting.collision: each for each in answers}.values()
            for streaming in STREAMINGS
        ]

        def quickest() -> int:
            return min((self.code.time(each.flow, each.setting)[1], k) for _ in range(2) for k, each in enumerate(finalists))[1]

        return finalists[int(self.remembered([each.setting for each in finalists], quickest))]


def work(setting: Setting) -> float:
    """In the plane, to a factor."""
    return setting.cells**3 * setting.sound_speed
