"""The rows and bars of a Gantt chart, from the twin's log."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from shoptwin.base.ticks import DECIMALS
from shoptwin.reporting import looks
from shoptwin.reporting.looks import Look
from shoptwin.reporting.view import View
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import lot_label, resource_label
from shoptwin.shop.model import OUTSIDE, Period, Shop
from shoptwin.shop.schedule import Assignment, Trip
from shoptwin.twin.events import Event, Kind

Group = Literal["machine", "worker", "agv", "order"]
# A resource's id, or a job's id with a lot's number.
Row = str | tuple[str, int]
Source = Event | Assignment | Trip
GROUP_NAMES: dict[Group, str] = {
    "machine": "Machine",
    "worker": "Worker",
    "agv": "AGV",
    "order": "Order",
}
_AT_WORK = {looks.SETUP, looks.PROCESSING, looks.UNATTENDED, looks.LOADED, looks.CHARGING}


class Bar(NamedTuple):
    row: Row
    start: float
    end: float
    look: Look
    source: Source | None = None


def groups_of(shop: Shop) -> list[Group]:
    absent = {"worker": not shop.workers, "agv": not shop.agvs}
    return [group for group in GROUP_NAMES if not absent.get(group)]


def has_outside(shop: Shop) -> bool:
    return any(operation.outside is not None for job in shop.jobs for operation in job.operations)


def rows_of(shop: Shop, group: Group) -> dict[Row, str]:
    """Each row with its label."""
    if group != "order":
        ids = {"agv": shop.agv_ids, "worker": shop.worker_by_id, "machine": shop.singles}[group]
        outside = [OUTSIDE] if group == "machine" and has_outside(shop) else []
        return {name: resource_label(shop, name) for name in (*ids, *outside)}
    rows: dict[Row, str] = {}
    for lot in compile_shop(shop).start.lots:
        job, name, number = lot.job.id, lot.job.name, lot.number
        rows[job, number] = lot_label(shop, job, number) + (
            f" ({name})" if name and name != job else ""
        )
    return rows


def bars_of(view: View, group: Group) -> Iterator[Bar]:
    shop = view.shop
    for event in view.run.events:
        fetching = event.agv is not None and not event.loaded
        # A lot that waits holds no machine.
        hidden = fetching if group == "order" else event.kind is Kind.WAIT
        # An AGV's absences are drawn whole, below.
        if (look := looks.look_of(shop, event)) and not hidden and event.kind is not Kind.AWAY:
            yield from _bar(event, group, look)
    for row in (shop.progress.operations + shop.progress.trips) if shop.progress else ():
        yield from _bar(row, group, looks.PAST)
    for away in shop.agv_unavailable if group == "agv" else ():
        yield Bar(away.agv, away.start, away.end, looks.OUT_OF_SERVICE)
    if group in ("machine", "worker"):
        for closed in looks.closed_hours(shop, group, (0, view.period[1])):
            yield Bar(*closed, looks.CLOSED)


def at_work(bars: Iterable[Bar]) -> list[Period]:
    """The times that a chart of these bars must not fold away."""
    return [(bar.start, bar.end) for bar in bars if bar.look in _AT_WORK]


def stretch_bars_of(
    shop: Shop, stretches: Mapping[str, Sequence[Period]], limit: float | None, period: Period
) -> Iterator[Bar]:
    """Each worker's stretches, the rests between them, and the hours in which they are away."""
    for worker, spans in stretches.items():
        for start, end in spans:
            over = limit and round(end - start, DECIMALS) > limit
            yield Bar(worker, start, end, looks.OVERLONG if over else looks.STRETCH)
        for (_, start), (end, _) in pairwise(spans):
            yield Bar(worker, start, end, looks.REST)
    for closed in looks.closed_hours(shop, "worker", period):
        yield Bar(*closed, looks.CLOSED)


def _bar(source: Source, group: Group, look: Look) -> Iterator[Bar]:
    if group == "worker" and isinstance(source, Assignment):
        yield from (
            Bar(spell.worker, spell.start, spell.end, look, source) for spell in source.spells
        )
        return
    row: Row | None
    if group == "order":
        row = (source.job, source.lot or 1) if source.job else None
    elif group == "machine" and getattr(source, "agv", None):
        row = None
    else:
        row = getattr(source, group, None)
    if row is not None:
        yield Bar(row, source.start, source.end, look, source)
