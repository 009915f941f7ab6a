"""The workers in a run: each keeps to the plan's order, but for a step that was left unmanned."""

from collections.abc import Sequence
from typing import NamedTuple

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.policy import HeldSpell, Later, Process
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import PlannedSpell, WorkTask


class _Call(NamedTuple):
    """A step that waits for any of its workers, each with the hours in which they could do it."""

    hours: dict[str, Calendar]
    answered: simpy.Event


class Crew:
    """If it `relieves`, a step that is delayed past its worker's hours goes to another."""

    def __init__(self, floor: Floor, script: Script, relieves: bool) -> None:
        self._floor, self._clock, self._workers = floor, floor.clock, floor.workers
        self._script, self._relieves = script, relieves
        # How many of each worker's planned spells are behind them.
        self.passed = dict.fromkeys(script.by_worker, 0)
        self._busy: set[str] = set()
        self._over: set[PlannedSpell] = set()
        self._asked: dict[PlannedSpell, simpy.Event] = {}
        self._calls: list[_Call] = []

    def next_spell(self, working: Working, last: HeldSpell | None) -> Later[HeldSpell]:
        """The planned workers in turn. If work is left after them, whoever is free."""
        work, floor = working.work, self._floor
        for spell in _after(work, last.spell) if last else work.spells:
            until, begins = spell.until, max(work.earliest, spell.not_before)
            if self._relieves and work.step.pausable:
                if spell is work.spells[-1] and spell.end is not None:
                    until = self._workers.relieved_at(work, spell.worker, spell.end)
                # Until the step can go on, the worker stays free to relieve another.
                opens, _ = spell.calendar.window(max(begins, self._clock.now))
                yield self._clock.at(min(until, opens))
            asked = self._request(spell)
            if not (asked.triggered and floor.disturbed):
                yield asked if until == NEVER else asked | self._clock.at(until)
            if asked.triggered:
                return HeldSpell(spell, begins, until)
            self._drop(spell)
        before = last.spell if last and last.spell not in work.spells else work.spells[-1]
        return (yield from self._relief(working, before))

    def spell_over(self, working: Working, held: HeldSpell) -> None:
        work, spell = working.work, held.spell
        for later in () if working.needs_worker else _after(work, spell):
            self._drop(later)
        self._busy.remove(spell.worker)
        if spell in work.spells:
            self._drop(spell)
        else:
            self._offer(spell.worker)

    def _relief(self, working: Working, before: PlannedSpell) -> Later[HeldSpell]:
        work = working.work
        yield self._clock.at(max(work.earliest, working.phases[-1][2] if working.phases else 0))
        worker = yield self._call(work, before.worker)
        choice = work.step.choice(work.machine, worker)
        assert choice is not None
        calendar = self._script.calendars.of(work.machine, worker)
        spell = PlannedSpell(work, worker, choice, calendar, work.earliest, None)
        return HeldSpell(
            spell, work.earliest, self._workers.relieved_at(work, worker, self._clock.now + 1)
        )

    def _request(self, spell: PlannedSpell) -> simpy.Event:
        """Comes once the worker's earlier spells are over, whoever asks first."""
        asked = self._asked[spell] = self._clock.event()
        self._offer(spell.worker)
        return asked

    def _drop(self, spell: PlannedSpell) -> None:
        """The spell is over, or no longer needed."""
        self._asked.pop(spell, None)
        self._over.add(spell)
        worker, queue = spell.worker, self._script.by_worker[spell.worker]
        while self.passed[worker] < len(queue) and queue[self.passed[worker]] in self._over:
            self.passed[worker] += 1
        self._offer(worker)

    def _call(self, work: WorkTask, preferred: str) -> simpy.Event:
        """Comes with the first worker who can do the step, is in, and has nothing in hand."""
        hours = self._workers.able(work)
        call = _Call(hours, self._clock.event())
        self._calls.append(call)
        self._clock.process(self._ask_around(call, sorted(hours, key=lambda w: w != preferred)))
        return call.answered

    def _ask_around(self, call: _Call, workers: list[str]) -> Process:
        """Asks again whenever a worker comes in. Those who finish something offer themselves."""
        while True:
            for worker in workers:
                self._offer(worker)
            if call.answered.triggered:
                return
            now = self._clock.now
            opens = (call.hours[w].window(max(now, self._workers.free[w]))[0] for w in workers)
            soonest = min((moment for moment in opens if moment > now), default=NEVER)
            # Whoever is in but busy may come free only after they have left.
            closes = min(call.hours[worker].window(now)[1] for worker in workers)
            if min(soonest, closes) >= NEVER or self._clock.peek() == float("inf"):
                if soonest >= NEVER:
                    return
                closes = NEVER
            yield self._clock.at(min(soonest, closes))

    def _offer(self, worker: str) -> None:
        if worker in self._busy:
            return
        now = self._clock.now
        for call in self._calls:
            hours = call.hours.get(worker)
            if hours and self._workers.free[worker] <= now == hours.window(now)[0]:
                self._calls.remove(call)
                self._busy.add(worker)
                call.answered.succeed(worker)
                return
        queue, passed = self._script.by_worker[worker], self.passed[worker]
        if passed < len(queue) and (asked := self._asked.pop(queue[passed], None)):
            self._busy.add(worker)
            asked.succeed()


def _after(work: WorkTask, spell: PlannedSpell) -> Sequence[PlannedSpell]:
    """The step's planned spells after this one. None follow a relief."""
    return work.spells[work.spells.index(spell) + 1 :] if spell in work.spells else ()
