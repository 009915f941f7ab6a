"""Actuals: a list of events, the same in a table and in JSON."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

from shoptwin.base.errors import Fault
from shoptwin.base.ticks import MAX_TIME
from shoptwin.shop.limits import MAX_QUANTITY
from shoptwin.shop.model import Job

_STEP = "lot machine worker start end pieces"
# For each kind of event: the fields it needs, those it may have, and what it says.
KINDS = {
    "done": (
        "job op",
        _STEP,
        "The step is done, and so are the lot's earlier steps. Pieces it lacks are scrap.",
    ),
    "running": ("job op", _STEP, "The step is under way. End is when it is expected to end."),
    "stopped": ("job op pieces", _STEP, "The step broke off with this many pieces made in all."),
    "waiting": (
        "job op",
        _STEP,
        "The step has not started. It is planned freely, unless it is pinned.",
    ),
    "rework": (
        "job op",
        "lot pieces",
        "The step was done, but must be done again: for this many pieces, or else for all.",
    ),
    "moved": ("job op", "lot agv machine start end", "An AGV has left with the lot for this step."),
    "finished": ("job pieces", "", "This many pieces of the order are complete, in all."),
    "down": (
        "",
        "machine agv start end",
        "The machine or AGV is out of use until End, or further notice.",
    ),
    "absent": ("worker", "start end", "The worker is away until End, or further notice."),
    "order": (
        "job",
        "like pieces start due",
        "A rush order with the routing of the job under Like, or a change to an order. "
        "Start is its release.",
    ),
    "cancelled": ("job", "", "The order is dropped. Work on it stops now."),
    "pinned": (
        "job op",
        "lot machine worker start",
        "The step must keep this machine, worker or start, in later replans too.",
    ),
    "unpinned": ("job", "op lot", "The pins of this step, or of the whole order, are lifted."),
    "battery": ("agv charge", "", "The AGV's battery holds this share of a full charge."),
}


@dataclass(frozen=True)
class Event:
    """One line of the actuals. Blank details of a step or a trip are taken from the plan.

    `pieces` always counts from the beginning, so reporting it again changes nothing.
    """

    event: str
    job: str | None = None
    lot: int | None = None
    op: int | None = None
    machine: str | None = None
    worker: str | None = None
    agv: str | None = None
    start: float | None = None
    end: float | None = None
    pieces: float | None = None
    like: str | None = None
    due: float | None = None
    charge: float | None = None
    place: str = field(default="", compare=False)

    def fault(self, cause: str) -> Fault:
        return Fault(self.place, cause)

    def details(self) -> dict[str, str | float]:
        """The fields that are filled in, without the kind."""
        values = ((each.name, getattr(self, each.name)) for each in fields(self)[1:-1])
        return {name: value for name, value in values if value is not None}


@dataclass(frozen=True)
class Actuals:
    """`jobs` are rush orders with routings of their own."""

    events: tuple[Event, ...] = ()
    jobs: tuple[Job, ...] = ()
    source: str = field(default="", compare=False)


def malformed(event: Event) -> Iterator[str]:
    """What is wrong with the event in any shop."""
    if event.event not in KINDS:
        yield f'"{event.event}" is not an event. The events are {", ".join(KINDS)}.'
        return
    needed, optional = (words.split() for words in KINDS[event.event][:2])
    given = event.details()
    for name in needed:
        if name not in given:
            yield f'"{event.event}" needs {_called(name)}.'
    for name, value in given.items():
        most = {"pieces": MAX_QUANTITY, "charge": 1}.get(name, MAX_TIME)
        least = -most if name in ("start", "end", "due") else 0
        if name not in needed + optional:
            yield f'"{event.event}" has no use for {_called(name)}; leave it blank.'
        elif not isinstance(value, str) and not least <= value <= most:
            yield f"{_called(name)} must be from {least:,} to {most:,}, not {value}."
    if event.event == "down" and (event.machine is None) == (event.agv is None):
        yield '"down" needs the machine or the AGV, and only one of them.'
    if event.event == "pinned" and not given.keys() & {"machine", "worker", "start"}:
        yield '"pinned" needs a machine, a worker or a start.'
    if event.start is not None and event.end is not None and event.end < event.start:
        yield "it ends before it starts."


def _called(name: str) -> str:
    return {
        "op": "the step",
        "pieces": "the number of pieces",
        "like": '"like"',
        "agv": "the AGV",
    }.get(name, f"the {name}")
