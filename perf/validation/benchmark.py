"""What a benchmark has to work with, and what it hands back."""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

sys.path.append(str(Path(__file__).resolve().parents[1]))
from run_solver import call

Array = npt.NDArray[np.float64]
Table = dict[str, Array]

CASES = Path(__file__).resolve().parents[2] / "apps" / "cases"


@dataclass
class Check:
    """A figure that passes if it is within `limit` of `reference`."""

    name: str
    value: float
    limit: float
    reference: float = 0
    relative: bool = False

    def error(self) -> float:
        return abs(self.value - self.reference) / (abs(self.reference) if self.relative else 1)

    def passed(self) -> bool:
        return self.error() <= self.limit


@dataclass
class Curve:
    label: str
    x: list[float]
    y: list[float]
    style: str  # a Matplotlib format


def curve(label: str, x: npt.ArrayLike, y: npt.ArrayLike, style: str = "-") -> Curve:
    return Curve(label, np.ravel(x).tolist(), np.ravel(y).tolist(), style)


@dataclass
class Result:
    title: str
    x_label: str
    y_label: str
    curves: list[Curve]
    checks: list[Check]


@dataclass
class Runner:
    """Runs the case of one name through a solver's command line."""

    name: str
    solvers: Path
    directory: Path
    coarse: bool

    def run(self, solver: str, *settings: str) -> int:
        """Gives the number of steps."""
        words = ["run", CASES / f"{self.name}.toml", "--output", self.directory, "--overwrite"]
        words += ["--csv", self.directory / "last.csv", "--json"]
        for setting in settings:
            words += ["--set", setting]
        self.directory.mkdir(parents=True, exist_ok=True)
        return int(call(self.solvers / solver, *words, stderr=None).checked().report["steps"])

    def run_case(self, solver: str, *coarse_settings: str) -> None:
        """The case as it stands, or with these settings in a coarse run."""
        self.run(solver, *(coarse_settings if self.coarse else ()))

    @staticmethod
    def strip(length: float, cells: int) -> tuple[str, str]:
        """The settings for a single row of cells."""
        return f"domain.size={length},{length / cells}", f"domain.cells={cells},1"

    def limit(self, full: float, coarse: float) -> float:
        return coarse if self.coarse else full

    def table(self, name: str) -> Table:
        with open(self.directory / f"{name}.csv", encoding="utf-8") as file:
            columns = file.readline().strip().split(",")
            rows = np.loadtxt(file, delimiter=",", ndmin=2)
        return dict(zip(columns, rows.T))
