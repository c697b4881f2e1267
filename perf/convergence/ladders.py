"""What the convergence study runs, and the figures that it is set beside."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Steps:
    """factor * N^power steps up to t = 1."""

    factor: float
    power: int

    def __str__(self) -> str:
        cells = "N" if self.power == 1 else "N²"
        return f"{self.factor:g} {cells}" if self.factor >= 1 else f"{cells}/{1 / self.factor:g}"


@dataclass(frozen=True)
class System:
    name: str
    dimensions: int
    steps: Steps  # the listing's
    diffusive_steps: Steps  # for the comparison with the baselines
    paper_orders: tuple[float, float]  # the lowest in double and in float
    paper_fields: int  # that its tracking scheme carries


SYSTEMS = [
    System("adr", 2, Steps(1 / 48, 2), Steps(1 / 48, 2), (2.00, 1.48), 3),
    System("allen_cahn", 2, Steps(1 / 64, 2), Steps(1 / 64, 2), (1.99, 1.49), 3),
    System("navier_stokes", 2, Steps(1 / 12, 2), Steps(1 / 12, 2), (2.00, 2.18), 7),
    System("resistive_mhd", 2, Steps(20, 1), Steps(1 / 8, 2), (1.87, 1.81), 18),
    System("hcnsf", 3, Steps(15, 1), Steps(1 / 3, 2), (1.91, 1.88), 14),
]
BASELINES = ["tracking", "relaxed-flux"]


@dataclass
class Ladder:
    system: System
    scheme: str
    precision: str
    steps: Steps
    resolutions: list[int]
    tau_even: float | None = None  # set by hand, with an odd relaxation time of 1/2
    compared: bool = False  # whether it belongs to the comparison with the baselines
    scalars: int = 0
    errors: dict[int, dict[str, float]] = field(default_factory=dict)  # L2, by N and field
    stops: list[str] = field(default_factory=list)  # the messages of rungs that went wrong

    def arguments(self, cells: int) -> list[str]:
        words = ["--scheme", self.scheme, "--precision", self.precision]
        words += ["--steps", f"{self.steps.factor!r},{self.steps.power}"]
        if self.tau_even is not None:
            words += ["--tau", "0.5", "--tau-even", str(self.tau_even)]
        return [*words, "--resolutions", str(cells)]

    def work(self, cells: int) -> float:
        """How many populations a rung updates."""
        d = self.system.dimensions
        return float(self.steps.factor * cells ** (self.steps.power + d) * self.scalars * (2 * d + 1))


def ladders_of(system: System) -> list[Ladder]:
    full = [64, 128, 256, 512] if system.dimensions == 2 else [32, 64, 128, 256]
    steps, tau_even = system.steps, None
    if system.name == "hcnsf":  # with its listing's steps, the energy's error meets a floor
        steps, tau_even = Steps(34, 1), 0.505
    ladders = [
        Ladder(system, "corrected", "double", steps, full, tau_even),
        Ladder(system, "corrected", "float", steps, full, tau_even),
        Ladder(system, "bgk", "double", system.steps, full),
        Ladder(system, "bgk", "float", system.steps, full),
    ]
    compared = full if system.dimensions == 2 else full[:-1]
    return ladders + [
        Ladder(system, scheme, "double", system.diffusive_steps, compared, compared=True)
        for scheme in ["corrected", *BASELINES]
    ]
