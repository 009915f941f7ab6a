"""Where a shop is short: a schedule's work against each machine's and worker's open hours."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting.content import periods
from shoptwin.reporting.content.cells import Length, Moment, Phrase, Share, phrase
from shoptwin.reporting.content.load import machine_hours
from shoptwin.reporting.content.periods import NamedPeriod
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, resource_label
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.spans import Span, merge
from shoptwin.twin.events import Event, Kind
from shoptwin.twin.run import Run

Role = Literal["machine", "worker"]
Ticks = NDArray[np.int64]

# The load from which a machine or worker has no room to catch up.
FULL = 0.9
_MOST_DAYS = 62
_PARTS = 12


class Hours(NamedTuple):
    """Work against open time, in the shop's unit."""

    work: float
    open: float

    @property
    def share(self) -> float | None:
        return self.work / self.open if self.open else None

    @property
    def short(self) -> float:
        return max(0, round(self.work - self.open, 6))


@dataclass(frozen=True)
class ResourceLoad:
    """A group's machines are added up. `planned` and `due` have an entry for each period.

    `due` is all the work for orders due by then, against all the open time until then, at the
    period's tightest moment. `tightest` is the tightest of all, with its due date.
    """

    role: Role
    label: str
    total: Hours
    planned: tuple[Hours, ...]
    due: tuple[Hours, ...]
    tightest: tuple[float, Hours] | None

    @property
    def short(self) -> float:
        return self.tightest[1].short if self.tightest else 0


@dataclass(frozen=True)
class Capacity:
    """`loads` come with the shortest first, and then the fullest."""

    shop: Shop
    periods: tuple[NamedPeriod, ...]
    loads: tuple[ResourceLoad, ...]

    @property
    def dated(self) -> bool:
        return any(load.tightest for load in self.loads)

    @property
    def sentence(self) -> Phrase:
        shop, first = self.shop, self.loads[0]
        if first.tightest and first.short:
            due, hours = first.tightest
            others = sum(load.short > 0 for load in self.loads) - 1
            return phrase(
                *(f"{first.label} is ", Length(shop, first.short), " short by ", Moment(shop, due)),
                *(": the orders due by then need ", Length(shop, hours.work)),
                *(", against ", Length(shop, hours.open), " open."),
                f" {others:,} more {'is' if others == 1 else 'are'} short too." * bool(others),
            )
        if not first.total.work:
            return phrase("No machine has any work in this schedule.")
        lead = "Nothing is short of hours for the due dates. " * self.dated
        return phrase(
            f"{lead}The fullest is {first.role} {first.label}, busy for ",
            Share(first.total.share or 1),
            " of the open hours.",
        )

    def advice(self, late: int) -> str:
        """What follows for a schedule with this many late orders."""
        if self.loads[0].short:
            return (
                "To make up the hours, move work to another machine or worker, save set-ups, "
                "add hours, or move a due date."
            )
        if late:
            return (
                f"The hours suffice, yet {count(late, 'order')} cannot use them in time. "
                "The Overview gives the reasons."
            )
        return ""


class _Sum:
    """How much of some spans, which may overlap, lies before a moment."""

    def __init__(self, spans: Iterable[Span]) -> None:
        self.edges = np.sort(np.array(list(spans), np.int64).reshape(-1, 2), axis=0).T

    def until(self, moments: Ticks) -> Ticks:
        def passed_since(edges: Ticks) -> Ticks:
            before = np.searchsorted(edges, moments)
            return before * moments - np.concatenate([[0], np.cumsum(edges)])[before]

        return passed_since(self.edges[0]) - passed_since(self.edges[1])


def capacity_of(run: Run) -> Capacity:
    """Set-ups count as work. After a replan, only what lies ahead counts."""
    shop, compiled = run.shop, compile_shop(run.shop)
    start, work, dues = compiled.start.at, _work(run), _needed_by(shop)
    # To the run's last event, so that the shares are those of `run.use`.
    end = max(
        [start, *(event.until for events in (run.events, *work.values()) for event in events)]
    )

    @cache
    def open_spans(calendars: frozenset[Calendar]) -> tuple[Span, ...]:
        return merge(span for each in calendars for span in each.open_between(start, end))

    hours: dict[tuple[Role, str], _Sum] = {
        ("machine", group): _Sum(s for m in singles for s in open_spans(machine_hours(compiled, m)))
        for group, singles in shop.members.items()
    }
    for worker, calendar in compiled.calendars.workers.items():
        hours["worker", worker] = _Sum(open_spans(frozenset([calendar])))
    columns = _periods(shop, (to_time(start), to_time(end)), hours.values())
    edges = np.array([start, *(to_ticks(column.end) for column in columns)], np.int64)
    loads = []
    for (role, name), opened in hours.items():
        events = work[role, name]
        busy = _Sum((event.since, event.until) for event in events).until(edges)
        needs = sorted((dues[e.job], e.until - e.since) for e in events if e.job in dues)
        several = len(shop.members[name]) if role == "machine" else 1
        loads.append(
            ResourceLoad(
                role,
                resource_label(shop, name) + f" × {several}" * (several > 1),
                _hours(busy[-1], opened.until(edges)[-1]),
                tuple(map(_hours, np.diff(busy), np.diff(opened.until(edges)))),
                *_against_due_dates(needs, opened, edges),
            )
        )
    loads.sort(key=lambda load: (-load.short, -(load.total.share or 0)))
    return Capacity(shop, tuple(columns), tuple(loads))


def _work(run: Run) -> dict[tuple[Role, str], list[Event]]:
    shop = run.shop
    work: dict[tuple[Role, str], list[Event]] = defaultdict(list)
    for event in (*_under_way(shop), *run.events):
        if event.kind is Kind.PROCESS or event.kind is Kind.SETUP:
            if event.machine in shop.group_of:
                work["machine", shop.group_of[event.machine]].append(event)
            if event.worker:
                work["worker", event.worker].append(event)
    return work


def _under_way(shop: Shop) -> Iterable[Event]:
    """What is left of the steps that ran when the shop was replanned. The twin logs none of it."""
    compiled = compile_shop(shop)
    now, calendars = compiled.start.at, compiled.calendars
    for row in shop.progress.operations if shop.progress else ():
        if to_ticks(row.end) <= now or row.machine not in shop.singles:
            continue
        open_ = machine_hours(compiled, row.machine)
        for span in merge(s for each in open_ for s in each.open_between(now, to_ticks(row.end))):
            yield Event(Kind.PROCESS, *span, row.job, machine=row.machine)
        for worker, since, until in row.spells:
            if worker in calendars.workers and to_ticks(until) > now:
                period = max(now, to_ticks(since)), to_ticks(until)
                for span in calendars.of(row.machine, worker).open_between(*period):
                    yield Event(Kind.PROCESS, *span, row.job, worker=worker)


def _needed_by(shop: Shop) -> dict[str | None, int]:
    """A component is needed no later than the order that it goes into."""
    compiled = compile_shop(shop)
    dues: dict[str | None, int] = dict(compiled.dues.items())
    for job in reversed(compiled.components_first):
        for component in shop.job_by_id[job].after if job in dues else ():
            dues[component] = min(dues[job], dues.get(component, dues[job]))
    return dues


def _periods(shop: Shop, period: Period, hours: Iterable[_Sum]) -> list[NamedPeriod]:
    """Days where they make a table, and without those on which all is closed."""
    found = periods.days(shop, period)
    if len(found) > _MOST_DAYS:
        found = periods.weeks(shop, period)
    elif len(found) < 2:
        found = periods.parts(shop, period, _PARTS)
    edges = np.array([to_ticks(t) for t in (period[0], *(each.end for each in found))], np.int64)
    used = np.any([np.diff(each.until(edges)) for each in hours], axis=0)
    return [each for each, is_open in zip(found, used, strict=True) if is_open] or found


def _against_due_dates(
    needs: Sequence[tuple[int, int]], opened: _Sum, edges: Ticks
) -> tuple[tuple[Hours, ...], tuple[float, Hours] | None]:
    """`needs` are sorted pairs of a due date and a length of work."""
    dues, lengths = np.array(needs, np.int64).reshape(-1, 2).T
    # Work that is due after the last period has been done by then.
    moments = np.union1d(dues[dues <= edges[-1]], edges[1:])
    work = np.concatenate([[0], np.cumsum(lengths)])[np.searchsorted(dues, moments, "right")]
    have = opened.until(moments)
    # Where hours are missing, how many; elsewhere, how nearly.
    tightness = np.where(work > have, work - have, work / np.maximum(have, 1) - 1)
    cuts = np.searchsorted(moments, edges[1:], "right")
    worst = [a + int(tightness[a:b].argmax()) for a, b in zip([0, *cuts], cuts, strict=False)]
    top = int(tightness.argmax())
    tightest = (to_time(int(moments[top])), _hours(work[top], have[top])) if needs else None
    return tuple(_hours(work[i], have[i]) for i in worst), tightest


def _hours(work: np.int64, opened: np.int64) -> Hours:
    return Hours(to_time(int(work)), to_time(int(opened)))
