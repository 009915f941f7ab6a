"""Where a shop is short: a schedule's work against each machine's and worker's open hours."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting.content import periods
from shoptwin.reporting.content.cells import Length, Moment, Phrase, Share, phrase
from shoptwin.reporting.content.periods import NamedPeriod
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, resource_label
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.span_sums import SpanSum, Ticks
from shoptwin.twin.events import Kind
from shoptwin.twin.run import Run
from shoptwin.twin.use import counted_hours, under_way

Role = Literal["machine", "worker"]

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

    Work counts within the open hours, and `beyond` is the rest, which comes on top.
    `due` is all the work for orders due by then, against all the open time until then, at the
    period's tightest moment. `tightest` is the tightest of all, with its due date.
    """

    role: Role
    label: str
    total: Hours
    beyond: float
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


def capacity_of(run: Run) -> Capacity:
    """The shares are those of `run.use`. After a replan, only what lies ahead counts."""
    shop, compiled, (start, end) = run.shop, compile_shop(run.shop), run.use_period
    hours, work = counted_hours(compiled, start, end), _work_with_due_dates(run)
    rows: dict[tuple[Role, str], Sequence[str]] = {
        ("machine", group): singles for group, singles in shop.members.items()
    }
    rows |= {("worker", worker): (worker,) for worker in hours["worker"]}
    all_hours = [*hours["machine"].values(), *hours["worker"].values()]
    columns = _periods(shop, (to_time(start), to_time(end)), all_hours)
    # The last period takes in the closed days that follow it, in which a machine may run on.
    edges = np.array([start, *(to_ticks(column.end) for column in columns[:-1]), end], np.int64)
    tallies, loads = run.busy_times.tallies(compiled, edges.tolist()), []
    for (role, name), members in rows.items():
        own = [tallies[role][member] for member in members]
        busy, opened, beyond = np.sum([(t.busy, t.counted, t.beyond) for t in own], axis=0)
        needs = sorted(n for m in members for n in _within(work[role, m], hours[role][m]))
        loads.append(
            ResourceLoad(
                role,
                resource_label(shop, name) + f" × {len(members)}" * (len(members) > 1),
                _hours(busy.sum(), opened.sum()),
                to_time(int(beyond.sum())),
                tuple(map(_hours, busy, opened)),
                *_against_due_dates(needs, [hours[role][m] for m in members], edges),
            )
        )
    loads.sort(key=lambda load: (-load.short, -(load.total.share or 0)))
    return Capacity(shop, tuple(columns), tuple(loads))


def _work_with_due_dates(run: Run) -> dict[tuple[str, str | None], list[tuple[int, int, int]]]:
    """For each machine and worker: the due date, start and end of each piece of work."""
    dues = _needed_by(run.shop)
    work: dict[tuple[str, str | None], list[tuple[int, int, int]]] = defaultdict(list)
    for group, name, job, (_, since, until) in under_way(compile_shop(run.shop)):
        if job in dues:
            work[group, name].append((dues[job], since, until))
    for event in run.events if dues else ():
        if event.job in dues and (event.kind is Kind.PROCESS or event.kind is Kind.SETUP):
            piece = dues[event.job], event.since, event.until
            work["machine", event.machine].append(piece)
            work["worker", event.worker].append(piece)
    return work


def _within(work: Sequence[tuple[int, int, int]], hours: SpanSum) -> Iterable[tuple[int, int]]:
    """Each piece's due date, and how much of it lies in these hours."""
    dues, since, until = np.array(work, np.int64).reshape(-1, 3).T
    return zip(dues.tolist(), (hours.until(until) - hours.until(since)).tolist(), strict=True)


def _needed_by(shop: Shop) -> dict[str | None, int]:
    """A component is needed no later than the order that it goes into."""
    compiled = compile_shop(shop)
    dues: dict[str | None, int] = dict(compiled.dues.items())
    for job in reversed(compiled.components_first):
        for component in shop.job_by_id[job].after if job in dues else ():
            dues[component] = min(dues[job], dues.get(component, dues[job]))
    return dues


def _periods(shop: Shop, period: Period, hours: Iterable[SpanSum]) -> list[NamedPeriod]:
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
    needs: Sequence[tuple[int, int]], hours: Sequence[SpanSum], edges: Ticks
) -> tuple[tuple[Hours, ...], tuple[float, Hours] | None]:
    """`needs` are sorted pairs of a due date and a length of work."""
    dues, lengths = np.array(needs, np.int64).reshape(-1, 2).T
    # Work that is due after the last period has been done by then.
    moments = np.union1d(dues[dues <= edges[-1]], edges[1:])
    work = np.concatenate([[0], np.cumsum(lengths)])[np.searchsorted(dues, moments, "right")]
    have = np.sum([each.until(moments) for each in hours], axis=0)
    # Where hours are missing, how many; elsewhere, how nearly.
    tightness = np.where(work > have, work - have, work / np.maximum(have, 1) - 1)
    cuts = np.searchsorted(moments, edges[1:], "right")
    worst = [a + int(tightness[a:b].argmax()) for a, b in zip([0, *cuts], cuts, strict=False)]
    top = int(tightness.argmax())
    tightest = (to_time(int(moments[top])), _hours(work[top], have[top])) if needs else None
    return tuple(_hours(work[i], have[i]) for i in worst), tightest


def _hours(work: np.int64, opened: np.int64) -> Hours:
    return Hours(to_time(int(work)), to_time(int(opened)))
