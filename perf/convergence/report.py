"""The study's tables, in Markdown, and its plot."""

from math import isclose, log
from pathlib import Path
from statistics import geometric_mean, linear_regression

from convergence.ladders import BASELINES, Ladder


def fields(ladder: Ladder) -> list[str]:
    return list(next(iter(ladder.errors.values()), {}))


def order(ladder: Ladder, name: str) -> float:
    """The least-squares slope."""
    logs = [log(errors[name]) for errors in ladder.errors.values()]
    return -linear_regression([log(cells) for cells in ladder.errors], logs).slope


def lowest_order(ladder: Ladder) -> str:
    """With the finest grid in brackets, if the ladder stops short."""
    if len(ladder.errors) < 2:
        return "-"
    text = f"{min(order(ladder, name) for name in fields(ladder)):.2f}"
    finest = max(ladder.errors)
    return text if finest == ladder.resolutions[-1] else f"{text} ({finest})"


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def orders_row(ladders: list[Ladder]) -> list[str]:
    system = ladders[0].system
    ours = [lowest_order(ladder) for ladder in ladders if not ladder.compared]
    return [f"`{system.name}`", *ours, *(f"{x:.2f}" for x in system.paper_orders)]


def repeats_double(ladder: Ladder, ladders: list[Ladder]) -> bool:
    """Whether it is in float, and each of its errors is within 2 % of that in double."""
    if ladder.precision != "float":
        return False
    double = next(x for x in ladders if (x.scheme, x.precision) == (ladder.scheme, "double"))
    return all(
        cells in double.errors and isclose(error, double.errors[cells][name], rel_tol=0.02)
        for cells, errors in ladder.errors.items()
        for name, error in errors.items()
    )


def error_rows(ladders: list[Ladder]) -> list[list[str]]:
    rows = []
    ladders = [ladder for ladder in ladders if not ladder.compared]
    for ladder in (x for x in ladders if x.errors and not repeats_double(x, ladders)):
        steps = str(ladder.steps) + (f", τₑ = {ladder.tau_even}" if ladder.tau_even else "")
        label = [f"`{ladder.system.name}`", f"`{ladder.scheme}`, {ladder.precision}", steps]
        for name in fields(ladder):
            errors = ", ".join(f"{each[name]:.2e}" for each in ladder.errors.values())
            slope = f"{order(ladder, name):.2f}" if len(ladder.errors) > 1 else "-"
            rows.append([*label, name, errors, slope])
            label = ["", "", ""]
    return rows


def comparison_row(ladders: list[Ladder]) -> list[str]:
    ours, *baselines = (ladder for ladder in ladders if ladder.compared)
    row = [f"`{ours.system.name}`", str(ours.steps)]
    row.append(" : ".join(str(ladder.scalars) for ladder in (ours, *baselines)))
    row.append(f"{ours.scalars} : {ours.system.paper_fields}")
    row.append(" / ".join(lowest_order(ladder) for ladder in (ours, *baselines)))
    for ladder in baselines:
        ratios = [
            errors[name] / ours.errors[cells][name]
            for cells, errors in ladder.errors.items()
            for name in errors
            if cells in ours.errors
        ]
        row.append(f"{geometric_mean(ratios):.2f}" if ratios else "-")
    return row


def stops(study: list[list[Ladder]]) -> list[str]:
    rows = [
        [f"`{ladder.system.name}`", f"`{ladder.scheme}`, {ladder.precision}", message]
        for ladders in study
        for ladder in ladders
        for message in ladder.stops
    ]
    return [table("Rungs that the health check stopped", ["System", "Scheme", "Why"], rows)] if rows else []


def tables(study: list[list[Ladder]]) -> str:
    """`study` holds each system's ladders."""
    orders = ["System", "`corrected`, double", "float", "`bgk`, double", "float"]
    comparison = ["System", "Steps", "Scalars", "In the paper", "Lowest orders"]
    return "\n".join(
        [
            table(
                "Lowest L2 order of any field",
                [*orders, "Paper, double", "float"],
                [orders_row(ladders) for ladders in study],
            ),
            table(
                "`corrected` against " + " and ".join(f"`{name}`" for name in BASELINES),
                [*comparison, *(f"Error ratio, `{name}`" for name in BASELINES)],
                [comparison_row(ladders) for ladders in study],
            ),
            table(
                "Relative L2 errors, with float only where it is more than 2 % from double",
                ["System", "Scheme", "Steps", "Field", "Errors, from the coarsest grid", "Order"],
                [row for ladders in study for row in error_rows(ladders)],
            ),
            *stops(study),
        ]
    )


def plot(study: list[list[Ladder]], path: Path) -> None:
    from matplotlib.figure import Figure  # only the plot needs it

    styles = {
        ("corrected", "double"): {"marker": "o", "markerfacecolor": "white"},
        ("corrected", "float"): {"marker": "+", "linestyle": "none"},
        ("bgk", "double"): {"linestyle": "dashed"},
    }
    figure = Figure(figsize=(2.7 * len(study) + 0.5, 3.8), layout="constrained")
    panels = figure.subplots(1, len(study), sharey=True, squeeze=False)[0]
    for axes, ladders in zip(panels, study):
        for ladder in ladders:
            style = styles.get((ladder.scheme, ladder.precision))
            if ladder.compared or style is None:
                continue
            for k, name in enumerate(fields(ladder)):
                errors = [each[name] for each in ladder.errors.values()]
                label = name if ladder is ladders[0] else None
                axes.loglog(list(ladder.errors), errors, color=f"C{k}", label=label, **style)
        cells = ladders[0].resolutions
        axes.loglog(cells, [4e-5 * (cells[0] / n) ** 2 for n in cells], ":k", label="order 2")
        axes.set_xticks(cells, [str(n) for n in cells])
        axes.set_xticks([], minor=True)
        axes.set(title=ladders[0].system.name, xlabel="cells per side")
        axes.legend(frameon=False, fontsize="small")
    panels[0].set_ylabel("relative L2 error at t = 1")
    figure.suptitle("circles: corrected, double    crosses: corrected, float    dashes: bgk, double")
    figure.savefig(path, dpi=100)
