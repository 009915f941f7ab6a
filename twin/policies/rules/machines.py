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
from shoptwin.twin.policies.rules.claims import Claims, claim_for
from shoptwin.twin.policies.rules.crew import Crew
from shoptwin.twin.policies.rules.lots import FloorLot, Order
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.places import Places
from shoptwin.twin.policies.rules.ranking import MachineRule, Rerank
from shoptwin.twin.policies.rules.starts import StepPlan

# A lot in a queue: its pin, its key, its number and itself.
Entry = tuple[int, Any, int, FloorLot]
# What a machine would begin, ranked by the entry, the step's end and the machine's number. Last,
# once it is worked out: the count of starts and claims by then, the lot and its plan.
Offer = tuple[int, Any, int, int, int, "MachineQueue", tuple[int, FloorLot, StepPlan] | None]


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
        claims: Claims,
        moments: Moments,
    ) -> None:
        self._compiled, self._rule, self._crew = floor.compiled, rule, crew
        self._places, self._claims, self._moments = places, claims, moments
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
        self.tools, self._changes = dict(compiled.tools), 0
        self._has_setups = bool(shop.setups) or any(
            choice.setup for step in compiled.steps for choice in step.choices
        )
        # The machines for which something has changed since they last chose.
        self.to_ask: dict[MachineQueue, None] = {}

    def ask_again(self, queues: Iterable[MachineQueue]) -> None:
        for queue in queues:
            if queue.asking and queue.entries:
                self.to_ask[queue] = None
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
                self.to_ask[queue] = None

    def choose(self, now: int, begin: Callable[[MachineQueue, FloorLot, StepPlan], None]) -> None:
        """A machine's first entry is the best that it could offer, so few must work one out."""
        offers: list[Offer] = []
        for queue in self.to_ask:
            if len(self.to_ask) == 1 or self._rule.rerank:
                offer = self._offer(queue, now)
            else:
                offer = (
                    (*queue.entries[0][:3], 0, queue.number, queue, None) if queue.entries else None
                )
            if offer:
                heappush(offers, offer)
        self.to_ask.clear()
        while offers:
            offer = heappop(offers)
            queue, choice = offer[5], offer[6]
            if choice is None or choice[0] != self._changes:
                # Another machine may have taken its lot, worker or tool meanwhile.
                if offer := self._offer(queue, now):
                    heappush(offers, offer)
                continue
            _, lot, plan = choice
            step, self._changes = lot.needs.step, self._changes + 1
            self._take(lot, step)
            begin(queue, lot, plan)
            if self._has_setups:
                queue.set_up, queue.order = queue.set_up.after(step), lot.order

    def _take(self, lot: FloorLot, step: Step) -> None:
        for each, entry in lot.entries:
            del each.entries[bisect_left(each.entries, entry)]
            if step.attended == 0:
                each.unmanned -= 1
        if len(lot.entries) > 1:
            # Another machine may have kept itself clear for this lot.
            self.ask_again(each for each, _ in lot.entries)
        lot.entries.clear()
        if step.tool is not None:
            self.tools[step.tool] -= 1

    def _offer(self, queue: MachineQueue, now: int) -> Offer | None:
        """A lot that does not fit just now keeps its turn: others go only if they end by then."""
        machine, claims = queue.name, self._claims
        old = claims.by_machine.pop(machine, None)
        if not (queue.asking and queue.entries):
            return None
        may_wait = queue.crew or not queue.hours.always_open
        if may_wait and (opens := self._opens(queue, now)) > now:
            if old and old.start > now:
                claims.by_machine[machine] = old
            self._set_alarm(queue, opens)
            return None
        door = self._places.doors.get(queue.station)
        next_of = door.next_of() if door else None
        is_full = door is not None and not self._places.has_room(queue.station)
        claim, again, rerank = None, NEVER, self._rule.rerank
        for pin, key, number, lot in self._ranked(queue, rerank, now) if rerank else queue.entries:
            if (is_full and not lot.visit) or (next_of is not None and lot.visit not in next_of):
                continue
            needs = lot.needs
            if claim and now + needs.times[machine] > claim.start:
                continue
            if (tool := needs.step.tool) is not None and self.tools[tool] <= 0:
                continue
            if door and not self._places.admits(lot, queue.station):
                continue
            since = needs.pinned_start if needs.pinned_start > now else now
            plans, is_open = self._crew.plans(needs, machine, queue.before(lot), since)
            for plan in plans:
                if plan.start > now:
                    again = min(again, plan.start)
                    if is_open and plan is plans[0] and claim is None:
                        claim = claim_for(plan, tool, (pin, key, number))
                        claims.by_machine[machine] = claim
                        if claim != old:
                            self._changes += 1
                    break
                if claims.by_machine or claims.pinned:
                    taken = claims.in_the_way(plan, tool, (pin, key, number))
                    again = min(again, taken)
                    if taken < NEVER:
                        continue
                return pin, key, number, plan.end, queue.number, queue, (self._changes, lot, plan)
        self._set_alarm(queue, again)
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

    def _set_alarm(self, queue: MachineQueue, moment: int) -> None:
        if moment != queue.alarm:
            queue.alarm = moment
            self._moments.at(moment, lambda: self.ask_again((queue,)))
