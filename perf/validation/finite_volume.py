"""A second route to flows that have no exact solution: ideal MHD by finite volumes.

It has nothing in common with fluxlb: limited slopes of the primitive variables, the HLL flux, two
Runge-Kutta stages and Dedner's cleaning. Without a field it solves Euler's equations.
"""

import numpy as np

from benchmark import Array

# The rows of a state. The conserved ones are in the same order.
RHO, U, V, P, BX, BY, PSI = range(7)


def conserved(w: Array, gamma: float) -> Array:
    q = w.copy()
    q[[U, V]] *= w[RHO]
    q[P] = w[P] / (gamma - 1) + (w[RHO] * (w[U] ** 2 + w[V] ** 2) + w[BX] ** 2 + w[BY] ** 2) / 2
    return q


def primitive(q: Array, gamma: float) -> Array:
    w = q.copy()
    w[[U, V]] /= q[RHO]
    w[P] = (gamma - 1) * (q[P] - (q[U] * w[U] + q[V] * w[V] + q[BX] ** 2 + q[BY] ** 2) / 2)
    return w


def fast_speed(w: Array, gamma: float) -> Array:
    speed: Array = np.sqrt((gamma * w[P] + w[BX] ** 2 + w[BY] ** 2) / w[RHO])
    return speed


def flux(w: Array, q: Array, axis: int, cleaning: float) -> Array:
    u, b = w[U + axis], w[BX + axis]
    total = w[P] + (w[BX] ** 2 + w[BY] ** 2) / 2
    f: Array = q * u
    f[[U, V]] -= b * w[[BX, BY]]
    f[[BX, BY]] -= b * w[[U, V]]
    f[U + axis] += total
    f[P] += total * u - b * (w[U] * w[BX] + w[V] * w[BY])
    f[BX + axis] += w[PSI]
    f[PSI] = cleaning**2 * b
    return f


def outflow_along(w: Array, axis: int, gamma: float, ends: str, cleaning: float) -> Array:
    """The net flux out of each cell."""
    w = np.moveaxis(w, 1 + axis, 1)
    margins = [(0, 0), (2, 2)] + [(0, 0)] * (w.ndim - 2)
    if ends == "periodic":
        w = np.pad(w, margins, "wrap")
    else:
        w = np.pad(w, margins, "symmetric")
        w[U + axis, [0, 1, -2, -1]] *= -1 if ends == "wall" else 1
    down, up = w[:, 1:-1] - w[:, :-2], w[:, 2:] - w[:, 1:-1]
    half_slope = np.maximum(down * up, 0) / np.where(down * up > 0, down + up, 1)
    left, right = (w[:, 1:-1] + half_slope)[:, :-1], (w[:, 1:-1] - half_slope)[:, 1:]

    speeds = [(side[U + axis], fast_speed(side, gamma)) for side in (left, right)]
    low = np.minimum(np.minimum(*(u - c for u, c in speeds)), -cleaning)
    high = np.maximum(np.maximum(*(u + c for u, c in speeds)), cleaning)
    q_left, q_right = conserved(left, gamma), conserved(right, gamma)
    f = high * flux(left, q_left, axis, cleaning) - low * flux(right, q_right, axis, cleaning)
    f = (f + low * high * (q_right - q_left)) / (high - low)
    return np.moveaxis(np.diff(f, axis=1), 1, 1 + axis)


def solve(w: Array, gamma: float, spacing: float, end: float, ends: str) -> Array:
    """From primitive variables on cells along x, or x and y. `ends` is open, wall or periodic."""
    axes = range(w.ndim - 1)
    q = conserved(w, gamma)
    while end > 0:
        fastest = float((np.hypot(w[U], w[V]) + fast_speed(w, gamma)).max())
        step = min(end, 0.8 / len(axes) * spacing / fastest)
        cleaning = fastest / 2 if len(axes) > 1 else 0
        start = q
        for old in 0, 0.5:
            outflow = sum(outflow_along(w, axis, gamma, ends, cleaning) for axis in axes)
            q = old * start + (1 - old) * (q - step / spacing * outflow)
            q[PSI] *= 0.98
            w = primitive(q, gamma)
        end -= step
    return w
