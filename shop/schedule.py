"""A schedule: who does what, where and when. Times are in the shop's unit."""

from dataclasses import dataclass, replace
from typing import NamedTuple


class Spell(NamedTuple):
    """A worker's part of a step, pauses included."""

    worker: str
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Assignment:
    """One operation of one lot. `op` and `lot` count from 1.

    The machine is held from `start` to `end`: first for the set-up, then for the processing,
    pauses included. `setup` repeats the set-up's length for readers. `worker` begins the step, and
    stays to its end unless `stated_spells` say otherwise.
    """

    job: str
    op: int
    machine: str
    start: float
    end: float
    worker: str | None = None
    lot: int = 1
    setup: float | None = None
    # Orders rows that take no time and share an instant.
    rank: int = 0
    # Only in a shop's progress: the pieces made, where the row left the operation unfinished.
    pieces: float | None = None
    stated_spells: tuple[Spell, ...] | None = None
    # Only in a shop's progress: the work had to be done again, but for its `pieces`.
    redone: bool = False

    @property
    def spells(self) -> tuple[Spell, ...]:
        """Who works on it when. Whatever concerns workers' time reads this, not the row's own."""
        if self.stated_spells is not None:
            return self.stated_spells
        return () if self.worker is None else (Spell(self.worker, self.start, self.end),)

    def with_spells(self, spells: tuple[Spell, ...]) -> "Assignment":
        """The row with these spells, which it states only if they do not go without saying."""
        plain = replace(self, stated_spells=None)
        return plain if plain.spells == spells else replace(self, stated_spells=spells)


@dataclass(frozen=True, slots=True)
class Route:
    """A drive over tracks. Until it `leaves` the first of its `nodes`, the AGV is off the track.

    Each of the `waits` is the number of a node on the way, from 1, and how long it stands there.
    """

    leaves: float
    nodes: tuple[str, ...]
    waits: tuple[tuple[int, float], ...] = ()


@dataclass(frozen=True, slots=True)
class Trip:
    """The drive that brings a lot to operation `op`, loading and unloading included.

    The trip back to the depot has the number after the job's last operation. Where traffic is
    planned, `route` is the loaded drive and `approach` the empty leg before it.
    """

    job: str
    op: int
    agv: str
    origin: str
    destination: str
    start: float
    end: float
    lot: int = 1
    rank: int = 0
    # Only in a shop's progress: it led to work that had to be done again.
    redone: bool = False
    route: Route | None = None
    approach: Route | None = None


@dataclass(frozen=True, slots=True)
class Charge:
    """An AGV's stop at a charger. `approach` is the drive there, where traffic is planned."""

    agv: str
    station: str
    start: float
    end: float
    approach: Route | None = None


@dataclass(frozen=True)
class Schedule:
    """The objectives are what the schedule states; the checker and the twin never trust them.

    `weighted_tardiness` is None where every job with a due date has the weight 1.
    """

    operations: tuple[Assignment, ...]
    trips: tuple[Trip, ...] = ()
    makespan: float | None = None
    continuous_work: float | None = None
    tardiness: float | None = None
    weighted_tardiness: float | None = None
    charges: tuple[Charge, ...] = ()


def planned_order(row: Assignment | Trip) -> tuple[float, float, int, int, str, int]:
    """The sort key that gives each resource's order, whatever the order of rows in a file."""
    return (row.start, row.end, row.rank, row.op, row.job, row.lot)


def errand_order(row: Trip | Charge) -> tuple[float, float, int, int, str, int]:
    """The same for all that an AGV does."""
    return planned_order(row) if isinstance(row, Trip) else (row.start, row.end, 0, 0, "", 0)
