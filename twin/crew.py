"""The workers in a run: each keeps to the plan's order, but for a step that was left unmanned."""

from typing import NamedTuple

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.twin.tasks import NONE, PlannedSpell, Script, WorkTask

# The most windows searched for the one after which a worker can be relieved.
_WINDOWS = 50


class _Call(NamedTuple):
    """A step that waits for any of its workers, each with the hours in which they could do it."""

    hours: dict[str, Calendar]
    answered: simpy.Event


class Crew:
    """`free` is when each worker's last spell ended, and `last` its task."""

    def __init__(self, env: simpy.Environment, script: Script) -> None:
        self._env, self._script = env, script
        self.free = {worker: script.worker_free(worker) for worker in script.by_worker}
        self.last = dict.fromkeys(script.by_worker, NONE)
        # How many of each worker's planned spells are behind them.
        self.passed = dict.fromkeys(script.by_worker, 0)
        self._busy: set[str] = set()
        self._over: set[PlannedSpell] = set()
        self._asked: dict[PlannedSpell, simpy.Event] = {}
        self._calls: list[_Call] = []

    def request(self, spell: PlannedSpell) -> simpy.Event:
        """Comes once the worker's earlier spells are over, whoever asks first."""
        asked = self._asked[spell] = self._env.event()
        self._offer(spell.worker)
        return asked

    def drop(self, spell: PlannedSpell) -> None:
        """The spell is over, or no longer needed."""
        self._asked.pop(spell, None)
        self._over.add(spell)
        worker, queue = spell.worker, self._script.by_worker[spell.worker]
        while self.passed[worker] < len(queue) and queue[self.passed[worker]] in self._over:
            self.passed[worker] += 1
        self._offer(worker)

    def release(self, worker: str, spell: PlannedSpell | None = None) -> None:
        self._busy.remove(worker)
        self.drop(spell) if spell else self._offer(worker)

    def call(self, work: WorkTask, preferred: str) -> simpy.Event:
        """Comes with the first worker who can do the step, is in, and has nothing in hand."""
        hours = self._hours(work)
        call = _Call(hours, self._env.event())
        self._calls.append(call)
        self._env.process(self._ask_around(call, sorted(hours, key=lambda w: w != preferred)))
        return call.answered

    def leaves(self, work: WorkTask, worker: str, since: int) -> int:
        """When, from `since` on, the worker leaves while another could go on with the step."""
        others = self._hours(work)
        own, calendar = self._script.calendars.workers[worker], others.pop(worker, Calendar())
        closes = calendar.window(since - 1)[1]
        for _ in range(_WINDOWS):
            if closes >= NEVER:
                break
            back, next_closes = calendar.window(closes)
            gone = own.window(closes)[0] > closes + self._script.compiled.longest_break
            if gone and any(other.window(closes)[0] < back for other in others.values()):
                return closes
            closes = next_closes
        return NEVER

    def _hours(self, work: WorkTask) -> dict[str, Calendar]:
        return {
            worker: self._script.calendars.of(machine, worker)
            for (machine, worker), _ in work.step.pairs()
            if machine == work.machine and worker
        }

    def _ask_around(self, call: _Call, workers: list[str]) -> "simpy.events.ProcessGenerator":
        """Asks again whenever a worker comes in. Those who finish something offer themselves."""
        while True:
            for worker in workers:
                self._offer(worker)
            if call.answered.triggered:
                return
            now = int(self._env.now)
            opens = (call.hours[w].window(max(now, self.free[w]))[0] for w in workers)
            soonest = min((moment for moment in opens if moment > now), default=NEVER)
            # Whoever is in but busy may come free only after they have left.
            closes = min(call.hours[worker].window(now)[1] for worker in workers)
            if min(soonest, closes) >= NEVER or self._env.peek() == float("inf"):
                if soonest >= NEVER:
                    return
                closes = NEVER
            yield self._env.timeout(min(soonest, closes) - now)

    def _offer(self, worker: str) -> None:
        if worker in self._busy:
            return
        now = int(self._env.now)
        for call in self._calls:
            hours = call.hours.get(worker)
            if hours and self.free[worker] <= now == hours.window(now)[0]:
                self._calls.remove(call)
                self._busy.add(worker)
                call.answered.succeed(worker)
                return
        queue, passed = self._script.by_worker[worker], self.passed[worker]
        if passed < len(queue) and (asked := self._asked.pop(queue[passed], None)):
            self._busy.add(worker)
            asked.succeed()
