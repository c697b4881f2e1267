"""A flow on lbmpy's lattice: its populations, their start, and the lists of its boundaries."""

import functools
import itertools
import math
import time
from typing import Any

import numpy as np
import sympy
from lbmpy.advanced_streaming.communication import get_communication_slices
from lbmpy.advanced_streaming.utility import AccessPdfValues, is_inplace
from lbmpy.macroscopic_value_kernels import pdf_initialization_assignments
from peers import lbmpy_kernels
from peers.problems import Array, Flow, Setting


def allocate(cells: int, dimensions: int, directions: int) -> Array:
    """With ghost cells. Rows begin on cache lines, and the directions fall into different sets."""
    row = 8 * math.ceil((cells + 2) / 8)
    strides = [1] + [row * (cells + 2) ** axis for axis in range(dimensions)]
    strides[-1] += (200 - strides[-1]) % 512
    memory = np.full(directions * strides[-1] + 8, 0.0)
    start = (-memory.ctypes.data // 8 - 1) % 8
    shape = [cells + 2] * dimensions + [directions]
    return np.lib.stride_tricks.as_strided(memory[start:], shape, [8 * stride for stride in strides])


@functools.cache
def equilibrium(method: Any) -> Any:
    rho, u, f = sympy.Symbol("r"), sympy.symbols(f"v:{method.dim}"), sympy.symbols(f"q:{method.stencil.Q}")
    rules = pdf_initialization_assignments(method, rho, u, f).new_without_subexpressions()
    return sympy.lambdify([rho, *u], [rules.main_assignments_dict[each] for each in f], cse=True)


class Lattice:
    def __init__(self, flow: Flow, setting: Setting) -> None:
        dimensions, self.cells, self.streaming = len(flow.velocity), setting.cells, setting.streaming
        self.method = lbmpy_kernels.update_rule(dimensions, setting.collision, self.streaming, 0).method
        self.stencil = self.method.stencil
        dx = flow.side / self.cells
        self.steps_per_interval = math.ceil(flow.interval * math.sqrt(3) * setting.sound_speed / dx)
        self.dt = flow.interval / self.steps_per_interval
        self.speed = self.dt / dx
        self.omega = 1 / (0.5 + 3 * flow.viscosity * self.speed / dx)
        self.steps = 0

        f = allocate(self.cells, dimensions, self.stencil.Q)
        self.fields = f, (f if is_inplace(self.streaming) else allocate(self.cells, dimensions, self.stencil.Q))
        self.layout = np.array([self.cells + 2, *(stride // 8 for stride in f.strides)], np.int64)
        self.lists = self.links() if flow.cavity else [self.patches(0), self.patches(1)]
        self.loop = lbmpy_kernels.compiled(dimensions, setting.collision, self.streaming, flow.cavity)
        self.start(flow, dx)

    def patches(self, parity: int) -> Any:
        f, rows = self.fields[0], []
        after = lbmpy_kernels.timestep(self.streaming, parity)
        slices = get_communication_slices(self.stencil, streaming_pattern=self.streaming, prev_timestep=after)
        for pair in itertools.chain(*slices.values()):
            views = [f[(*each, None, None)].T for each in pair]
            offsets = [(view.ctypes.data - f.ctypes.data) // 8 for view in views]
            rows.append([*offsets, *views[0].shape[-2:], *(stride // 8 for stride in views[0].strides[-2:])])
        return np.array(rows, np.int64)

    def links(self) -> list[Any]:
        """The corners are at rest. If they moved with the lid, the error would be several times as large."""
        walls, lid, inside = [], [], range(1, self.cells + 1)
        for y, x in itertools.product(inside, inside):
            if x in (1, self.cells) or y in (1, self.cells):
                for direction, (cx, cy) in enumerate(self.stencil):
                    if y + cy > self.cells and x + cx in inside:
                        lid.append((x, y, direction))
                    elif x + cx not in inside or y + cy not in inside:
                        walls.append((x, y, direction))
        return [np.array(walls, np.int32), np.array(lid, np.int32)]

    def populations(self) -> list[Array]:
        """Views of those that the next step will collide."""
        f, now = self.fields[self.steps % 2], lbmpy_kernels.timestep(self.streaming, self.steps)
        reads = AccessPdfValues(self.stencil, self.streaming, now, "in").accs
        return [f[(*(slice(1 + o, 1 + o + self.cells) for o in read.offsets), *read.index)] for read in reads]

    def start(self, flow: Flow, dx: float) -> None:
        """With the viscous stress, since a start from equilibrium would add an error."""
        axes = sympy.symbols("x y z")[: self.stencil.D]
        places = np.meshgrid(*[(np.arange(self.cells) + 0.5) * dx] * len(axes), indexing="ij", sparse=True)

        def sampled(formula: Any) -> Any:
            return sympy.lambdify(axes, formula, "numpy")(*places)

        u = sympy.Matrix([sympy.sympify(each) for each in flow.velocity]) * self.speed
        rho = 1 + 3 * self.speed**2 * sampled(sympy.sympify(flow.pressure))
        gradient = u.jacobian(axes) * dx
        balanced = equilibrium(self.method)(rho, *map(sampled, u))
        for f, f_eq, c, weight in zip(self.populations(), balanced, self.stencil, self.method.weights):
            strain = sympy.Matrix(c).dot(gradient * sympy.Matrix(c))
            f[...] = f_eq - 3 * float(weight) / self.omega * sampled(strain)

    def advance(self, intervals: int) -> float:
        """Returns the seconds in the compiled loop."""
        first, self.steps = self.steps, self.steps + intervals * self.steps_per_interval
        words: list[float] = [*(f.ctypes.data for f in self.fields), first, self.steps, self.layout.ctypes.data]
        words += [self.omega, self.speed, self.dt]
        words += [word for each in self.lists for word in (each.ctypes.data, len(each))]
        begin = time.perf_counter()
        self.loop(*words)
        return time.perf_counter() - begin

    def velocity(self) -> Array:
        f = np.array(self.populations())
        rho = f.sum(axis=0) if self.method.conserved_quantity_computation.compressible else 1
        momentum = np.einsum("qd,q...->d...", np.array(self.stencil.stencil_entries, float), f)
        return np.asarray(momentum / rho / self.speed)
