"""Pins that no schedule can keep, each with its reason. Every test errs towards letting one by."""

from collections.abc import Iterator

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.display import moment, step_label
from shoptwin.shop.model import Pin, Shop
from shoptwin.shop.steps import Choice, Step
from shoptwin.shop.validation.findings import Findings

# A machine with its times, and a worker.
_Way = tuple[Choice, str | None]


def check_pins(shop: Shop, found: Findings) -> None:
    for pin, reason in broken_pins(shop):
        assert shop.progress is not None
        found.fault(
            ("progress", "pins", shop.progress.pins.index(pin)), pin_fault(shop, pin, reason)
        )


def pin_fault(shop: Shop, pin: Pin, reason: str) -> str:
    return f"the pin of {step_label(shop, pin.job, pin.op, pin.lot)} cannot hold: {reason}."


def pinned_ways(shop: Shop, step: Step, pin: Pin | None) -> list[_Way]:
    """The machines and workers that the pin leaves the step."""
    return [
        (choice, worker)
        for choice in step.choices
        if not pin or pin.machine in (None, choice.machine, shop.group_of.get(choice.machine))
        for worker in choice.workers
        if not pin or pin.worker in (None, worker)
    ]


def broken_pins(shop: Shop) -> Iterator[tuple[Pin, str]]:
    compiled = compile_shop(shop)
    judge = _Judge(compiled)
    for key, pin in sorted(compiled.pins.items(), key=lambda item: item[1].start or 0):
        if reason := judge.obstacle(compiled.step_by_key[key], pin):
            yield pin, reason


class _Judge:
    """Takes the pins in the order of their starts."""

    def __init__(self, compiled: CompiledShop) -> None:
        self.compiled, self.shop = compiled, compiled.shop
        # For each machine and worker, the last pinned step that surely holds them, and until when.
        self.taken: dict[tuple[str, str | None], tuple[int, Pin]] = {}
        self.ends: dict[int, int] = {}

    def obstacle(self, step: Step, pin: Pin) -> str | None:
        ways = pinned_ways(self.shop, step, pin)
        if not ways:
            where = (
                f"{word} {who}" for word, who in (("on", pin.machine), ("by", pin.worker)) if who
            )
            return f"by the routings and skills, it cannot be done {' '.join(where)}"
        if pin.start is None:
            return None
        start = to_ticks(pin.start)
        if start < self.compiled.start.at:
            return (
                f"{self._at(start)} is before {self._at(self.compiled.start.at)}, when plans begin"
            )
        reasons = [self._against(step, way, start) for way in ways]
        if all(reasons):
            return "; ".join(list(dict.fromkeys(filter(None, reasons)))[:3])
        ways = [way for way, reason in zip(ways, reasons, strict=True) if not reason]
        ready = min(self._arrival(step, choice.machine) for choice, _ in ways)
        if ready > start:
            return f"its lot cannot be ready for it before {self._at(ready)}"
        self._take(step, pin, ways, start)
        return None

    def _at(self, ticks: int) -> str:
        return moment(self.shop, to_time(ticks))

    def _against(self, step: Step, way: _Way, start: int) -> str | None:
        (choice, worker), calendars, began = way, self.compiled.calendars, self.compiled.start
        worker = worker if step.needs_worker(0) else None
        stretch = began.last_stretch[worker] if worker else None
        for kind, name, hours, free in (
            (
                "machine",
                choice.machine,
                calendars.of(choice.machine, None),
                began.machine_free.get(choice.machine, 0),
            ),
            ("worker", worker, calendars.workers.get(worker or ""), stretch[1] if stretch else 0),
        ):
            if hours and (back := hours.window(start)[0]) > start:
                away = "closed" if kind == "machine" else "away"
                return f"{name} is {away} at {self._at(start)}, until {self._at(back)}"
            if free > start:
                return f"{name} is busy until {self._at(free)} with work under way"
            until, other = self.taken.get((kind, name), (0, None))
            if other and until > start:
                label = step_label(self.shop, other.job, other.op, other.lot)
                return f"{label} is pinned to {name} until {self._at(until)}"
        whole = not step.pausable and step.attended is None and not self.compiled.handover
        closes = calendars.of(choice.machine, worker).window(start)[1]
        if whole and start + choice.processing > closes:
            return f"it cannot pause, and the hours on {choice.machine} end at {self._at(closes)}"
        return None

    def _take(self, step: Step, pin: Pin, ways: list[_Way], start: int) -> None:
        parts = [step.phases(0, choice.processing) for choice, _ in ways]
        machines, workers = {c.machine for c, _ in ways}, {worker for _, worker in ways}
        if len(machines) == 1 and not step.outside:
            self.taken["machine", machines.pop()] = start + min(map(sum, parts)), pin
        if len(workers) == 1 and None not in workers and not self.compiled.handover:
            self.taken["worker", workers.pop()] = start + min(part.manned for part in parts), pin

    def _arrival(self, step: Step, machine: str) -> int:
        """The soonest that the lot can be at the machine, were nothing else in its way."""
        compiled, shop, lot = self.compiled, self.shop, step.lot
        if step.op == lot.next_op:
            parts = (self._soonest_end(compiled.steps[index]) for index in step.predecessors)
            ready, stations = max([lot.ready, *parts]), {lot.station}
        else:
            before = compiled.steps[step.index - 1]
            ways = pinned_ways(shop, before, compiled.pins.get(before.key))
            ready = self._soonest_end(before)
            stations = {shop.station_of(choice.machine) for choice, _ in ways}
        return ready + min(
            (compiled.trip(at, shop.station_of(machine)) for at in stations), default=0
        )

    def _soonest_end(self, last: Step) -> int:
        compiled = self.compiled
        for step in compiled.route(last.lot)[: last.op - last.lot.next_op + 1]:
            if step.index not in self.ends:
                pin = compiled.pins.get(step.key)
                ends = (
                    self._end_on(step, pin, choice, worker)
                    for choice, worker in pinned_ways(self.shop, step, pin)
                )
                self.ends[step.index] = min(ends, default=0) + step.wait
        return self.ends[last.index]

    def _end_on(self, step: Step, pin: Pin | None, choice: Choice, worker: str | None) -> int:
        compiled = self.compiled
        start = max(
            self._arrival(step, choice.machine),
            compiled.start.machine_free.get(choice.machine, 0),
            to_ticks(pin.start or 0) if pin else 0,
        )
        alone = step.attended is not None or compiled.handover
        hours = compiled.calendars.of(choice.machine, None if alone else worker)
        return hours.end_of(start, choice.processing)
