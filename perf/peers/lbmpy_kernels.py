"""Generates lbmpy's vectorised kernels, and compiles them into one loop over the steps."""

import ctypes
import functools
import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import lbmpy
import pystencils
import sympy
from lbmpy.advanced_streaming.utility import get_timesteps, is_inplace
from lbmpy.boundaries import UBB, NoSlip
from lbmpy.boundaries.boundaryhandling import create_lattice_boltzmann_boundary_kernel
from pystencils.boundaries.createindexlist import numpy_data_type_for_boundary_object
from pystencils.include import get_pystencils_include_path

COMPILER = [os.environ.get("CXX", "g++"), "-std=c++17", "-Ofast", "-march=native", "-DNDEBUG"]
TARGETS = {"__AVX512F__": "X86_AVX512", "__AVX__": "X86_AVX", "__SSE2__": "X86_SSE", "__ARM_NEON": "ARM_NEON"}

LOOP = """
struct Patch { int64_t from, to, rows, columns, row_stride, column_stride; };

static void copy(double* f, const Patch* patches, int64_t count) {
  for (int64_t k = 0; k < count; ++k) {
    const Patch p = patches[k];
    for (int64_t row = 0; row < p.rows; ++row) {
      const double* __restrict__ from = f + p.from + row * p.row_stride;
      double* __restrict__ to = f + p.to + row * p.row_stride;
      for (int64_t i = 0; i < p.columns; ++i) to[i * p.column_stride] = from[i * p.column_stride];
    }
  }
}

// The layout is the side with its ghost cells, then the strides.
// The two lists hold the even and the odd step's periodic patches, or the walls' and the lid's links.
extern "C" __attribute__((flatten)) void advance(
    double* f, double* g, int64_t first, int64_t last, const int64_t* layout, double omega,
    double speed, double dt, void* list_0, int64_t count_0, void* list_1, int64_t count_1) {
  for (int64_t step = first; step < last; ++step) {
    const double lid = speed * std::tanh(4 * (step + 0.5) * dt);
    if (step % 2 == 0) { EVEN } else { ODD }
  }
}
"""


@functools.cache
def native_target() -> Any:
    macros = subprocess.check_output([*COMPILER, "-dM", "-E", "-x", "c++", os.devnull], text=True).split()
    return next(pystencils.Target[target] for macro, target in TARGETS.items() if macro in macros)


def timestep(streaming: str, step: int) -> Any:
    timesteps = get_timesteps(streaming)
    return timesteps[step % len(timesteps)]


def field(name: str, stencil: Any) -> Any:
    return pystencils.fields(f"{name}({stencil.Q}): double[{stencil.D}D]", layout="fzyx")


@functools.cache
def update_rule(dimensions: int, collision: str, streaming: str, parity: int) -> Any:
    """`collision` is a method of lbmpy's, such as "trt" or "incompressible central_moment"."""
    stencil = lbmpy.LBStencil("D2Q9" if dimensions == 2 else "D3Q19")
    config = lbmpy.LBMConfig(
        stencil=stencil,
        method=lbmpy.Method[collision.split()[-1].upper()],
        compressible=not collision.startswith("incompressible"),
        zero_centered=False,
        relaxation_rate=sympy.Symbol("omega"),
        streaming_pattern=streaming,
        timestep=timestep(streaming, parity),
    )
    fields = {"symbolic_field": field("f", stencil), "symbolic_temporary_field": field("g", stencil)}
    optimisation = lbmpy.LBMOptimisation(cse_global=True, **fields)
    return lbmpy.create_lb_update_rule(lbm_config=config, lbm_optimisation=optimisation)


def bulk_kernel(rule: Any, name: str) -> Any:
    config = pystencils.CreateKernelConfig(target=native_target(), ghost_layers=1, function_name=name)
    config.cpu.vectorize.enable = True
    config.cpu.vectorize.assume_inner_stride_one = True
    return pystencils.create_kernel(rule, config)


def wall_kernel(method: Any, wall: Any, streaming: str, parity: int, name: str) -> Any:
    link = numpy_data_type_for_boundary_object(wall, method.dim)
    links = pystencils.Field.create_generic("links", 1, link, field_type=pystencils.FieldType.INDEXED)
    return create_lattice_boltzmann_boundary_kernel(
        field("f", method.stencil), links, method, wall, timestep(streaming, parity), streaming, function_name=name
    )


def invocation(kernel: Any, f: str, g: str = "", links: int = 0) -> str:
    words = {"_data_f": f, "_data_g": g, "_stride_links_0": "1"}
    words |= {"_data_links": f"(uint8_t*)list_{links}", "_size_links_0": f"count_{links}"}
    for name in "fg":
        for axis in range(4):
            words |= {f"_size_{name}_{axis}": "layout[0]", f"_stride_{name}_{axis}": f"layout[{axis + 1}]"}
    return f"{kernel.name}({', '.join(words.get(p.name, p.name) for p in kernel.parameters)});"


def source(dimensions: int, collision: str, streaming: str, cavity: bool) -> str:
    kernels, loop = [], LOOP
    for parity, slot in enumerate(("EVEN", "ODD")):
        rule = update_rule(dimensions, collision, streaming, parity)
        read, written = ("f", "f") if is_inplace(streaming) else ("fg"[parity], "gf"[parity])
        kernels.append(bulk_kernel(rule, f"bulk_{parity}"))
        step = invocation(kernels[-1], read, written)
        if cavity:
            for links, wall in enumerate((NoSlip(), UBB((sympy.Symbol("lid"), 0), density=1))):
                kernels.append(wall_kernel(rule.method, wall, streaming, parity, f"wall_{links}_{parity}"))
                step += invocation(kernels[-1], written, links=links)
        else:
            step += f"copy({written}, (Patch*)list_{parity}, count_{parity});"
        loop = loop.replace(slot, step)
    headers = sorted({header for kernel in kernels for header in kernel.required_headers})
    lines = ["#include <cmath>", "#include <cstdint>", "#define RESTRICT __restrict__", *(f"#include {header}" for header in headers)]
    return "\n".join([*lines, *(f"static {kernel.get_c_code()}" for kernel in kernels), loop])


@functools.cache
def compiled(dimensions: int, collision: str, streaming: str, cavity: bool) -> Any:
    text = source(dimensions, collision, streaming, cavity)
    with tempfile.TemporaryDirectory() as scratch:
        library = str(Path(scratch, "loop.so"))
        words = ["-I", get_pystencils_include_path(), "-shared", "-fPIC", "-x", "c++", "-", "-o", library]
        subprocess.run([*COMPILER, *words], input=text, text=True, check=True)
        advance = ctypes.CDLL(library).advance
    pointer, count, real = ctypes.c_void_p, ctypes.c_int64, ctypes.c_double
    advance.argtypes = [pointer, pointer, count, count, pointer, real, real, real, pointer, count, pointer, count]
    advance.restype = None
    return advance
