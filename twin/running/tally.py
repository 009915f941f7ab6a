"""What is kept of a run by rules to measure it: a few numbers for each step (ticks)."""

from array import array
from collections import defaultdict
from functools import partial

from shoptwin.base.ticks import NEVER
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.recorder import Carrying, Driven, Worked
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.policies.rules.lots import Order
from shoptwin.twin.policies.rules.watcher import Wait, Watcher
from shoptwin.twin.tasks import WorkTask
from shoptwin.twin.use import BusyTimes


class Tally(Watcher):
    """Each array holds starts and ends in turn, but `orders`: release, entry, finish and due."""

    def __init__(self, compiled: CompiledShop) -> None:
        self._min_rest, self.busy, self.orders = compiled.min_rest, BusyTimes(), array("q")
        self.waits = {wait: defaultdict[str, "array[int]"](partial(array, "q")) for wait in Wait}
        self.tools = {tool: array("q") for tool in compiled.tools}
        self.stretches = {
            worker: array("q", (moment for span in spans for moment in span))
            for worker, spans in compiled.start.stretches.items()
        }
        self._working: dict[Working, None] = {}
        self._carrying: dict[str, Carrying] = {}

    def work_began(self, working: Working, start: int) -> None:
        self._working[working] = None

    def trip_taken(self, carrying: Carrying) -> None:
        self._carrying[carrying.trip.agv] = carrying

    def close(self) -> None:
        """Counts what is under way when the run ends, as far as it is laid out."""
        for working in list(self._working):
            self.work_ended(working, working.phases[-1][2])
        for carrying in list(self._carrying.values()):
            self.trip_ended(carrying, NEVER)

    def spell_began(self, work: WorkTask, spell: Worked) -> None:
        self.busy.add("worker", spell.worker, spell.phases)
        stretches = self.stretches[spell.worker]
        for kind, since, until in spell.phases:
            if kind is Kind.PAUSE or kind is Kind.REPAIR:
                continue
            if stretches and since - stretches[-1] < self._min_rest:
                stretches[-1] = until
            else:
                stretches.extend((since, until))

    def work_ended(self, working: Working, end: int) -> None:
        del self._working[working]
        step = working.work.step
        if not step.outside:
            self.busy.add("machine", working.work.machine, working.phases)
        if step.tool is not None:
            self.tools[step.tool].extend((working.phases[0][1], end))

    def trip_ended(self, carrying: Carrying, end: int) -> None:
        del self._carrying[carrying.trip.agv]
        for _, phases, drive in carrying.approach:
            self.busy.add_drive(carrying.trip.agv, phases, drive)
        self.busy.add_drive(carrying.trip.agv, carrying.phases, carrying.drive)

    def stop_ended(self, agv: str, stop: Driven) -> None:
        self.busy.add_drive(agv, stop.phases, stop.drive)

    def lot_waited(self, wait: Wait, station: str, since: int, until: int) -> None:
        kept = self.waits[wait][station]
        kept.append(since)
        kept.append(until)

    def order_ended(self, order: Order, finish: int) -> None:
        self.orders.extend((order.release, order.entered, finish, order.due))

    def turned_away(self, order: Order) -> None:
        """It counts as waiting for the floor from now on."""
        self.order_ended(order, NEVER)
