"""Draws results against their references, one panel each."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmark import Result


def draw(results: list[Result], file: Path) -> None:
    columns = min(len(results), 4)
    rows = -(-len(results) // columns)
    figure = Figure(figsize=(3.6 * columns, 2.8 * rows), layout="constrained")
    for place, result in enumerate(results, start=1):
        axes = figure.add_subplot(rows, columns, place)
        for curve in result.curves:
            axes.plot(curve.x, curve.y, curve.style, label=curve.label, linewidth=1.2)
        axes.set(title=result.title, xlabel=result.x_label, ylabel=result.y_label)
        axes.legend(fontsize="small", frameon=False)
    figure.savefig(file, dpi=90)
