"""Benchmarks of vortices in a periodic box."""

import dataclasses

import numpy as np

import published
from benchmark import Array, Check, Curve, Result, Runner, curve


def orszag_tang(runner: Runner) -> Result:
    runner.run_case("resistive_mhd", "domain.cells=160,160")
    extrema = runner.table("extrema")
    curves, checks = [], []
    for name, references in published.ORSZAG_TANG.items():
        peak = np.maximum(extrema[f"{name}.max"], -extrema[f"{name}.min"])
        curves.append(curve(name, extrema["t"], peak))
        for t, reference in zip([0.5, 1], references):
            value = float(np.interp(t, extrema["t"], peak))
            limit = runner.limit(0.015, 0.02)
            checks.append(Check(f"peak {name} at t = {t}", value, limit, reference, relative=True))
    curves.append(curve("Dellar", [0.5, 1] * 2, list(published.ORSZAG_TANG.values()), "k."))
    return Result("Orszag-Tang vortex", "t", "peak", curves, checks)


def kinetic_energy(runner: Runner) -> tuple[Array, Array]:
    totals = runner.table("totals")
    return totals["t"], totals["kinetic_energy"] / (2 * np.pi) ** 3


def taylor_green_energy(runner: Runner, coarse_cells: int) -> tuple[Array, Array]:
    runner.run_case("navier_stokes_3d", "domain.cells=" + ",".join([str(coarse_cells)] * 3))
    return kinetic_energy(runner)


def taylor_green_peak(runner: Runner, reynolds: int) -> Result:
    t, energy = taylor_green_energy(runner, 32 if reynolds == 100 else 56)
    # Sound trades energy with the flow. A difference over 0.6 spans about two of its periods.
    t, dissipation = t[3:-3], (energy[:-6] - energy[6:]) / (t[6:] - t[:-6])
    when, reference = published.PEAK_DISSIPATION[reynolds]
    curves = [curve("fluxlb", t, dissipation), curve("Brachet et al.", when, reference, "k.")]
    limit = 0.04 if reynolds == 100 else runner.limit(0.04, 0.08)
    check = Check("peak dissipation", dissipation.max(), limit, reference, relative=True)
    return Result(f"Taylor-Green vortex, Re {reynolds}", "t", "dissipation", curves, [check])


def against_spectral(label: str, t: Array, energy: Array) -> tuple[float, list[Curve]]:
    """The largest error of the kinetic energy at Re 1600, and both curves."""
    spectral = published.KINETIC_ENERGY
    times = np.linspace(0, 10, len(spectral))
    error = np.abs(np.interp(times, t, energy) - spectral).max()
    return error, [curve(label, t, energy), curve("van Rees et al.", times, spectral, "k.")]


def taylor_green_turbulent(runner: Runner) -> Result:
    error, curves = against_spectral("fluxlb", *taylor_green_energy(runner, 32))
    check = Check("largest error of the kinetic energy", error, runner.limit(0.006, 0.04))
    return Result("Taylor-Green vortex, Re 1600", "t", "kinetic energy", curves, [check])


def large_eddies(runner: Runner) -> Result:
    cells = 32 if runner.coarse else 64
    grid = f"domain.cells={cells},{cells},{cells}"
    sensed = dataclasses.replace(runner, name="taylor_green_re1600")
    sensed.run("navier_stokes_3d", grid, "relaxation.plain_weights=true")
    limit, sensor = against_spectral("sensor", *kinetic_energy(sensed))
    runner.run("large_eddy_3d", grid, f"parameters.mixing_length=0.1 * 2 * pi / {cells}")
    error, curves = against_spectral("Smagorinsky", *kinetic_energy(runner))
    check = Check("largest error of the kinetic energy", error, runner.limit(limit, 0.04))
    return Result("Large eddies, Re 1600", "t", "kinetic energy", sensor[:1] + curves, [check])
