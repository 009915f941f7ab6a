"""What a simulation by rules found. Times are in the shop's unit."""

from dataclasses import dataclass, field

from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.twin.use import Use


@dataclass(frozen=True)
class Figure:
    """With several runs, their mean and its 95% interval.

    `value` is None where there was nothing to count, or where the figure would only grow.
    """

    value: float | None
    low: float | None = None
    high: float | None = None


Figures = dict[str, Figure]


@dataclass(frozen=True)
class Settings:
    """As they came to be used. A user's own rule goes by its function's name.

    `days` and `warm_up` are working days; they and `orders_per_day` are None for the order book.
    """

    rule: str
    agv_rule: str | None
    wip: int | None
    runs: int
    seed: int
    disturbed: bool
    days: int | None = None
    warm_up: int | None = None
    orders_per_day: float | None = None


@dataclass(frozen=True)
class Bottleneck:
    """`kind` is "machine", "workers", "AGVs", "tool", "wip" or "buffers".

    `name` is the machine, the busiest worker or the tool, and `use` includes time under repair.
    """

    kind: str
    name: str | None
    use: float | None


@dataclass(frozen=True)
class Curves:
    """Means over the runs, for periods that end at these `days`. Day 0 ends the warm-up.

    `queue` and `use` are by machine. A point is None where there was nothing to count.
    """

    days: tuple[float, ...]
    figures: dict[str, tuple[float | None, ...]]
    queue: dict[str, tuple[float | None, ...]]
    use: dict[str, tuple[float | None, ...]]


@dataclass(frozen=True)
class Simulation:
    """A shop run by rules. `use` is the mean over the runs.

    Of a stream, `keeps_up` is None if the runs cannot tell. One undisturbed run of the order book
    has a `plan`, and each order's `finish`.
    """

    settings: Settings
    figures: Figures
    bottleneck: Bottleneck | None
    keeps_up: bool | None
    notes: tuple[str, ...]
    shop: Shop = field(repr=False)
    machines: dict[str, Figures] = field(repr=False)
    workers: dict[str, Figures] = field(repr=False)
    tools: dict[str, Figures] = field(repr=False)
    use: Use = field(repr=False)
    curves: Curves | None = field(default=None, repr=False)
    plan: Plan | None = field(default=None, repr=False)
    finish: dict[str, float] | None = field(default=None, repr=False)

    @property
    def makespan(self) -> float | None:
        """Of the order book; with several runs, the mean."""
        return self.figures["makespan"].value if "makespan" in self.figures else None
