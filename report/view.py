"""One schedule of a plan with its replay, from which every page and the report draw."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from shoptwin.base.ticks import to_time
from shoptwin.planning.trips.trial import replay
from shoptwin.reporting.content.capacity import Capacity, capacity_of
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.spans import merge
from shoptwin.twin.events import Kind
from shoptwin.twin.run import Run
from shoptwin.twin.why import Why, explain

_ACTIVE = {Kind.SETUP, Kind.PROCESS, Kind.EMPTY, Kind.LOAD, Kind.LOADED, Kind.UNLOAD}
T = TypeVar("T")


@dataclass(frozen=True)
class View:
    """`pick` indexes the plan's schedules from 0. `replayed` is its run, if that is at hand."""

    plan: Plan
    pick: int
    replayed: Run | None = field(default=None, compare=False, repr=False)

    @property
    def shop(self) -> Shop:
        return self.plan.shop

    @property
    def schedule(self) -> Schedule:
        return self.plan.schedules[self.pick]

    @cached_property
    def run(self) -> Run:
        return self.replayed or replay(self.shop, self.schedule)

    @property
    def real_run(self) -> Run:
        """With traffic, where the layout has tracks."""
        return self.run.with_traffic or self.run

    @cached_property
    def why(self) -> Why | None:
        """None for a schedule that never ends."""
        return None if self.run.deadlock else explain(self.shop, self.run)

    @cached_property
    def why_finish(self) -> Why | None:
        """`why` without the late orders' chains, which take long in a large shop."""
        last = max(self.run.finish, key=self.run.finish.__getitem__, default=None)
        return None if self.run.deadlock else explain(self.shop, self.run, job=last)

    @cached_property
    def capacity(self) -> Capacity:
        return capacity_of(self.run)

    @property
    def late(self) -> dict[str, float]:
        return {job: time for job, time in self.run.lateness.items() if time > 0}

    @cached_property
    def period(self) -> tuple[float, float]:
        """From the moment the plan takes over until all is done, as planned and as replayed."""
        start = self.shop.progress.at if self.shop.progress else 0
        ends = [event.end for event in self.real_run.events]
        return start, max(start, self.schedule.makespan or 0, *ends)

    @cached_property
    def busy(self) -> list[tuple[float, float]]:
        """When anything is being made or moved, with or without traffic."""
        events = (*self.run.events, *self.real_run.events)
        spans = merge((event.since, event.until) for event in events if event.kind in _ACTIVE)
        return [(to_time(since), to_time(until)) for since, until in spans]

    def once(self, make: Callable[["View"], T]) -> T:
        """What `make` gives for this view, kept with it for the next click."""
        kept: dict[object, Any] = vars(self).setdefault("_made", {})
        if make not in kept:
            kept[make] = make(self)
        made: T = kept[make]
        return made


def fastest_pick(plan: Plan) -> int:
    return min(range(len(plan.schedules)), key=lambda pick: plan.schedules[pick].makespan or 0)


def pick_within(plan: Plan, limit: float) -> int | None:
    """The best schedule in which nobody works longer than the limit without a rest."""
    picks = (i for i, s in enumerate(plan.schedules) if (s.continuous_work or 0) <= limit)
    return next(picks, None)


def pick_name(plan: Plan, pick: int, *, short: bool = False) -> str:
    """Reads like "Schedule 3 of 7 (recommended)". The number is the command line's --pick."""
    total = len(plan.schedules)
    if total == 1:
        return "The only schedule"
    tags = {
        "recommended": pick == plan.run.recommended_index,
        "fastest": pick == fastest_pick(plan),
        "gentlest": plan.schedules[pick] is plan.gentlest(),
    }
    said = [tag for tag, holds in tags.items() if holds]
    if short:
        return " · ".join([str(pick + 1), *said[:1]])
    return f"Schedule {pick + 1} of {total}" + (f" ({', '.join(said)})" if said else "")
