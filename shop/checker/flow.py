"""Plays a schedule instant by instant, to find full buffers and rows that wait for each other."""

from collections import Counter, deque
from itertools import groupby, islice, permutations

from shoptwin.base.ticks import to_time
from shoptwin.shop.checker.audit import Audit
from shoptwin.shop.checker.rooms import DeliveryRooms, Rooms, WalkingRooms
from shoptwin.shop.checker.visits import Step, Timeline, Visit
from shoptwin.shop.display import lot_label
from shoptwin.shop.violation import Violation

_MOST_ORDERS = 720
_MOST_NAMED = 5


def check_flow(audit: Audit) -> None:
    ranked = any(row.rank for rows in (audit.operations, audit.trips) for row in rows.values())
    if not ranked and all(machine.buffer is None for machine in audit.shop.machines):
        return
    timeline = Timeline(audit)
    rooms = (DeliveryRooms if audit.shop.layout else WalkingRooms)(audit, timeline)
    for _, group in groupby(timeline.steps, key=lambda step: step.time):
        instant = _Instant(list(group), rooms)
        instant.play()
        if instant.left and isinstance(rooms, DeliveryRooms):
            instant = _in_another_order(instant, rooms)
        while instant.left:
            # Report the first step that is stuck, then let it happen so as to find the rest.
            step = instant.entering[0] if instant.entering else next(iter(instant.left))
            if instant.entering and step.opens:
                _report_full(audit, step.opens, step, rooms.occupants(step.opens))
            elif step.row:
                text = "waits in a circle: the ranks of its instant go against the order of steps"
                audit.report("deadlock", step.row, text)
            instant.force(step)


class _Instant:
    """The steps of one moment. Whatever needs no room goes first, since it can only make some."""

    def __init__(self, steps: list[Step], rooms: Rooms, preferred: tuple[Step, ...] = ()) -> None:
        self.steps, self._rooms = steps, rooms
        self._preference = {step: i for i, step in enumerate(preferred)}
        self.left = dict.fromkeys(steps)
        self.done: list[Step] = []
        self.entering: list[Step] = []
        self._free: deque[Step] = deque()
        self._waits = Counter(follower for step in steps for follower in step.followers)
        for step in steps:
            if not self._waits[step]:
                self._offer(step)

    def play(self) -> None:
        while step := self._free.popleft() if self._free else self._admitted():
            self._take(step)

    def force(self, step: Step) -> None:
        if step in self.entering:
            self.entering.remove(step)
        self._take(step)
        self.play()

    def _offer(self, step: Step) -> None:
        (self.entering if step.opens else self._free).append(step)

    def _admitted(self) -> Step | None:
        if self._preference:
            self.entering.sort(key=lambda step: self._preference.get(step, -1))
        for i, step in enumerate(self.entering):
            if step.opens and self._rooms.admits(step.opens):
                return self.entering.pop(i)
        return None

    def _take(self, step: Step) -> None:
        self._rooms.apply(step)
        del self.left[step]
        self.done.append(step)
        for follower in step.followers:
            self._waits[follower] -= 1
            if not self._waits[follower] and follower in self.left:
                self._offer(follower)


def _in_another_order(stuck: _Instant, rooms: DeliveryRooms) -> _Instant:
    """AGVs that arrive together compete for a place, and only one choice may let all go on."""
    full = {step.opens.machine for step in stuck.entering if step.opens}
    arrivals = [step for step in stuck.steps if step.opens and step.opens.machine in full]
    if not any(step not in stuck.left for step in arrivals):
        return stuck
    arrivals.sort(key=lambda step: step not in stuck.left)
    instant = stuck
    for order in islice(permutations(arrivals), _MOST_ORDERS):
        for step in reversed(instant.done):
            rooms.take_back(step)
        instant = _Instant(stuck.steps, rooms, order)
        instant.play()
        if not instant.left:
            break
    return instant


def _report_full(audit: Audit, visit: Visit, step: Step, occupants: list[Visit]) -> None:
    shop, machine = audit.shop, visit.machine

    def name(of: Visit) -> str:
        return lot_label(shop, of.lot.job.id, of.lot.number)

    names = ", ".join(map(name, occupants[:_MOST_NAMED]))
    others = " and others" if occupants[_MOST_NAMED:] else ""
    why = f"{names}{others} cannot have left yet" if occupants else "it is not next there"
    message = (
        f"{machine} has no room for {name(visit)} at {audit.moment(step.time)}: its buffer holds "
        f"{shop.machine_by_id[machine].buffer}, and {why}."
    )
    job, op = visit.lot.job.id, step.row.op if step.row else None
    audit.violations.append(
        Violation("buffer", message, job, op, visit.lot.number, machine, to_time(step.time))
    )
