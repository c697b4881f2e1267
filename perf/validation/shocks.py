"""Riemann problems, against their exact solutions."""

from typing import Callable, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmark import Array, Check, Result, Runner, curve


def root(rising: Callable[[float], float], low: float, high: float) -> float:
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (middle, high) if rising(middle) < 0 else (low, middle)
    return low


class Gas(NamedTuple):
    """The state on the left of a wave. A state on the right is mirrored first."""

    rho: float
    u: float
    p: float
    gamma: float = 1.4

    def sound(self) -> float:
        return float(np.sqrt(self.gamma * self.p / self.rho))

    def shock_speed(self, p: float) -> float:
        """Into the gas, for a shock to the pressure p."""
        return float(np.sqrt(((self.gamma + 1) * p + (self.gamma - 1) * self.p) / (2 * self.rho)))

    def sound_behind_fan(self, p: float) -> float:
        return float(self.sound() * (p / self.p) ** ((self.gamma - 1) / (2 * self.gamma)))

    def velocity_behind(self, p: float) -> float:
        if p > self.p:
            return self.u - (p - self.p) / (self.rho * self.shock_speed(p))
        return self.u + 2 * (self.sound() - self.sound_behind_fan(p)) / (self.gamma - 1)

    def density(self, p: float, speed: Array) -> Array:
        """At x / t = speed, for a wave to the pressure p."""
        if p > self.p:
            shock = self.shock_speed(p)
            behind = self.rho * shock / (shock + self.velocity_behind(p) - self.u)
            return np.where(speed < self.u - shock, self.rho, behind)
        fan = (2 * self.sound() + (self.gamma - 1) * (self.u - speed)) / (self.gamma + 1)
        sound: Array = np.clip(fan, self.sound_behind_fan(p), self.sound())
        return self.rho * (sound / self.sound()) ** (2 / (self.gamma - 1))


def exact_density(left: Gas, right: Gas, speed: Array) -> Array:
    mirrored = right._replace(u=-right.u)
    p = root(lambda p: -mirrored.velocity_behind(p) - left.velocity_behind(p), 0, 1e6)
    is_left = speed < left.velocity_behind(p)
    return np.where(is_left, left.density(p, speed), mirrored.density(p, -speed))


def tube(
    runner: Runner, title: str, left: Gas, right: Gas, end: float, limit: float, start: float = 0.5
) -> Result:
    runner.run("euler_1d")  # which fails if the density or the pressure loses its sign
    last = runner.table("last")
    exact = exact_density(left, right, (last["x"] - start) / end)
    curves = [curve("fluxlb", last["x"], last["rho"]), curve("exact", last["x"], exact, "k:")]
    checks = [Check("L1 error of the density", np.abs(last["rho"] - exact).mean(), limit)]
    return Result(title, "x", "density", curves, checks)


def sod(runner: Runner) -> Result:
    result = tube(runner, "Sod's tube", Gas(1, 0, 1), Gas(0.125, 0, 0.1), 0.2, 1.8e-3)
    rho, exact = (np.array(each.y) for each in result.curves)
    near = sliding_window_view(np.pad(exact, 10, "edge"), 21)
    overshoot = np.maximum(rho - near.max(axis=1), near.min(axis=1) - rho).max()
    shock = exact[exact > exact[-1]][-1] - exact[-1]  # the smallest of the jumps
    result.checks.append(Check("overshoot, over the shock's jump", overshoot / shock, 0.02))
    return result


def toro_2(runner: Runner) -> Result:
    return tube(runner, "Toro's test 2", Gas(1, -2, 0.4), Gas(1, 2, 0.4), 0.15, 0.01)


def toro_3(runner: Runner) -> Result:
    return tube(runner, "Toro's test 3", Gas(1, 0, 1000), Gas(1, 0, 0.01), 0.012, 0.06)


def leblanc(runner: Runner) -> Result:
    left, right = Gas(1, 0, 0.2 / 3, 5 / 3), Gas(1e-3, 0, 2e-10 / 3, 5 / 3)
    return tube(runner, "Leblanc's tube", left, right, 6, 2e-3, start=3)


def noh(runner: Runner) -> Result:
    return tube(runner, "Noh's problem", Gas(1, 1, 1e-6, 5 / 3), Gas(1, -1, 1e-6, 5 / 3), 0.6, 0.03)


def dry_bed(runner: Runner) -> Result:
    runner.run("shallow_water")
    last = runner.table("last")
    g, deep = 9.81, 0.005
    celerity = np.maximum(2 * np.sqrt(g * deep) - (last["x"] - 5) / 6, 0) / 3
    exact = np.minimum(celerity**2 / g, deep)
    check = Check("relative L1 error of the depth", np.abs(last["h"] - exact).sum() / exact.sum(), 6e-3)
    curves = [curve("fluxlb", last["x"], last["h"]), curve("exact", last["x"], exact, "k:")]
    return Result("Ritter's dam break", "x", "depth", curves, [check])


def dam_break(runner: Runner) -> Result:
    g, deep, shallow, dam, end = 9.81, 0.005, 0.001, 5, 6

    def behind_fan(h: float) -> float:
        return float(2 * (np.sqrt(g * deep) - np.sqrt(g * h)))

    def behind_shock(h: float) -> float:
        return float((h - shallow) * np.sqrt(g * (h + shallow) / (2 * h * shallow)))

    middle = root(lambda h: behind_shock(h) - behind_fan(h), shallow, deep)
    shock = dam + end * behind_shock(middle) * middle / (middle - shallow)

    runner.run("shallow_water")
    last = runner.table("last")
    x, first = np.unique(last["x"], return_index=True)
    h = last["h"][first]
    celerity = np.maximum(2 * np.sqrt(g * deep) - (x - dam) / end, 0) / 3
    exact = np.where(x < shock, np.clip(celerity**2 / g, middle, deep), shallow)
    half = (middle + shallow) / 2
    i = np.flatnonzero(h > half)[-1]
    front = np.interp(half, h[[i + 1, i]], x[[i + 1, i]])
    plateau = h[(x > 5.2) & (x < 6)]
    worst = plateau[np.abs(plateau - middle).argmax()]
    checks = [
        Check("middle depth, at its worst", worst, 0.005, middle, relative=True),
        Check("shock's offset in cells", abs(front - shock) / (x[1] - x[0]), 2),
    ]
    curves = [curve("fluxlb", x, h), curve("exact", x, exact, "k:")]
    return Result("Stoker's dam break", "x", "depth", curves, checks)
