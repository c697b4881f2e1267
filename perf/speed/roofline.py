"""The kernels' throughput beside the memory bandwidth: tables and the roofline plot."""

import itertools
import json
import statistics
from pathlib import Path
from typing import Any

from speed.solvers import SYSTEMS, percent, table, timed

SCHEMES = ("corrected", "bgk", "tracking", "relaxed-flux")
PRECISIONS = ("float", "double")
WITHOUT_BASELINES = ("flame", "euler", "navier_stokes_fourier", "navier_stokes_3d", "resistive_mhd_3d")

# By system, precision and scheme: the JSON of `bench`.
Results = dict[tuple[str, str, str], Any]


def measure(solvers: Path, repeats: int, everything: bool, log: Path) -> Results:
    """Each report is logged as it comes, so that an interruption loses none."""
    results: Results = {}
    with log.open("w") as file:
        for key in itertools.product(SYSTEMS + WITHOUT_BASELINES, PRECISIONS, SCHEMES):
            system, precision, scheme = key
            if scheme == "corrected" or (system in SYSTEMS and (everything or key[1:] == ("float", "tracking"))):
                words = "--precision", precision, "--scheme", scheme, "--repeats", repeats
                results[key] = timed(solvers / system, "bench", *words).report
                print(json.dumps([*key, results[key]]), file=file, flush=True)
    return results


def share(report: Any, name: str = "share_of_update") -> str:
    return percent(report[name], *report[name + "_range"])


def updates_per_byte(report: Any) -> float:
    """Speed over the bandwidth of the same moment, so that runs can be compared."""
    return float(report["share_of_update"] / report["bytes_per_cell"])


def tables(results: Results) -> str:
    kernels, others = [], []
    for (system, precision, scheme), report in results.items():
        own = results[system, precision, "corrected"]
        cost = [f"`{system}`", precision]
        cost += [str(report["bytes_per_cell"]), str(report["flops_per_cell"])]
        if scheme == "corrected":
            kernels.append(
                cost
                + [f"{own['mlups']:.0f}", f"{own['update_gb_per_s']:.0f}"]
                + [share(own), share(own, "share_of_triad")]
                + [str(own["steps_per_pass"]), share(own, "blocked_share_of_update")]
                + [f"{100 * own['watch_share']:.1f} %"]
            )
        else:
            others.append(
                cost
                + [f"`{scheme}`", share(report)]
                + [f"{report['bytes_per_cell'] / own['bytes_per_cell']:.2f}"]
                + [f"{updates_per_byte(own) / updates_per_byte(report):.2f}"]
            )
    first = ["MLUP/s", "Roof, GB/s", "Of the roof", "Of Triad"]
    first += ["Steps in a pass", "Of the roof then", "Health check"]
    second = ["Scheme", "Of the roof", "Ratio of bytes", "Speed-up of `corrected`"]
    return "\n".join(
        table(["System", "Precision", "Bytes", "Operations", *heading], rows)
        for heading, rows in ((first, kernels), (second, others))
    )


def plot(results: Results, path: Path) -> None:
    """Each point is scaled to the median roof, since the bandwidth drifts from run to run."""
    from matplotlib.figure import Figure  # not before the last timing; benchmark.py says why

    roof = statistics.median(report["update_gb_per_s"] for report in results.values())
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log")
    axes.plot([0.3, 6], [0.3 * roof, 6 * roof], "k", label=f"in-place roof, {roof:.0f} GB/s")
    for colour, system in enumerate(SYSTEMS):
        for precision, marker in zip(PRECISIONS, "os"):
            report = results[system, precision, "corrected"]
            intensity = report["flops_per_cell"] / report["bytes_per_cell"]
            single, blocked = (
                intensity * roof * report[name]
                for name in ("share_of_update", "blocked_share_of_update")
            )
            label = system if precision == "float" else None
            axes.plot(intensity, single, marker, color=f"C{colour}", label=label)
            axes.plot(intensity, blocked, marker, color=f"C{colour}", fillstyle="none")
    axes.set_title("circles: float; squares: double; hollow: several steps in a pass", size=10)
    axes.set(xlabel="operations per byte", ylabel="GFLOP/s")
    axes.set_xticks([0.3, 0.5, 1, 2, 5], ["0.3", "0.5", "1", "2", "5"])
    axes.set_yticks([20, 50, 100, 200], ["20", "50", "100", "200"])
    axes.minorticks_off()
    axes.legend()
    figure.savefig(path, dpi=100)
