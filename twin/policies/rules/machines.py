"""Which lot each free machine takes: the first by the rule that can begin now (ticks)."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from typing import Any

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.steps import Readiness, Step
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.policies.rules.crew import Crew
from shoptwin.twin.policies.rules.lots import FloorLot, Order
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.pins import PinnedStarts
from shoptwin.twin.policies.rules.places import Places
from shoptwin.twin.policies.rules.ranking import MachineRule, Rerank
from shoptwin.twin.policies.rules.starts import Course

# A lot in a queue: its pin, its key, its number and itself.
Entry = tuple[int, Any, int, FloorLot]
# What a machine would begin, ranked by the entry, the step's end and the machine's number. Last,
# once it is worked out: how many steps had begun by then, the lot and its course.
Offer = tuple[int, Any, int, int, int, "MachineQueue", tuple[int, FloorLot, Course] | None]


@dataclass(slots=True, eq=False)
class MachineQueue:
    """A machine is free while it is `asking`. It is `set_up` for a step of `order`."""

    name: str
    number: int
    group: str
    station: str | None
    hours: Calendar
    crew: tuple[str, ...]
    set_up: Readiness
    order: Order | None = None
    entries: list[Entry] = field(default_factory=list)
    asking: simpy.Event | None = None
    # Lots in the queue that may need no worker.
    unmanned: int = 0
    alarm: int = 0

    def before(self, lot: FloorLot) -> Readiness:
        """Two copies of one job are two orders, and share no set-up of a step."""
        order = self.order
        if order is None or order is lot.order or order.job is not lot.order.job:
            return self.set_up
        return Readiness(self.set_up.family, None)


class Machines:
    """Where machines compete for a lot, a worker or a tool, the rule's first lot has its way."""

    def __init__(
        self,
        floor: Floor,
        rule: MachineRule,
        crew: Crew,
        places: Places,
        pins: PinnedStarts,
        moments: Moments,
    ) -> None:
        self._compiled, self._rule, self._crew = floor.compiled, rule, crew
        self._places, self._pins, self._moments = places, pins if pins else None, moments
        compiled, shop = floor.compiled, floor.compiled.shop
        self.queues = {
            name: MachineQueue(
                name,
                number,
                shop.group_of[name],
                shop.station_of(name),
                compiled.calendars.machines[name],
                shop.crews[shop.group_of[name]],
                compiled.readiness(name),
            )
            for number, name in enumerate(shop.singles)
        }
        self.tools, self._begun = dict(compiled.tools), 0
        self._has_setups = bool(shop.setups) or any(
            choice.setup for step in compiled.steps for choice in step.choices
        )
        # The machines for which something has changed since they last chose.
        self.stirred: dict[MachineQueue, None] = {}

    def stir(self, queues: Iterable[MachineQueue]) -> None:
        for queue in queues:
            if queue.asking and queue.entries:
                self.stirred[queue] = None
        self._moments.soon()

    def join(self, lot: FloorLot, machines: Iterable[str]) -> None:
        """It stands in all their queues, until one takes it."""
        pin, key, is_unmanned = lot.pin, self._rule.key, lot.needs.step.attended == 0
        for machine in machines:
            queue, entry = self.queues[machine], (pin, key(lot, machine), lot.number, lot)
            insort(queue.entries, entry)
            lot.entries.append((queue, entry))
            if is_unmanned:
                queue.unmanned += 1
            if queue.asking:
                self.stirred[queue] = None

    def choose(self, now: int, begin: Callable[[MachineQueue, FloorLot, Course], None]) -> None:
        """A machine's first entry is the best that it could offer, so few must work one out."""
        offers: list[Offer] = []
        for queue in self.stirred:
            if len(self.stirred) == 1 or self._rule.rerank:
                offer = self._offer(queue, now)
            else:
                offer = (
                    (*queue.entries[0][:3], 0, queue.number, queue, None) if queue.entries else None
                )
            if offer:
                heappush(offers, offer)
        self.stirred.clear()
        while offers:
            offer = heappop(offers)
            queue, choice = offer[5], offer[6]
            if choice is None or choice[0] != self._begun:
                # Another machine may have taken its lot, worker or tool meanwhile.
                if offer := self._offer(queue, now):
                    heappush(offers, offer)
                continue
            _, lot, course = choice
            step, self._begun = lot.needs.step, self._begun + 1
            self._take(lot, step)
            begin(queue, lot, course)
            if self._has_setups:
                queue.set_up, queue.order = queue.set_up.after(step), lot.order

    def _take(self, lot: FloorLot, step: Step) -> None:
        for each, entry in lot.entries:
            del each.entries[bisect_left(each.entries, entry)]
            if step.attended == 0:
                each.unmanned -= 1
        if len(lot.entries) > 1:
            # Another machine may have kept itself clear for this lot.
            self.stir(each for each, _ in lot.entries)
        lot.entries.clear()
        if step.tool is not None:
            self.tools[step.tool] -= 1

    def _offer(self, queue: MachineQueue, now: int) -> Offer | None:
        """A lot that does not fit just now keeps its turn: others go only if they end by then."""
        if not (queue.asking and queue.entries):
            return None
        may_wait = queue.crew or not queue.hours.always_open
        if may_wait and (opens := self._opens(queue, now)) > now:
            self._ask_again(queue, opens)
            return None
        door, machine = self._places.doors.get(queue.station), queue.name
        next_of = door.next_of() if door else None
        is_full = door is not None and not self._places.has_room(queue.station)
        kept_for = again = NEVER
        rerank = self._rule.rerank
        for pin, key, number, lot in self._ranked(queue, rerank, now) if rerank else queue.entries:
            if is_full and not lot.visit:
                continue
            needs = lot.needs
            if now + needs.times[machine] > kept_for:
                continue
            if (tool := needs.step.tool) is not None and self.tools[tool] <= 0:
                continue
            if next_of is not None and lot.visit not in next_of:
                continue
            if door and not self._places.admits(lot, queue.station):
                continue
            since = needs.pinned_start if needs.pinned_start > now else now
            courses, is_open = self._crew.courses(needs, machine, queue.before(lot), since)
            for course in courses:
                if course.start > now:
                    again = min(again, course.start)
                    if is_open and course is courses[0]:
                        kept_for = min(kept_for, course.start)
                    break
                if self._pins and (pinned := self._pins.in_the_way(course, tool, pin)) < NEVER:
                    again = min(again, pinned)
                elif course.end <= kept_for:
                    choice = self._begun, lot, course
                    return pin, key, number, course.end, queue.number, queue, choice
        self._ask_again(queue, again)
        return None

    def _ranked(self, queue: MachineQueue, rerank: Rerank, now: int) -> list[Entry]:
        ranked, machine = [], queue.name
        for pin, _, number, lot in queue.entries:
            needs, before = lot.needs, queue.before(lot)
            setups = (self._compiled.setup(needs.step, c, before) for c, _ in needs.ways[machine])
            ranked.append((pin, rerank(lot, machine, min(setups), now), number, lot))
        return sorted(ranked)

    def _opens(self, queue: MachineQueue, now: int) -> int:
        """When the machine is next open, with a free worker if every lot in its queue needs one."""
        if not queue.crew or queue.unmanned:
            return queue.hours.window(now)[0]
        opens, calendars = NEVER, self._compiled.calendars
        for worker in queue.crew:
            if worker in self._crew.free and opens > now:
                opens = min(opens, calendars.of(queue.name, worker).window(now)[0])
        return opens

    def _ask_again(self, queue: MachineQueue, moment: int) -> None:
        if moment != queue.alarm:
            queue.alarm = moment
            self._moments.at(moment, lambda: self.stir((queue,)))
