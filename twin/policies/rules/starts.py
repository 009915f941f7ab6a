"""When a step can begin so that, at its stated times, it keeps to hours and rests (ticks).

A plan has rests only between steps and in breaks, so a rule must look ahead before it starts one.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.shifts import Roster
from shoptwin.shop.spans import Span
from shoptwin.shop.steps import Choice, Phases, Readiness, Step
from shoptwin.twin.policies.rules.routings import Ways

RESTED: Span = (-NEVER, -NEVER)
# In the search for workers who take one step over in turn: the most spells that are tried, and the
# most moments at which each of them may begin.
_MOST_TRIED, _RELIEF_STARTS = 200, 6


class Booking(NamedTuple):
    """A worker's spell, which lasts `until` they hand the step over, if they do."""

    worker: str
    choice: Choice
    start: int
    until: int = NEVER


@dataclass(slots=True)
class Course:
    """A step's way from `start` to `end`. Without `bookings`, the machine does it alone."""

    start: int
    end: int
    choice: Choice
    worker: str | None
    setup: int
    bookings: tuple[Booking, ...] = ()


class Placing(NamedTuple):
    """A step on a machine that is set up for `before`."""

    step: Step
    machine: str
    ways: Ways
    before: Readiness


class Starts:
    """Nothing begins or ends from `far` on, which stands for "until further notice"."""

    def __init__(self, compiled: CompiledShop) -> None:
        self._compiled, self._calendars, shop = compiled, compiled.calendars, compiled.shop
        self._min_rest = compiled.min_rest
        self._limit = NEVER if compiled.work_limit is None else compiled.work_limit
        open_end = shop.progress.open_end if shop.progress else None
        dated = shop.start and any(shift.day for shift in shop.shifts)
        self.far = min(
            NEVER if open_end is None else to_ticks(open_end),
            Roster(shop, shop.start).far if shop.start and dated else NEVER,
        )
        self._tries = 0
        self._worst_before = cache(self._find_worst_before)

    def alone(self, step: Step, hours: Calendar, since: int, ticks: int) -> Span | None:
        """The start and end of work that needs no worker."""
        if hours.always_open:
            return since, since + ticks
        for opens, closes in self._windows(hours, since):
            if step.pausable or opens + ticks <= closes:
                end = hours.end_of(opens, ticks)
                return (opens, end) if end < self.far else None
        return None

    def manned(
        self,
        placing: Placing,
        booking: Booking,
        latest: int,
        stretches: dict[str, Span],
        free: Container[str],
    ) -> Course | None:
        """The first course that the worker can begin, from the booking's start to `latest`.

        Where they cannot see the step through, those who are `free` are booked to take it over.
        """
        worker, choice, since, _ = booking
        whole = self._compiled.phases(placing.step, choice, placing.before)
        calendar = self._calendars.of(placing.machine, worker)
        for start in self._moments(calendar, since, stretches.get(worker, RESTED)):
            if start > latest:
                break
            self._tries, first = _MOST_TRIED, Booking(worker, choice, start)
            if found := self._through(placing, first, whole, whole, stretches, free):
                return Course(start, found[0], choice, worker, whole.setup, found[1])
        return None

    def takeover(
        self, placing: Placing, booking: Booking, left: Phases, whole: Phases, stretch: Span
    ) -> Span | None:
        """When the worker can begin on what is `left` of another's `whole`, and end it alone."""
        worker, choice, since, _ = booking
        own = self._compiled.phases(placing.step, choice, placing.before)
        left, stretches = left.at_pace(whole, own), {worker: stretch}
        moments = self._moments(self._calendars.of(placing.machine, worker), since, stretch)
        for start in islice(moments, _RELIEF_STARTS):
            spell = Booking(worker, choice, start)
            if found := self._through(placing, spell, left, own, stretches, ()):
                return start, found[0]
        return None

    def usable(self, step: Step, ways: dict[str, Ways]) -> dict[str, Ways]:
        """The machines on which the step can begin whatever ran before, or failing that at all."""
        if self._limit == NEVER and self._calendars.always_open:
            return ways
        for worst in (True, False):
            found = {
                machine: own
                for machine, own in ways.items()
                if self._ever(Placing(step, machine, own, self._before(step, machine, worst)))
            }
            if found:
                return found
        return ways

    def _before(self, step: Step, machine: str, worst: bool) -> Readiness:
        return Readiness(self._worst_before(machine, step.family) if worst else step.family, None)

    def _find_worst_before(self, machine: str, family: str | None) -> str | None:
        compiled = self._compiled
        families = dict.fromkeys([None, *(setup.from_ for setup in compiled.shop.setups), family])
        return max(families, key=lambda each: compiled.changeover(machine, each, family))

    def _ever(self, placing: Placing) -> bool:
        compiled, (step, machine, ways, before) = self._compiled, placing
        since, everyone = compiled.start.at, compiled.shop.worker_by_id
        free = everyone if compiled.handover else ()
        for choice, workers in ways:
            parts = compiled.phases(step, choice, before)
            if not (everyone and step.needs_worker(parts.setup)):
                if self.alone(step, self._calendars.of(machine, None), since, sum(parts)):
                    return True
                continue
            bookings = (Booking(worker, choice, since) for worker in workers if worker)
            if any(self.manned(placing, each, NEVER, {}, free) for each in bookings):
                return True
        return False

    def _windows(self, calendar: Calendar, since: int) -> Iterator[Span]:
        """Until every kind of window has come once."""
        last = calendar.repeated_by(since)
        for opens, closes in calendar.windows(since):
            if opens >= self.far:
                return
            yield opens, closes
            if opens > last:
                return

    def _moments(self, calendar: Calendar, since: int, stretch: Span) -> Iterator[int]:
        """Worth a try: as a window opens, after a rest, and so late that a break comes in time."""
        rested = stretch[1] + self._min_rest
        for opens, closes in self._windows(calendar, since):
            yield opens
            if self._limit == NEVER:
                continue
            if opens < rested < closes:
                yield rested
            if max(opens, rested) < (late := self._break(calendar, closes) - self._limit) < closes:
                yield late

    def _break(self, calendar: Calendar, closes: int) -> int:
        """The first closing from this one on that is long enough for a rest, if one comes soon."""
        too_late = closes + self._limit
        while closes < min(too_late, NEVER):
            opens, next_closes = calendar.window(closes)
            if opens - closes >= self._min_rest:
                return closes
            closes = next_closes
        return NEVER

    def _through(
        self,
        placing: Placing,
        booking: Booking,
        left: Phases,
        whole: Phases,
        stretches: dict[str, Span],
        free: Container[str],
    ) -> tuple[int, tuple[Booking, ...]] | None:
        """The step's end and its spells from this one on; None if a rule would be broken."""
        worker, step = booking.worker, placing.step
        (began, ended), to_do = stretches.get(worker, RESTED), left.manned
        closings: list[tuple[Span, int]] = []
        for opens, closes in self._calendars.of(placing.machine, worker).windows(booking.start):
            began = opens if opens - ended >= self._min_rest else began
            ended = min(closes, opens + to_do)
            if ended - began > self._limit or ended >= self.far:
                break
            to_do -= ended - opens
            if not to_do:
                end = self._unattended(placing, ended, left.unattended)
                return None if end is None else (end, (booking,))
            closings.append(((began, ended), to_do))
            if not step.pausable:
                break
        own_hours = self._calendars.workers[worker]
        for stretch, to_do in reversed(closings) if free else ():
            if own_hours.window(stretch[1])[0] > stretch[1]:
                rest, after = left.after(left.manned - to_do), stretches | {worker: stretch}
                handed = booking._replace(until=stretch[1])
                if found := self._relieved(placing, handed, rest, whole, after, free):
                    return found[0], (handed, *found[1])
        return None

    def _relieved(
        self,
        placing: Placing,
        leaving: Booking,
        left: Phases,
        whole: Phases,
        stretches: dict[str, Span],
        free: Container[str],
    ) -> tuple[int, tuple[Booking, ...]] | None:
        reliefs: list[Booking] = []
        for choice, workers in placing.ways:
            for worker in workers:
                if worker and worker != leaving.worker and worker in free:
                    calendar = self._calendars.of(placing.machine, worker)
                    moments = self._moments(calendar, leaving.until, stretches.get(worker, RESTED))
                    reliefs += (Booking(worker, choice, m) for m in islice(moments, _RELIEF_STARTS))
        for relief in sorted(reliefs, key=lambda each: each.start):
            self._tries -= 1
            if self._tries < 0 or (relief.start > leaving.until and not placing.step.pausable):
                break
            own = self._compiled.phases(placing.step, relief.choice, placing.before)
            share = left.at_pace(whole, own)
            if found := self._through(placing, relief, share, own, stretches, free):
                return found
        return None

    def _unattended(self, placing: Placing, moment: int, ticks: int) -> int | None:
        """The end of what the machine does alone from that moment."""
        if not ticks:
            return moment
        end = self._calendars.machines[placing.machine].end_of(moment, ticks)
        return end if end < self.far and (placing.step.pausable or end == moment + ticks) else None
