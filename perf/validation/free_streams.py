"""Bodies in a free stream, on cells that grow away from them."""

import numpy as np

import published
from benchmark import Check, Result, Runner, curve
from walls import level


def widths(width: float) -> list[str]:
    return [f"domain.stretch.{axis}.{key}" for axis in "xy" for key in (f"width={width}", "growth=1.15")]


def drag(runner: Runner, title: str, column: str, factor: float, reference: float) -> Result:
    fluxes = runner.table("fluxes")
    t, coefficient = fluxes["t"][1:], factor * fluxes[column][1:]
    curves = [curve("fluxlb", t, coefficient), level("published", t, reference)]
    check = Check("drag coefficient", coefficient[-1], runner.limit(0.02, 0.06), reference, relative=True)
    return Result(title, "t", "drag coefficient", curves, [check])


def cylinder_drag(runner: Runner) -> Result:
    runner.run_case("navier_stokes", *widths(0.1), "c_s=6", "time.end=50")
    return drag(runner, "Free cylinder, Re 40", "cylinder.rhou_x", 4, published.FREE_DRAG)


def sphere_drag(runner: Runner) -> Result:
    runner.run_case("navier_stokes_axisymmetric", *widths(0.05), "c_s=6", "time.end=12")
    return drag(runner, "Sphere, Re 100", "sphere.rhou_x", 8 / np.pi, published.SPHERE_DRAG)


def cylinder_shedding(runner: Runner) -> Result:
    runner.run_case("navier_stokes", *widths(0.08), "c_s=6", "time.end=60")
    fluxes = runner.table("fluxes")
    t, lift = fluxes["t"][1:], 2 * fluxes["cylinder.rhou_y"][1:]
    rising = np.flatnonzero((lift[:-1] < 0) & (lift[1:] >= 0))[-4:]
    zeros = t[rising] - lift[rising] * np.diff(t)[rising] / np.diff(lift)[rising]
    check = Check("Strouhal number", 1 / np.diff(zeros).mean(), runner.limit(0.02, 0.06), published.FREE_STROUHAL, True)
    return Result("Free cylinder, Re 100", "t", "lift coefficient", [curve("fluxlb", t, lift)], [check])


def blasius(runner: Runner) -> Result:
    runner.run_case("navier_stokes", *widths(0.005), "c_s=3", "time.end=5")
    last = runner.table("last")
    wall = (last["y"] == last["y"][0]) & (last["x"] > 0.25) & (last["x"] < 1.5)
    x, slope = last["x"][wall], last["u_x"][wall] / last["y"][wall]
    exact = published.BLASIUS_SLOPE * np.sqrt(1e4 / x)
    curves = [curve("fluxlb", x, slope), curve("Blasius", x, exact, "k:")]
    check = Check("largest relative error of the friction", np.abs(slope / exact - 1).max(), runner.limit(0.02, 0.06))
    return Result("Blasius' layer", "x", "slope of u at the wall", curves, [check])
