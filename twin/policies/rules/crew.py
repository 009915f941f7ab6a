"""Who works on a step: of those who are free, whoever can begin first and is done soonest.

Whoever holds a step can finish it within the rules, or has their reliefs booked. So a step that is
left at a shift's end may go to a colleague, but never depends on finding one.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.spans import Span
from shoptwin.shop.steps import Choice, Readiness
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.policy import HeldSpell, Later
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.routings import Needs
from shoptwin.twin.policies.rules.starts import RESTED, Booking, Course, Placing, Starts
from shoptwin.twin.tasks import PlannedSpell, WorkTask


class _Left(NamedTuple):
    """A step whose worker has gone. They go on at `back`, unless another does before."""

    working: Working
    spell: PlannedSpell
    back: int
    answer: simpy.Event


class Crew:
    """`freed` is told of each worker who has nothing more in hand."""

    def __init__(
        self, floor: Floor, starts: Starts, moments: Moments, freed: Callable[[str], None]
    ) -> None:
        self._floor, self._starts, self._moments, self._freed = floor, starts, moments, freed
        self._compiled, self._workers = floor.compiled, floor.workers
        self._has_workers = bool(floor.workers.free)
        self._machine_hours = floor.compiled.calendars.machines
        self.free: set[str] = set()
        # The steps in hand that may change hands.
        self._placings: dict[WorkTask, Placing] = {}
        self._left: list[_Left] = []
        for worker, since in floor.workers.free.items():
            moments.at(since, partial(self._release, worker))

    def courses(
        self, needs: Needs, machine: str, before: Readiness, since: int
    ) -> tuple[list[Course], bool]:
        """The soonest courses, the best first; and whether anyone could begin at `since`.

        If so and they start later, it is the step that does not fit: the window, or the stretch.
        """
        compiled, step, is_open = self._compiled, needs.step, False
        found: list[Course] = []
        for choice, workers in needs.ways[machine]:
            setup = compiled.setup(step, choice, before)
            if self._has_workers and step.needs_worker(setup):
                placing = Placing(step, machine, needs.ways[machine], before)
                is_open |= self._add_manned(found, needs, placing, choice, workers, since)
                continue
            is_open, hours = True, self._machine_hours[machine]
            if span := self._starts.alone(step, hours, since, setup + choice.processing):
                # A worker who only lends the machine their pace is named, but not held.
                named = None if choice.alone else workers[0]
                found.append(Course(span[0], span[1], choice, named, setup))
        if len(found) > 1:
            idle = self._workers.free
            found.sort(key=lambda each: (each.start, each.end, idle.get(each.worker or "", 0)))
        return found, is_open

    def _add_manned(
        self,
        found: list[Course],
        needs: Needs,
        placing: Placing,
        choice: Choice,
        workers: tuple[str | None, ...],
        since: int,
    ) -> bool:
        """Adds those that begin no later than the ones found. Returns whether anyone is in."""
        reliefs = self.free if self._may_change_hands(needs) else ()
        soonest, is_in = min((each.start for each in found), default=NEVER), False
        for worker in workers:
            if worker is None or worker not in self.free:
                continue
            opens, _ = self._compiled.calendars.of(placing.machine, worker).window(since)
            is_in = is_in or opens == since
            if opens > soonest:
                continue
            booking, stretches = (
                Booking(worker, choice, opens),
                self._stretches(reliefs or (worker,)),
            )
            if course := self._starts.manned(placing, booking, soonest, stretches, reliefs):
                found.append(course)
                soonest = course.start
        return is_in

    def _may_change_hands(self, needs: Needs) -> bool:
        return self._compiled.handover and not (needs.pin and needs.pin.worker)

    def book(self, work: WorkTask, needs: Needs, course: Course) -> None:
        work.spells = [self._spell(work, booking) for booking in course.bookings]
        work.calendar = work.spells[0].calendar
        self.free.difference_update(booking.worker for booking in course.bookings)
        if work.step.pausable and self._may_change_hands(needs):
            ways = needs.ways[work.machine]
            self._placings[work] = Placing(work.step, work.machine, ways, work.before)

    def next_spell(self, working: Working, last: HeldSpell | None) -> Later[HeldSpell]:
        work, clock = working.work, self._floor.clock
        booked = work.spells.index(last.spell) + 1 if last else 0
        if last and booked == len(work.spells):
            # A repair may last beyond the worker's leaving.
            yield clock.at(working.phases[-1][2] if working.phases else 0)
            back, _ = last.spell.calendar.window(clock.now)
            self._left.append(_Left(working, last.spell, back, answer := clock.event()))
            self._moments.soon()
            self._moments.at(back)
            work.spells = [*work.spells, (yield answer)]
        spell = work.spells[booked]
        start, until = max(clock.now, spell.not_before), spell.until
        if until == NEVER and work in self._placings:
            until = self._workers.relieved_at(work, spell.worker, start + 1)
        return HeldSpell(spell, start, until)

    def spell_over(self, working: Working, held: HeldSpell) -> None:
        work, worker = working.work, held.spell.worker
        later = [spell.worker for spell in work.spells[work.spells.index(held.spell) + 1 :]]
        if not working.needs_worker:
            self._placings.pop(work, None)
            for each in dict.fromkeys([worker, *later]):
                self._release(each)
        elif later and worker not in later:
            self._release(worker)

    def relieve(self, now: int) -> None:
        """Steps that were left go on, before any new one begins."""
        for left in list(self._left):
            work, spell = left.working.work, left.spell
            booking = Booking(spell.worker, spell.choice, now)
            if left.back > now:
                first = min(self._reliefs(left, now), key=lambda each: each[0], default=None)
                if first is None or first[0][0] > now:
                    self._moments.at(first[0][0] if first else NEVER)
                    continue
                booking = first[1]
                self.free.remove(booking.worker)
                self._release(spell.worker)
            self._left.remove(left)
            left.answer.succeed(self._spell(work, booking))

    def _reliefs(self, left: _Left, now: int) -> Iterator[tuple[Span, Booking]]:
        working, placing = left.working, self._placings[left.working.work]
        for choice, workers in placing.ways:
            for worker in workers:
                if worker is not None and worker in self.free:
                    booking = Booking(worker, choice, now)
                    stretch = self._stretches((worker,)).get(worker, RESTED)
                    parts = working.left, working.whole
                    if span := self._starts.takeover(placing, booking, *parts, stretch):
                        yield span, booking

    def _stretches(self, workers: Iterable[str]) -> dict[str, Span]:
        staminas = self._workers.staminas
        return {w: (staminas[w].began, staminas[w].ended) for w in workers} if staminas else {}

    def _spell(self, work: WorkTask, booking: Booking) -> PlannedSpell:
        worker, choice, start, until = booking
        calendar = self._compiled.calendars.of(work.machine, worker)
        return PlannedSpell(work, worker, choice, calendar, start, None, until)

    def _release(self, worker: str) -> None:
        self.free.add(worker)
        self._freed(worker)
