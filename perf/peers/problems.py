"""The flows that both codes solve, and how their answers are judged."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import numpy.typing as npt
from validation import published

Array = npt.NDArray[np.float64]


@dataclass(frozen=True)
class Flow:
    """In a periodic cube, or a cavity whose lid has the speed tanh(4 t). The formulas are the initial data."""

    side: float
    viscosity: float
    velocity: tuple[str, ...]
    pressure: str
    cavity: bool
    interval: float
    intervals: int


@dataclass(frozen=True)
class Setting:
    """`stretch` is for fluxlb; `collision` and `streaming` are for lbmpy."""

    cells: int
    sound_speed: float
    stretch: float = 0
    collision: str = ""
    streaming: str = ""


@dataclass(frozen=True)
class History:
    """The velocities after each interval, by component, x, y and z. They end where a run fails."""

    steps: int
    centres: Array
    velocities: list[Array]


@dataclass(frozen=True)
class Problem:
    """The error must be within `target` throughout, or if `steady`, from some time to the end.

    That time must leave a few more samples, so that the dip of an oscillation does not count.
    """

    name: str
    flow: Flow
    error: Callable[[Array, Array, float], float]
    target: float
    steady: bool = False


def vortex_error(centres: Array, velocity: Array, t: float) -> float:
    """In the L2 norm, relative to the velocity less the drift."""
    x, y = np.meshgrid(centres - 0.5 * t, centres - 0.25 * t, indexing="ij")
    exact = math.exp(-0.02 * t) * np.array([np.sin(x) * np.cos(y), -np.cos(x) * np.sin(y)])
    swirl = velocity - np.reshape([0.5, 0.25], (2, 1, 1))
    return float(np.linalg.norm(swirl - exact) / np.linalg.norm(exact))


def cubic_weights(places: list[float], centres: Array) -> Array:
    weights = np.zeros((len(places), len(centres)))
    for row, place in zip(weights, places):
        nearest = np.argsort(np.abs(centres - place))[:4]
        row[nearest] = np.linalg.inv(np.vander(centres[nearest] - place))[-1]
    return weights


def cavity_error(centres: Array, velocity: Array, t: float) -> float:
    """The largest on the centre lines, against Botella and Peyret."""
    middle = cubic_weights([0.5], centres)[0]
    u = cubic_weights(published.CAVITY_Y, centres) @ (middle @ velocity[0])
    v = cubic_weights(published.CAVITY_X, centres) @ (velocity[1] @ middle)
    return float(np.abs([u - published.BOTELLA_U, v - published.BOTELLA_V]).max())


def kinetic_energy(velocity: Array) -> float:
    return float(np.square(velocity).sum(axis=0).mean() / 2)


def energy_error(centres: Array, velocity: Array, t: float) -> float:
    """Relative, against van Rees et al."""
    reference = np.interp(t, np.arange(len(published.KINETIC_ENERGY)) / 2, published.KINETIC_ENERGY)
    return float(abs(kinetic_energy(velocity) / reference - 1))


VORTEX = Problem(
    "Drifting vortex",
    Flow(
        side=2 * math.pi,
        viscosity=0.01,
        velocity=("0.5 + sin(x) * cos(y)", "0.25 - cos(x) * sin(y)"),
        pressure="(cos(2 * x) + cos(2 * y)) / 4",
        cavity=False,
        interval=1,
        intervals=5,
    ),
    vortex_error,
    target=1e-3,
)
VORTEX_3D = Problem(
    "Taylor-Green vortex in 3D",
    Flow(
        side=2 * math.pi,
        viscosity=1 / 1600,
        velocity=("sin(x) * cos(y) * cos(z)", "-cos(x) * sin(y) * cos(z)", "0"),
        pressure="(cos(2 * x) + cos(2 * y)) * (cos(2 * z) + 2) / 16",
        cavity=False,
        interval=math.pi / 8,
        intervals=1,
    ),
    energy_error,
    target=1e-3,
)
CAVITY = Problem(
    "Cavity, Re 1000",
    Flow(side=1, viscosity=1e-3, velocity=("0", "0"), pressure="0", cavity=True, interval=1, intervals=50),
    cavity_error,
    target=0.006,
    steady=True,
)
